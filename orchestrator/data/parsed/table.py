"""What a format of rows is read into, before any column is given a meaning."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

INDEX = "an index"
"""The reason for which a data frame's index is set aside."""


@dataclass(frozen=True)
class Place:
    """Columns that together say where a row lies, since the format or a cell's form says so."""

    columns: tuple[int, ...]
    degrees: bool | None = None
    """Whether they are degrees or projected. None if the source does not say."""

    crs: str | None = None
    """Their coordinate system, if the source names one."""


@dataclass(frozen=True)
class Geometry:
    """The column that the format declares to hold each row's shape, and its coordinate system."""

    column: int
    crs: str | None


@dataclass(frozen=True)
class Table:
    label: str

    cells: list[pl.Series]
    """A series for each column: typed where the format has types, text otherwise."""

    names: list[str] | None
    """None without a header. A name may be empty or repeated."""

    lines: NDArray[np.int64]
    """The number by which the user finds each row."""

    line_format: str = "line {}"

    ragged: dict[int, int] = field(default_factory=dict)
    """The number of fields in each row that has too few or too many."""

    semicolons: bool = False
    """Semicolons between fields suggest decimal commas."""

    all_coordinates: bool = False
    """Whether the source is a bare matrix, in which no column is taken for an id."""

    place: Place | None = None
    """The coordinates, if the format says which they are."""

    geometry: Geometry | None = None

    is_edge_list: bool = False
    """Whether the format says that the rows are the edges of a graph."""

    labels: pl.Series | None = None
    """A data frame's index, with a label for each row."""

    set_aside: dict[int, str] = field(default_factory=dict)
    """Columns that are no coordinates unless asked for, each with the reason."""

    typed: bool = False
    """Whether the format says that every column holds numbers, unless it is set aside."""

    origins: dict[int, int] = field(default_factory=dict)
    """For each column that was unpacked from a place, the column that it came from."""

    added_names: dict[int, str] = field(default_factory=dict)
    """The names of columns that the source does not have itself."""

    distance: tuple[str, str | None] | None = None
    """The distance that the file declares, and the metric that gives it, if one does."""

    remarks: tuple[str, ...] = ()
    """What the reader skipped or assumed."""

    @property
    def height(self) -> int:
        return len(self.lines)

    @property
    def own_columns(self) -> list[int]:
        """All but those of a data frame's index."""
        return [c for c in range(len(self.cells)) if self.set_aside.get(c) != INDEX]

    def given_name(self, column: int) -> str:
        return self.added_names.get(column) or (self.names[column] if self.names else "")

    def name(self, column: int) -> str:
        return self.given_name(column) or f"column {column}"

    def where(self, row: int, column: int | None = None) -> str:
        line = f"{self.label}, {self.line_format.format(self.lines[row])}"
        return line if column is None else f"{line}, column {self.given_name(column) or column}"

    def remarking(self, *remarks: str) -> Self:
        return replace(self, remarks=(*self.remarks, *remarks))

    def adding(self, name: str, cells: pl.Series) -> Self:
        """With one more column, at the end."""
        added = self.added_names | {len(self.cells): name}
        return replace(self, cells=[*self.cells, cells], added_names=added)

    def taking(self, rows: NDArray[np.int64]) -> Self:
        kept = np.flatnonzero(np.isin(rows, list(self.ragged))).tolist()
        return replace(
            self,
            cells=[cells[rows] for cells in self.cells],
            lines=self.lines[rows],
            labels=None if self.labels is None else self.labels[rows],
            ragged={at: self.ragged[rows[at]] for at in kept},
        )


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"
