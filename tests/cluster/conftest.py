import os
import shutil

import pytest

from tests.cluster.hosts import Network
from tests.cluster.workload import Workload
from tests.orchestrator.commands import Project
from tests.orchestrator.namespace import namespace


@pytest.fixture
def network(tmp_path):
    if os.geteuid() != 0:
        pytest.skip("test hosts need root")
    if not shutil.which("ps"):
        pytest.skip("test hosts need the program ps")
    with namespace() as inside:
        trial = "link", "add", "trial", "type"
        for kind in ("bridge", "veth"):
            project = Project(tmp_path, inside(tmp_path))
            if refusal := project.run(*trial, kind, program="ip", status=None).stderr:
                pytest.skip(f"test hosts need a kernel with {kind} devices: {refusal.strip()}")
            project.run("link", "delete", "trial", program="ip")
        network = Network(tmp_path, inside)
        yield network
    network.stop()


@pytest.fixture
def workload(network):
    return Workload(network.admin)


@pytest.fixture(scope="session")
def _local_workload(tmp_path_factory):
    return Workload(Project(tmp_path_factory.mktemp("local")))


@pytest.fixture
def local(network, _local_workload):
    """The workload after a sweep on this machine alone. A test that skips does not wait for it."""
    _local_workload.hurry()
    _local_workload.project.sweep()
    return _local_workload
