"""Where the data of a file or sheet begins, and what its columns are called."""

from dataclasses import dataclass

Row = tuple[int, list[str]]
"""The number of a line, and its fields without surrounding spaces."""


@dataclass(frozen=True)
class Shape:
    names: list[str] | None
    start: int
    """How many rows stand above the data."""
    width: int
    least_width: int
    """A row may leave out text fields at its end, but not numbers."""
    remarks: tuple[str, ...]
