"""Convert figures to images on several cores, while more figures are still being made."""

import pickle
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from orchestrator.cpu_count import usable_cores
from orchestrator.report.output import vega_converter
from orchestrator.report.output.file_formats import FORMATS
from orchestrator.report.output.render_chart import VEGA_LITE_VERSION

MAX_PROCESSES = 4


class ParallelRenderer(ExitStack):
    """A context manager that converts Vega-Lite specs to every format, in several processes.

    Threads would not help, because vl-convert holds the interpreter's lock. Each spec waits in a
    temporary folder for whichever process is free. The calling process counts among the `cpus`. It
    also converts whatever the subprocesses fail to deliver, and so raises any error that they met.
    """

    def __init__(self, cpus: int | None) -> None:
        super().__init__()
        self.specs: dict[str, str] = {}
        self._subprocesses: list[subprocess.Popen[bytes]] = []
        with suppress(OSError):
            self._folder = Path(self.enter_context(TemporaryDirectory()))
            process_count = min(cpus or MAX_PROCESSES, MAX_PROCESSES, usable_cores())
            for _ in range(process_count - 1):
                self._start_subprocess()

    def add(self, name: str, spec: str) -> None:
        """Queue a figure's Vega-Lite JSON. A free subprocess starts on it at once."""
        self.specs[name] = spec
        if not self._subprocesses:
            return
        with suppress(OSError):
            (self._folder / name).write_bytes(spec.encode())
            for process in self._subprocesses:
                assert process.stdin
                process.stdin.write(f"{name}\n".encode())

    def finish(self) -> dict[str, dict[str, bytes]]:
        """Convert what is left, and return the files' contents by figure and then by format."""
        converted = {}
        if self._subprocesses:
            # The subprocesses work from the front of the queue, so this one starts at the back.
            for name in reversed(self.specs):
                if vega_converter.take_spec(self._folder / name):
                    converted[name] = self._convert(name)
            for process in self._subprocesses:
                process.communicate()
            for file in self._folder.glob("*.done"):
                converted[file.stem] = pickle.loads(file.read_bytes())
        for name in self.specs:
            if name not in converted:
                converted[name] = self._convert(name)
        return {name: converted[name] for name in self.specs}

    def _convert(self, name: str) -> dict[str, bytes]:
        return vega_converter.convert(self.specs[name], VEGA_LITE_VERSION, FORMATS)

    def _start_subprocess(self) -> None:
        script = vega_converter.__file__
        command = [sys.executable, "-P", script, str(self._folder), VEGA_LITE_VERSION, *FORMATS]
        process = subprocess.Popen(
            command, bufsize=0, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        self._subprocesses.append(self.enter_context(process))
        self.callback(process.kill)
