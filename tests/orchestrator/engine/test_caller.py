"""`sweep()` as a guest in a notebook's process."""

import sys

from tests.orchestrator.commands import SMALL

STATE = """
import faulthandler, logging, os, random, resource, signal, sys, threading
import numpy, polars
from orchestrator import InputError, sweep

def state():
    root = logging.getLogger()
    return {
        "random": random.getstate(),
        "numpy": numpy.random.get_state()[1].tobytes() + bytes(numpy.random.get_state()[2]),
        "handlers": {number: signal.getsignal(number) for number in signal.valid_signals()},
        "blocked": signal.pthread_sigmask(signal.SIG_BLOCK, []),
        "hooks": (sys.excepthook, sys.unraisablehook, threading.excepthook),
        "faulthandler": faulthandler.is_enabled(),
        "environment": dict(os.environ),
        "folder": os.getcwd(),
        "argv": list(sys.argv),
        "streams": (sys.stdout, sys.stderr),
        "logging": (root.level, list(root.handlers), logging.getLogRecordFactory()),
        "files": resource.getrlimit(resource.RLIMIT_NOFILE),
    }

resource.setrlimit(resource.RLIMIT_NOFILE, (1000, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
signal.signal(signal.SIGTERM, lambda *_: print("heard"))
before = state()
try:
    sweep({"datasets": [{"name": "mine", "path": "bad.csv"}]}, out="out", cpus=1)
except InputError:
    print("ray" in sys.modules, sys.modules["ray"].is_initialized())
sweep("spec.toml", out="out", cpus=1, figures=False)
print([name for name, value in state().items() if value != before[name]])
signal.raise_signal(signal.SIGTERM)
"""

OPEN_SESSION = """
import ray
from orchestrator import InputError, sweep
from orchestrator.engine.startup.local_ray import local_ray

under_way, wait = [], ray.wait
ray.wait = lambda refs, **options: under_way.append(len(refs)) or wait(refs, **options)
with local_ray(1):
    port = ray.get_runtime_context().gcs_address.split(":")[1]
    try:
        sweep("spec.toml", out="other", address="127.0.0.1:1", figures=False)
    except InputError as error:
        print(error)
    for cpus, address in [(1, f"localhost:{port}"), (3, "local")]:
        under_way.clear()
        sweep("spec.toml", out=f"out{cpus}", cpus=cpus, address=address, figures=False)
        print(max(under_way))
    print(ray.is_initialized())
"""


def test_a_sweep_and_one_refused_after_ray_began_leave_the_process_as_it_was(project):
    project.write("bad.csv", "")
    project.write("spec.toml", f"seeds = 1\n{SMALL}")
    printed = project.run("-c", STATE, program=sys.executable).stdout
    assert printed.splitlines() == ["True False", "[]", "heard"]


def test_an_open_session_is_used_within_cpus_and_never_for_another_address(project):
    project.write("spec.toml", f"seeds = 1\n{SMALL}")
    refusal, *rest = project.run("-c", OPEN_SESSION, program=sys.executable).stdout.splitlines()
    assert "the address is 127.0.0.1:1, but ray.init has opened a session" in refusal
    assert rest == ["1", "3", "True"]
