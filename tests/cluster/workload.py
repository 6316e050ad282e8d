"""A sweep whose cells say where they run, and whose pace a test controls through files."""

from itertools import pairwise
from typing import NamedTuple

from polars.testing import assert_frame_equal

from tests.orchestrator.commands import STEADY, wait_for

SEEDS = 1_000

SPEC = f"""
seeds = {SEEDS}
plugins = ["steady.py"]
algorithms = ["steady", "predofl"]
predictors = ["alpha"]
datasets = [{{name = "synthetic", rows = 30}}]
"""

PACE = """
import ctypes, os, pathlib, socket, time

FOLDER = pathlib.Path({folder!r})

def begin(cell):
    host = socket.gethostname()
    hold = FOLDER / f"hold-{{host}}"
    is_held = hold.exists()
    with open(FOLDER / "starts", "a") as log:
        print(time.time(), host, os.getpid(), cell, is_held, file=log)
    while is_held and hold.exists():
        time.sleep(0.05)
    try:
        seconds = int((FOLDER / "long-cell").rename(FOLDER / "long-cell-taken").read_text())
    except FileNotFoundError:
        if not (FOLDER / "hurry").exists():
            time.sleep(0.4)
    else:
        ctypes.PyDLL(None).sleep(seconds)  # Like a kernel, this lets no other thread run.
        (FOLDER / "long-cell-done").touch()
"""


class Start(NamedTuple):
    time: float
    host: str
    pid: str
    cell: str
    is_held: bool


class Workload:
    """Unless it is told to hurry, it lasts for several minutes."""

    def __init__(self, project):
        self.project = project
        project.write("spec.toml", SPEC)
        project.write("pace.py", PACE.format(folder=str(project.folder)))
        project.write("steady.py", STEADY.format(first="import pace; pace.begin(request.coin)"))
        self._log = project.write("starts", "")

    def starts(self, host=None):
        rows = [line.split() for line in self._log.read_text().split("\n")[:-1]]
        starts = [Start(float(row[0]), *row[1:4], row[4] == "True") for row in rows]
        return [start for start in starts if host is None or start.host == host.name]

    def await_work_on(self, *hosts, process=None):
        before = {host: len(self.starts(host)) for host in hosts}
        wait_for(lambda: all(len(self.starts(h)) >= before[h] + 5 for h in hosts), process)

    def hold(self, host):
        """Keep the host's next cell from finishing, and return its start."""
        self.project.write(f"hold-{host.name}", "")
        wait_for(lambda: self.starts(host)[-1].is_held)
        return self.starts(host)[-1]

    def release(self, host):
        (self.project.folder / f"hold-{host.name}").unlink()

    def await_repeat(self, first, process=None):
        """Wait for a cell to start again, and return that start."""

        def repeats():
            return [s for s in self.starts() if s.cell == first.cell and s.time > first.time]

        wait_for(repeats, process)
        return repeats()[0]

    def hurry(self):
        self.project.write("hurry", "")

    def assert_same_rows(self, other, out="out"):
        assert len(self.project.table(out=out)) == 2 * SEEDS
        for name in ("runs", "optima"):
            ours = self.project.table(name, out).drop("seconds", strict=False)
            theirs = other.project.table(name).drop("seconds", strict=False)
            assert_frame_equal(ours, theirs, check_exact=True)


def longest_gap(times):
    return max(later - earlier for earlier, later in pairwise(sorted(times)))
