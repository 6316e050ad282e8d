"""Convert figures on several cores, while more of them are still being made."""

import pickle
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from orchestrator.cpu_count import usable_cores
from orchestrator.report.output import vega_converter as convert
from orchestrator.report.output.file_formats import FORMATS
from orchestrator.report.output.render_chart import VEGA_LITE

MOST_PROCESSES = 4


class ParallelRenderer(ExitStack):
    """vl-convert holds the interpreter's lock, so other cores get processes of their own.

    Specs wait in a folder for whichever process is free. This one counts among the `cpus`, and
    does whatever the others do not deliver, which also raises the error that stopped them.
    """

    def __init__(self, cpus: int | None) -> None:
        super().__init__()
        self.specs: dict[str, str] = {}
        self._others: list[subprocess.Popen[bytes]] = []
        with suppress(OSError):
            self._folder = Path(self.enter_context(TemporaryDirectory()))
            for _ in range(min(cpus or MOST_PROCESSES, MOST_PROCESSES, usable_cores()) - 1):
                self._start()

    def add(self, name: str, spec: str) -> None:
        self.specs[name] = spec
        with suppress(OSError):
            if self._others:
                (self._folder / name).write_bytes(spec.encode())
            for process in self._others:
                assert process.stdin
                process.stdin.write(f"{name}\n".encode())

    def finish(self) -> dict[str, dict[str, bytes]]:
        """The files, by figure and then by format."""
        done = {}
        if self._others:
            free = (name for name in reversed(self.specs) if convert.claim(self._folder / name))
            done = {name: self._convert(name) for name in free}
            for process in self._others:
                process.communicate()
            done |= {f.stem: pickle.loads(f.read_bytes()) for f in self._folder.glob("*.done")}
        return {name: done.get(name) or self._convert(name) for name in self.specs}

    def _convert(self, name: str) -> dict[str, bytes]:
        return convert.convert(self.specs[name], VEGA_LITE, FORMATS)

    def _start(self) -> None:
        command = [sys.executable, "-P", convert.__file__, str(self._folder), VEGA_LITE, *FORMATS]
        process = subprocess.Popen(
            command, bufsize=0, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        self._others.append(self.enter_context(process))
        self.callback(process.kill)
