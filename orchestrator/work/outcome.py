"""What a job sends back to the driver: its rows, and the causes of its failures."""

import traceback
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import pyarrow as pa

from orchestrator.work.plugins import PLUGIN_PACKAGE_PREFIX

MAX_CAUSE_LENGTH = 500


class Failure(NamedTuple):
    cause: str
    cell_index: int = 0
    """In a job of cells, this is the index of the failed cell among the job's cells."""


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
        """Return the outcome of a job whose one optimum, cell or recording failed."""
        return cls(failures=[Failure(cause)])


def describe_error(error: BaseException) -> str:
    """Describe an error in one line, with the file and line number if a plugin raised it."""
    words = f"{type(error).__name__}: {error}".split()
    text = " ".join(words)[:MAX_CAUSE_LENGTH]
    frames = list(traceback.walk_tb(error.__traceback__))
    for frame, line_number in reversed(frames):
        path = frame.f_code.co_filename
        if path.startswith(PLUGIN_PACKAGE_PREFIX):
            _package, _, file = path.partition("/")
            return f"{text} ({file}, line {line_number})"
    return text
