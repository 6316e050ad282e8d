"""What a job sends back to the driver: its rows, and the causes of its failures."""

import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import PurePath
from types import FrameType
from typing import NamedTuple, Self

import pyarrow as pa

from orchestrator.package_name_clash import is_users_algorithms_module
from orchestrator.work.plugins import PLUGIN_PACKAGE_PREFIX

MAX_CAUSE_LENGTH = 500
MAX_STACK_FRAMES = 20


class Failure(NamedTuple):
    cause: str
    cell_index: int = 0
    """In a job of cells, this is the index of the failed cell among the job's cells."""

    details: str = ""
    """Some lines that say where an error happened: its request, its batch and its stack."""

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        lines = _stack_lines(error)
        if notes := getattr(error, "__notes__", None):
            lines.insert(0, " ".join(map(str, notes))[:MAX_CAUSE_LENGTH])
        return cls(describe_error(error), details="\n".join(lines))


@dataclass
class Outcome:
    rows: pa.Table | None = None
    failures: list[Failure] = field(default_factory=list)
    attempted: int = 1
    """How many of the job's cells were started. The driver queues the rest again."""

    seconds: float = 0.0
    """How long the attempted cells took."""

    fallback_notice: str | None = None
    """The notice for the user, if HiGHS solved an optimum because Gurobi could not."""

    @classmethod
    def failed(cls, cause: str) -> Self:
        """Return the outcome of a job whose one optimum, cell or trace failed."""
        return cls(failures=[Failure(cause)])


def describe_error(error: BaseException) -> str:
    """Describe an error in one line, with the file and line number if a plugin raised it."""
    words = f"{type(error).__name__}: {error}".split()
    text = " ".join(words)[:MAX_CAUSE_LENGTH]
    frames = list(traceback.walk_tb(error.__traceback__))
    for frame, line_number in reversed(frames):
        if file := _plugin_file(frame):
            return f"{text} ({file}, line {line_number})"
    return text


def format_labels(labels: Mapping[str, object]) -> str:
    """Name a cell or an optimum by its columns, as in "dataset=uber seed=0"."""
    words = []
    for name, value in labels.items():
        if type(value) is float:
            words.append(f"{name}={value:g}")
        elif value is not None:
            words.append(f"{name}={value}")
    return " ".join(words)


def note_batch(error: BaseException, batch: int) -> None:
    error.add_note(f"in batch {batch} (from 0)")


@contextmanager
def noting_batch(batch: int) -> Iterator[None]:
    """Add the number of a batch to any error that is raised while it is served."""
    try:
        yield
    except BaseException as error:
        note_batch(error, batch)
        raise


def _stack_lines(error: BaseException) -> list[str]:
    """Describe the calls that led to an error, from the first one in a user's code.

    Files go by their names alone, since the lines are stored in the manifest.
    """
    frames = list(traceback.walk_tb(error.__traceback__))
    while frames and _is_our_code(frames[0][0]):
        del frames[0]

    lines = []
    skipped_count = len(frames) - MAX_STACK_FRAMES
    if skipped_count > 0:
        lines.append(f"({skipped_count:,} earlier calls are left out)")
        del frames[:skipped_count]
    for (frame, _), call in zip(frames, traceback.StackSummary.extract(frames), strict=True):
        file = _plugin_file(frame) or PurePath(call.filename).name
        lines.append(f"{file}, line {call.lineno}, in {call.name}")
        if call.line:
            lines.append(f"  {call.line[:MAX_CAUSE_LENGTH]}")
    return lines


def _is_our_code(frame: FrameType) -> bool:
    module = str(frame.f_globals.get("__name__"))
    if is_users_algorithms_module(module):
        return False
    return module.partition(".")[0] in ("algorithms", "orchestrator")


def _plugin_file(frame: FrameType) -> str | None:
    """Return the path of a frame's file within its plugin, or None if it is in no plugin file."""
    package, _, file = str(frame.f_globals.get("__file__")).partition("/")
    return file if package.startswith(PLUGIN_PACKAGE_PREFIX) else None
