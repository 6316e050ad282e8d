"""Real clusters, made by `ray start` in a closed network namespace."""

import json
import secrets
import shlex
import shutil
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import pytest
from polars.testing import assert_frame_equal

from tests.orchestrator.commands import BIN, KERNELS, ROOT, SMALL, STEADY, Project, finish, wait_for
from tests.orchestrator.namespace import namespace

HEAD = "127.0.0.2:6379"

SIBLING = """
import os, pathlib, time
from predofl import Request

def sign_in():
    if node := os.environ.get("NODE"):
        pathlib.Path({folder!r}, f"worked-{{node}}").touch()
        while node == "first":
            time.sleep(0.05)
"""
"""The first node never finishes a cell of the plugin, so it dies with work in hand."""

KILL = """
import os, pathlib, sys
for environ in pathlib.Path("/proc").glob("[0-9]*/environ"):
    try:
        if f"NODE={sys.argv[1]}".encode() in environ.read_bytes().split(b"\\0"):
            os.kill(int(environ.parent.name), 9)
    except OSError:
        pass
"""

AWAIT_DEMAND = """
import sys, time
from ray.autoscaler.v2.sdk import get_cluster_status

def demand():
    groups = get_cluster_status(sys.argv[1]).resource_demands.ray_task_actor_demand
    return sum(each.count for group in groups for each in group.bundles_by_count)

deadline = time.monotonic() + 60
while demand() < int(sys.argv[2]) and time.monotonic() < deadline:
    time.sleep(0.1)
print(demand())
"""
"""Print how many tasks an autoscaler sees waiting, once there are as many as expected."""

NO_WORKERS = """
import os, pathlib, sys
if os.environ.get("NODE") == "second" and pathlib.Path({sign!r}).exists():
    if any(word.endswith("default_worker.py") for word in sys.orig_argv[:3]):
        os._exit(1)
"""


class Cluster:
    def __init__(self, folder, inside):
        self._inside, self._count = inside, 1
        self.admin = Project(folder, inside(folder))
        self.admin.write("ray_bootstrap_config.yaml", "{}")
        self.variables = {
            "HOME": str(folder),
            "XDG_CACHE_HOME": str(KERNELS),
            "RAY_AUTH_TOKEN": secrets.token_hex(32),
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9",
        }
        self.admin.env |= self.variables
        self.breakage, self.nodes = folder / "broken", set()
        self.admin.customise_python(NO_WORKERS.format(sign=str(self.breakage)))

    def start(self, name, *options, hidden=()):
        """Start a node to which the `hidden` folders look empty."""
        self._count += 1
        ports = f"--min-worker-port={self._count}1000", f"--max-worker-port={self._count}1999"
        address = f"--node-ip-address=127.0.0.{self._count}"
        start = [BIN / "ray", "start", address, "--object-store-memory=100000000", *ports, *options]
        steps = [*(["mount", "-t", "tmpfs", "none", folder] for folder in hidden), start]
        script = " && ".join(shlex.join(map(str, step)) for step in steps)
        log = self.admin.folder / f"{name}.log"
        self.admin.run(
            f"NODE={name}",
            "unshare",
            "--mount",
            "sh",
            "-c",
            f"({script}) >{log} 2>&1 || (cat {log}; false)",
            program="env",
        )

    def join(self, name, hidden=()):
        """It sees neither the project's code, nor what Ray has unpacked for other nodes."""
        if name in self.nodes:
            return
        self.nodes.add(name)
        unpacked = self.admin.folder / "ray/session_latest/runtime_resources"
        code = ROOT / "algorithms", ROOT / "orchestrator", ROOT / "predofl", unpacked
        listen = f"--dashboard-agent-listen-port={52400 + self._count}"
        self.start(
            name,
            f"--address={HEAD}",
            "--num-cpus=1",
            "--memory=100000000",
            listen,
            hidden=[*code, *hidden],
        )

    def kill(self, name):
        self.admin.run("-c", KILL, name, program=sys.executable)

    def admit(self, project):
        project.prefix = self._inside(project.folder)
        project.env |= self.variables


@pytest.fixture(scope="module")
def head():
    """A head with no CPUs of its own."""
    with (
        namespace() as inside,
        tempfile.TemporaryDirectory(dir="/tmp", ignore_cleanup_errors=True) as folder,
    ):
        cluster = Cluster(Path(folder), inside)
        dashboard = f"--include-dashboard={bool(find_spec('aiohttp_cors'))}"
        cluster.start("head", "--head", "--num-cpus=0", f"--temp-dir={folder}/ray", dashboard)
        yield cluster


@pytest.fixture
def cluster(head, project):
    project.write("spec.toml", f"seeds = 1\n{SMALL}")
    head.admit(project)
    return head


def test_an_unreachable_head_is_named(project, cluster):
    project.env["RAY_ADDRESS"] = "127.0.0.2:1"
    assert "cannot reach a Ray head at 127.0.0.2:1" in project.sweep(status=1).stderr
    assert "HOST:PORT" in project.sweep("--address", "ray://127.0.0.2:10001", status=2).stderr


