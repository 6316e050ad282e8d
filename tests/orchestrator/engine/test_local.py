import os
import re
import shutil
import sys

import pytest
from polars.testing import assert_frame_equal

from orchestrator import solve
from orchestrator.data.generated_datasets import synthetic
from tests.orchestrator.commands import BIN, KERNELS, ROOT, SMALL, processes_with
from tests.orchestrator.namespace import AS_ROOT, namespace

LOOPBACK = {"127.0.0.1", "::1", "::ffff:127.0.0.1"}

RENAMED = """
import inspect, ray
from ray._private import node, services

def rename(module, *names):
    text = inspect.getsource(module)
    for name in names:
        assert hasattr(module, name) or hasattr(module.Node, name)
        text = text.replace(f"def {name}(", f"def new_{name}(")
        text = text.replace(f"self.{name}(", f"self.new_{name}(")
        text = text.replace(f"= {name}(", f"= new_{name}(")
        vars(module).pop(name, None)
    exec(text, vars(module))

rename(node, "start_api_server", "start_monitor", "start_log_monitor")
rename(services, "start_ray_process")
"""

UNBOUND = """
import ray
ray.util.get_node_ip_address = lambda: "192.0.2.1"
"""

SWEEP = """
import sys
from orchestrator.cli.main import main
sys.argv[1:] = "sweep spec.toml --out out --offline --no-figures --cpus 1".split()
main()
"""

REORDERED = """
seeds = [2, 0, 1]
algorithms = ["min", "paired", {name = "predofl"}, "meyerson", "paired"]
protocols = ["stream", "batch"]
predictors = [
    {name = "alpha", alpha = [1, 0]},
    {name = "gaussian", std = [0.3, 0.1], alpha = 0.5},
    {name = "gaussian", std = [0.3, 0.1], alpha = 0},
]
datasets = [
    {name = "lower-bound", n = [3000], predictors = ["own"]},
    {name = "synthetic", batch_size = 40, rows = 120, facility_cost = "half-diameter"},
]
"""


def test_runs_are_the_same_on_one_cpu_with_the_spec_reordered_and_awkward_paths(swept):
    swept.write("spec.toml", REORDERED)
    assert swept.to_do() == (0, 0)
    out = "résultats [1] (new)/a b"
    swept.env["TMPDIR"] = str(swept.write("t" * 80 + "/marker", "").parent)
    swept.sweep("--cpus", "1", out=out)
    assert_frame_equal(swept.table(out=out), swept.table(), check_exact=True)
    assert swept.run("query", out, "SELECT COUNT(*) FROM runs").stdout.split()[-1] == "138"
    assert not processes_with(f"TMPDIR={swept.env['TMPDIR']}")


def test_a_bracket_spread_over_the_cores_is_the_one_of_a_single_process(project):
    project.write(
        "spec.toml",
        'seeds = 1\nalgorithms = ["meyerson"]\ndatasets = [{name = "synthetic", rows = 5000}]',
    )
    project.customise_python(
        "from orchestrator import console\n"
        "console.MIN_DEMANDS_TO_SHOW_GAP = console.SECONDS_BETWEEN_LINES = 0"
    )
    said = project.sweep("--cpus", "2").stderr
    assert "gets a certified bracket" in said
    assert re.search(r"solving 5,000 demands at f = .*: the bounds are [\d.]+% apart", said)
    [spread], alone = project.table("optima").to_dicts(), solve(synthetic(5000).coordinates)
    assert (spread["solver"], spread["centers"]) == ("bracket", alone.centers)
    assert spread["lower_bound"] == alone.lower_bound


@pytest.fixture
def traced(project):
    """Run a command where there is a route out, and give the addresses that it touched."""
    if not shutil.which("strace"):
        pytest.skip("needs strace")
    project.write("spec.toml", f'seeds = 1\nalgorithms = ["meyerson"]\n{SMALL}')

    def run(*command, status=0):
        calls = "trace=connect,bind,sendto,sendmsg,sendmmsg"
        options = "-f", "--seccomp-bpf", "-s0", "-e", calls, "-o", "trace"
        done = project.run(*options, *command, program="strace", status=status)
        left = project.run("-c", "cat /proc/[0-9]*/comm", program="sh").stdout.split()
        assert set(left) <= {"bash", "sleep", "sh", "cat"}
        trace = (project.folder / "trace").read_text()
        return done, set(re.findall(r'(?:inet_addr\(|inet_pton\(AF_INET6, )"(.*?)"', trace))

    with namespace() as inside:
        project.prefix = inside(project.folder)
        way_out = (
            "ip link add one type veth peer name two && ip link set one up && ip link set two up "
            "&& ip address add 192.0.2.1/24 dev one && ip route add default via 192.0.2.2"
        )
        project.run("-c", way_out, program="sh")
        yield run


def test_a_sweep_from_a_read_only_install_and_home_touches_only_loopback(project, traced):
    home = project.write("home/marker", "").parent
    for folder in (ROOT / "algorithms", ROOT / "orchestrator", home):
        project.run("--bind", "-o", "ro", folder, folder, program="mount")
    project.run(ROOT / "algorithms/new", program="touch", status=1)
    for name in ("XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        project.env.pop(name, None)
    project.env |= {"HOME": str(home), "TMPDIR": str(project.folder)}
    (KERNELS / "predofl").mkdir(parents=True, exist_ok=True)
    (spare := project.folder / f"predofl-kernels-{0 if AS_ROOT else os.getuid()}").mkdir()
    project.run("--bind", KERNELS / "predofl", spare, program="mount")

    _, addresses = traced(BIN / "predofl", "sweep", "spec.toml", "--offline", "--cpus", "1")
    assert addresses and addresses <= LOOPBACK
    assert project.manifest("results")["complete"]


def test_a_ray_without_the_parts_that_we_patch_starts_and_touches_only_loopback(project, traced):
    _, addresses = traced(sys.executable, "-c", RENAMED + SWEEP)
    assert addresses and addresses <= LOOPBACK
    assert project.manifest()["complete"]


def test_a_ray_that_cannot_be_kept_to_loopback_is_not_started(project, traced):
    done, addresses = traced(sys.executable, "-c", UNBOUND + SWEEP, status=1)
    assert "cannot be kept to loopback" in done.stderr and addresses <= LOOPBACK


def test_workers_that_cannot_start_give_a_message(project):
    project.write("spec.toml", SMALL)
    project.customise_python(
        """
        import os, sys
        if any(word.endswith("default_worker.py") for word in sys.orig_argv[:3]):
            os._exit(1)
        """
    )
    assert "workers did not start within 1 s" in project.sweep("--wait", "1", status=1).stderr


def test_a_worker_without_a_dependency_gives_a_message(project):
    project.write("spec.toml", SMALL)
    project.customise_python("import sys; sys.modules['numba'] = None")
    message = project.sweep(status=1).stderr
    assert "a worker cannot run predofl" in message and "numba" in message
