import re
import signal

import polars as pl

from tests.orchestrator.commands import STEADY, finish, processes_with, wait_for

ONE_BATCH = 'datasets = [{name = "synthetic", rows = 30}]\nplugins = ["steady.py"]\n'

CELL_ERRORS = """
import os, pathlib, signal, time

def misbehave(k):
    folder = pathlib.Path({folder!r})
    with open(folder / "started", "a") as log:
        print(k, file=log)
    if (folder / "mended").exists():
        return
    if k == 10:
        raise KeyError("no such thing")
    if k == 11:
        os.kill(os.getpid(), signal.SIGKILL)
    if k == 12:
        time.sleep(600)
    if k == 13 and not (folder / "died").exists():
        (folder / "died").touch()
        os._exit(1)
"""

SHORT_GRACE = """
import sys
for name in ("orchestrator.work.time_limit", "orchestrator.engine.scheduling.backlog"):
    if name in sys.modules:
        sys.modules[name].GRACE_SECONDS = 0.2
"""

FREEZE_ONCE = """
import os, pathlib, signal

def freeze_once():
    if not (sign := pathlib.Path({sign!r})).exists():
        sign.touch()
        os.kill(os.getpid(), signal.SIGSTOP)
"""


def test_bad_cells_are_named_the_others_finish_and_only_the_failed_run_again(project):
    project.write("faults.py", CELL_ERRORS.format(folder=str(project.folder)))
    project.write("steady.py", STEADY.format(first="import faults; faults.misbehave(self.k)"))
    algorithms = f'algorithms = [{{name = "steady", k = {list(range(30))}}}]'
    project.write("spec.toml", f"seeds = 1\n{ONE_BATCH}{algorithms}")

    message = project.sweep("--time-limit", "1", status=1).stderr
    for cause, k in [
        (r"KeyError: 'no such thing' \(faults.py, line 11\)", 10),
        ("its worker died, 3 times in a row", 11),
        ("time limit of 1 s.*", 12),
    ]:
        assert re.search(f"{cause}\n +cell dataset=synthetic .*k={k} seed=0", message)
    assert set(project.table()["k"]) == set(range(30)) - {10, 11, 12}
    status = project.run("status", "out").stdout
    assert "partial: 27 of 30" in status and status.count("cell dataset") == 3
    assert project.to_do() == (0, 3)

    project.write("mended", "")
    project.write("started", "")
    project.sweep()
    drawn = set(project.table("maps")["k"])
    assert set(map(int, (project.folder / "started").read_text().split())) - drawn <= {10, 11, 12}
    assert len(project.table()) == 30 and project.manifest()["failures"] == []


def test_a_cell_stuck_in_native_code_is_stopped_at_its_time_limit(project):
    deaf = "import signal; signal.pthread_sigmask(signal.SIG_BLOCK, [14]); sum(range(10**15))"
    project.write("steady.py", SHORT_GRACE + STEADY.format(first=deaf))
    project.write("spec.toml", f'seeds = 1\n{ONE_BATCH}algorithms = ["steady"]')
    assert "time limit of 0.1 s" in project.sweep("--time-limit", "0.1", status=1).stderr


def test_the_driver_replaces_a_frozen_worker_whose_own_timer_cannot_ring(project):
    freeze = FREEZE_ONCE.format(sign=str(project.folder / "frozen"))
    project.write("steady.py", freeze + STEADY.format(first="freeze_once()"))
    project.write("spec.toml", f'seeds = 2\n{ONE_BATCH}algorithms = ["steady"]')
    assert project.sweep("--time-limit", "1").stderr.count("hangs past --time-limit") == 1
    assert len(project.table()) == 2


def test_sigterm_stores_what_was_done_and_says_so(project):
    project.write("steady.py", STEADY.format(first="time.sleep(0.3)"))
    project.write("spec.toml", f'seeds = 500\n{ONE_BATCH}algorithms = ["steady"]')
    project.env["MARK"] = str(project.folder)
    sweep = project.start_sweep()
    wait_for(project.parts, sweep)
    sweep.send_signal(signal.SIGTERM)
    said = finish(sweep, 143).stderr
    assert said.endswith("What was done is stored, and the same command carries on.\n")
    assert said.count("SIGTERM") == 1
    assert 0 < len(project.table()) < 500
    wait_for(lambda: not processes_with(f"MARK={project.folder}"))


def test_a_fault_common_to_all_cells_stops_the_sweep_early(project):
    project.write("steady.py", STEADY.format(first="time.sleep(0.05); 1 / 0"))
    project.write("spec.toml", f'seeds = 5000\n{ONE_BATCH}algorithms = ["steady"]')
    message = project.sweep(status=1).stderr
    assert "stopped early" in message and "ZeroDivisionError" in message
    assert 0 < len(project.manifest()["failures"]) < 500


def test_a_fault_in_all_cells_of_one_algorithm_spares_the_other(project):
    project.write("steady.py", STEADY.format(first="1 / 0"))
    algorithms = 'algorithms = ["steady", "predofl"]\npredictors = ["alpha"]'
    project.write("spec.toml", f"seeds = 200\n{ONE_BATCH}{algorithms}")
    assert "stopped early" not in project.sweep(status=1).stderr
    assert project.table().select(pl.col("algorithm").value_counts()).item() == {
        "algorithm": "predofl",
        "count": 200,
    }