@pytest.mark.parametrize("token", [None, "wrong"])
def test_a_missing_or_wrong_token_is_named(project, cluster, token):
    del project.env["RAY_AUTH_TOKEN"]
    project.env |= {"RAY_AUTH_TOKEN": token} if token else {}
    assert "token is missing or wrong" in project.sweep("--address", HEAD, status=1).stderr


def test_another_version_of_ray_is_named(project, cluster):
    project.write(
        "steady.py", "import ray\nray.__version__ = '2.0.0'\n" + STEADY.format(first="pass")
    )
    project.write("spec.toml", f'plugins = ["steady.py"]\n{SMALL}')
    message = project.sweep("--address", HEAD, status=1).stderr
    assert "the driver's versions of Ray and Python" in message and "2.0.0" in message


def test_a_dead_cluster_that_left_its_address_is_named(project):
    project.write("spec.toml", SMALL)
    project.write("ray/ray_current_cluster", "127.0.0.1:1")
    project.env |= {"RAY_ADDRESS": "auto", "RAY_TMPDIR": str(project.folder)}
    with namespace() as inside:
        project.prefix = inside(project.folder)
        assert "cannot reach a Ray head at 127.0.0.1:1" in project.sweep(status=1).stderr


def test_a_cluster_without_cpus_gives_a_message(project, cluster):
    message = project.sweep("--address", "auto", "--wait", "0.5", status=1).stderr
    assert "no node of the cluster has a CPU" in message


def test_a_sweep_asks_for_nodes_that_join_without_code_or_data_or_die_and_gives_the_local_rows(
    project, cluster
):
    mine = project.folder / "mine"
    project.write("mine/sibling.py", SIBLING.format(folder=str(project.folder)))
    project.write("mine/steady.py", STEADY.format(first="import sibling; sibling.sign_in()"))
    shutil.copy(ROOT / "examples/deliveries.csv", mine)
    spec = project.write(
        "mine/spec.toml",
        """
        seeds = 20
        protocols = ["batch", "stream"]
        plugins = ["steady.py"]
        algorithms = ["predofl", {name = "min", sides = ["predofl", "steady"]}]
        datasets = [{name = "d", path = "deliveries.csv", metric = "haversine", batch_size = 100}]
        predictors = ["gaussian"]
        """,
    )
    project.sweep(spec=spec, out="local")

    project.env["RAY_ADDRESS"] = HEAD
    sweep = project.start_sweep("--cpus", "4", spec=spec)
    assert cluster.admin.run("-c", AWAIT_DEMAND, HEAD, 4, program=sys.executable).stdout == "4\n"
    cluster.join("first", hidden=[mine])
    wait_for((project.folder / "worked-first").exists, sweep)
    cluster.join("second", hidden=[mine])
    wait_for((project.folder / "worked-second").exists, sweep)
    cluster.kill("first")
    finish(sweep)

    assert_frame_equal(project.table(), project.table(out="local"), check_exact=True)
    assert [machine["tasks"] > 0 for machine in project.manifest()["machines"]] == [True, True]

    project.write("spec.toml", 'datasets = [{name = "synthetic", rows = 5000}]')
    assert "GiB of memory" in project.sweep("--wait", "0.5", out="large", status=1).stderr


def test_a_sweep_runs_as_a_ray_job_and_keeps_the_jobs_runtime_environment(project, cluster):
    if not find_spec("aiohttp_cors"):
        pytest.skip("ray job submit needs ray[default]")
    cluster.join("second")
    check = "import theirs; assert os.environ['OMP_NUM_THREADS'] == '2'"
    project.write("job/steady.py", STEADY.format(first=check))
    project.write(
        "job/spec.toml", f'seeds = 1\nplugins = ["steady.py"]\nalgorithms = ["steady"]{SMALL}'
    )
    theirs = {
        "working_dir": "job",
        "excludes": ["*.log"],
        "py_modules": [str(project.write("theirs/__init__.py", "VALUE = 1").parent)],
        "env_vars": {"OMP_NUM_THREADS": "2"},
    }
    job = (
        "job",
        "submit",
        "--address=http://127.0.0.1:8265",
        "--runtime-env-json",
        json.dumps(theirs),
    )
    sweep = BIN / "predofl", "sweep", "spec.toml", "--offline", "--no-figures"
    logs = project.run(*job, "--", *sweep, "--out", project.folder / "out", program=BIN / "ray")
    assert "Joining the Ray cluster" in logs.stdout
    assert project.manifest()["complete"]


def test_the_head_does_not_answer_for_a_node_whose_workers_cannot_start(project, cluster):
    cluster.join("second")
    cluster.breakage.touch()
    message = project.sweep("--address", HEAD, "--wait", "6", status=1).stderr
    cluster.breakage.unlink()
    assert "workers did not start within 6 s" in message
