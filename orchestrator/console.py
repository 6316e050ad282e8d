"""Notices and progress on standard error: bars on a terminal, plain lines in a log."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

SECONDS_BETWEEN_LINES = 5.0
LONGEST_SILENCE = 20.0
LONG_BRACKET = 50_000
"""The demands from which a sweep shows a bracket's gap. A smaller one is over in seconds."""

Advance = Callable[[str, int], None]


def notice(text: str) -> None:
    # It is one write, so that the lines of two threads do not mix.
    print(f"{text}\n", end="", file=sys.stderr, flush=True)


@contextmanager
def progress(totals: dict[str, int]) -> Iterator[Advance]:
    """Show a counter for each label. The value is `advance(label, amount)`."""
    totals = {label: total for label, total in totals.items() if total}
    with (_bars if sys.stderr.isatty() else _lines)(totals) as advance:
        yield advance


@contextmanager
def _bars(totals: dict[str, int]) -> Iterator[Advance]:
    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeElapsedColumn(),
        bars.TimeRemainingColumn(),
        console=Console(stderr=True),
        redirect_stdout=False,
        refresh_per_second=4,
    ) as display:
        tasks = {label: display.add_task(label, total=total) for label, total in totals.items()}
        yield lambda label, amount: display.advance(tasks[label], amount)


@contextmanager
def _lines(totals: dict[str, int]) -> Iterator[Advance]:
    """A thread repeats the counts while nothing finishes, even if the caller is held up."""
    done = dict.fromkeys(totals, 0)
    last_line = last_advance = time.monotonic()
    is_over = threading.Event()

    def show(*remarks: str) -> None:
        nonlocal last_line
        last_line = time.monotonic()
        counts = [f"{name} {done[name]:,}/{totals[name]:,}" for name in totals]
        notice(", ".join([*counts, *remarks]))

    def advance(label: str, amount: int) -> None:
        nonlocal last_advance
        if amount:
            done[label] += amount
            last_advance = time.monotonic()
            if done == totals or last_advance - last_line > SECONDS_BETWEEN_LINES:
                show()

    def break_silences() -> None:
        while not is_over.wait(last_line + LONGEST_SILENCE - time.monotonic()):
            if time.monotonic() - last_line >= LONGEST_SILENCE:
                show(f"waiting for {time.monotonic() - last_advance:.0f} s")

    thread = threading.Thread(target=break_silences, daemon=True)
    thread.start()
    try:
        yield advance
    finally:
        is_over.set()
        thread.join()
