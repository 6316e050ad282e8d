"""Where the data of a file or sheet begins, and what its columns are called."""

from dataclasses import dataclass
from typing import NamedTuple

NO_HEADER = "no header"


class SampleRow(NamedTuple):
    """One of the first rows of a file or sheet, among which the header is looked for."""

    line_number: int
    cells: list[str]
    """The fields, without surrounding spaces."""


@dataclass(frozen=True)
class TableStart:
    names: list[str] | None
    """The name of each column, or None if there is no header."""

    rows_above_data: int

    width: int
    """The number of columns."""

    min_width: int
    """The fewest fields of a valid row. It may leave out text at its end, but not numbers."""

    remarks: tuple[str, ...]
