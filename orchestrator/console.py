"""Notices and progress on standard error: bars on a terminal, plain lines in a log."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

SECONDS_BETWEEN_LINES = 5.0
MAX_SILENT_SECONDS = 20.0
MIN_DEMANDS_TO_SHOW_GAP = 50_000
"""A sweep shows the gap of a bracket with this many demands. A smaller one is over in seconds."""

Advance = Callable[[str, int], None]
"""A function that takes the label of a progress counter, and an amount to add to that counter."""


def notice(text: str) -> None:
    # It is one write, so that the lines of two threads do not mix.
    print(f"{text}\n", end="", file=sys.stderr, flush=True)


@contextmanager
def progress(totals: dict[str, int]) -> Iterator[Advance]:
    """Show a counter for each label whose total is not 0, and yield `advance(label, amount)`."""
    totals = {label: total for label, total in totals.items() if total}
    display = _progress_bars if sys.stderr.isatty() else _progress_lines
    with display(totals) as advance:
        yield advance


@contextmanager
def _progress_bars(totals: dict[str, int]) -> Iterator[Advance]:
    from rich.console import Console
    from rich.progress import (
        BarColumn,
        MofNCompleteColumn,
        Progress,
        TextColumn,
        TimeElapsedColumn,
        TimeRemainingColumn,
    )

    with Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TimeRemainingColumn(),
        console=Console(stderr=True),
        redirect_stdout=False,
        refresh_per_second=4,
    ) as display:
        bars = {label: display.add_task(label, total=total) for label, total in totals.items()}
        yield lambda label, amount: display.advance(bars[label], amount)


@contextmanager
def _progress_lines(totals: dict[str, int]) -> Iterator[Advance]:
    """Print the counts as they grow. A thread repeats them even while the caller is held up."""
    log = _ProgressLog(totals)
    stop = threading.Event()
    thread = threading.Thread(target=log.repeat_while_silent, args=[stop], daemon=True)
    thread.start()
    try:
        yield log.advance
    finally:
        stop.set()
        thread.join()


class _ProgressLog:
    def __init__(self, totals: dict[str, int]) -> None:
        self._totals = totals
        self._done = dict.fromkeys(totals, 0)
        self._printed_at = time.monotonic()
        self._advanced_at = self._printed_at

    def advance(self, label: str, amount: int) -> None:
        if not amount:
            return
        self._done[label] += amount
        self._advanced_at = time.monotonic()
        is_line_due = self._advanced_at - self._printed_at > SECONDS_BETWEEN_LINES
        if is_line_due or self._done == self._totals:
            self._print_counts()

    def repeat_while_silent(self, stop: threading.Event) -> None:
        """Until `stop` is set, print the counts again whenever no line has come for too long."""
        while not stop.wait(MAX_SILENT_SECONDS - self._silent_seconds()):
            if self._silent_seconds() >= MAX_SILENT_SECONDS:
                waited = time.monotonic() - self._advanced_at
                self._print_counts(f"waiting for {waited:.0f} s")

    def _silent_seconds(self) -> float:
        return time.monotonic() - self._printed_at

    def _print_counts(self, *remarks: str) -> None:
        self._printed_at = time.monotonic()
        counts = [
            f"{label} {self._done[label]:,}/{total:,}" for label, total in self._totals.items()
        ]
        notice(", ".join([*counts, *remarks]))
