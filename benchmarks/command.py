"""Run the real command line, time it, and watch its memory."""

import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from benchmarks import USERS_ENVIRONMENT
from benchmarks.bench import Bench
from orchestrator.errors import WorkError

SECONDS_BETWEEN_MEMORY_CHECKS = 0.5


class StderrLine(NamedTuple):
    seconds: float
    """How long after the command's start the line came."""

    text: str


@dataclass
class CommandRun:
    """What was measured of one command. Memory is measured only on Linux, and is 0 elsewhere."""

    seconds: float = 0.0
    stderr: list[StderrLine] = field(default_factory=list)
    driver_bytes: int = 0
    """The peak resident memory of the driver."""

    largest_process_bytes: int = 0
    """The peak resident memory of the largest process, be it the driver or one that it started."""

    def seconds_until(self, words: str) -> float:
        """Return when the command first printed these words."""
        return next(line.seconds for line in self.stderr if words in line.text)


def run_predofl(*arguments: object, **environment_variables: str) -> CommandRun:
    command = [str(part) for part in (Path(sys.executable).with_name("predofl"), *arguments)]
    environment = USERS_ENVIRONMENT | {"RAY_ADDRESS": "local"} | environment_variables
    run = CommandRun()
    started = time.perf_counter()
    ended = threading.Event()
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        threading.Thread(target=_watch_memory, args=(process.pid, run, ended), daemon=True).start()
        for text in process.stderr or []:
            run.stderr.append(StderrLine(time.perf_counter() - started, text))
    ended.set()
    run.seconds = time.perf_counter() - started
    if process.returncode:
        raise WorkError("".join(line.text for line in run.stderr[-5:]))
    return run


def run_sweep(bench: Bench, spec: object, out: str, *options: object) -> CommandRun:
    """Run `predofl sweep`, offline and with HiGHS, into the subfolder `out` of the scratch one."""
    folders = ["--out", bench.scratch / out, "--data-dir", bench.data_dir]
    return run_predofl(
        "sweep", spec, *folders, "--offline", "--strict", "--solver", "highs", *options
    )


def write_spec(bench: Bench, text: str) -> Path:
    path = bench.scratch / "spec.toml"
    path.write_text(text)
    return path


def _watch_memory(driver_pid: int, run: CommandRun, ended: threading.Event) -> None:
    while not ended.wait(SECONDS_BETWEEN_MEMORY_CHECKS):
        pids = [driver_pid]
        for pid in pids:  # The list grows by each process's children as the loop goes.
            with suppress(OSError, IndexError):  # A process may end at any time.
                peak = _peak_bytes(pid)
                run.largest_process_bytes = max(run.largest_process_bytes, peak)
                if pid == driver_pid:
                    run.driver_bytes = peak
                pids += _child_pids(pid)


def _peak_bytes(pid: int) -> int:
    status = Path(f"/proc/{pid}/status").read_text()
    kilobytes = status.partition("VmHWM:")[2].split()[0]
    return int(kilobytes) * 1024


def _child_pids(pid: int) -> list[int]:
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text()
    return [int(child) for child in children.split()]
