"""What a file of rows is read into, before any column is given a meaning."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

INDEX_REASON = "an index"
"""The reason in `Table.set_aside` for a column that comes from a data frame's index."""


@dataclass(frozen=True)
class Place:
    """Columns that together say where a row lies, since the format or a cell's form says so."""

    columns: tuple[int, ...]
    """The indices of the coordinate columns."""

    is_degrees: bool | None = None
    """True for degrees, False for projected coordinates, and None if the source does not say."""

    crs: str | None = None
    """The coordinate system, such as "EPSG:4326", if the source names one."""


@dataclass(frozen=True)
class Geometry:
    """The column that the format declares to hold each row's shape, and its coordinate system."""

    column: int
    crs: str | None


@dataclass(frozen=True)
class Table:
    """Columns of cells, with whatever the format knows about them.

    A format must give the first four fields. For the points (1, 2) and (3, 4) in lines 2 and 3:

        Table(
            label=file.label,
            cells=[pl.Series(["1", "3"]), pl.Series(["2", "4"])],
            names=["x", "y"],
            line_numbers=np.array([2, 3]),
        )

    It keeps only the first `settings.rows` rows, and checks them with `size_limits.check_size`. It
    need not parse numbers, check cells or choose columns: `data/columns/` does that for all tables.
    `ColumnBuilder` makes a Table from lines of text, and `from_array` and `from_arrow` from arrays.

    Rows and columns are always referred to by their index from 0.
    """

    label: str
    """What messages call the source. A format passes on `InputFile.label`."""

    cells: list[pl.Series]
    """A series for each column, all equally long: typed if the format has types, and else text."""

    names: list[str] | None
    """The name of each column, or None without a header. A name may be empty or repeated."""

    line_numbers: NDArray[np.int64]
    """The number by which the user finds each row in the source, usually its line from 1."""

    line_format: str = "line {}"
    """How a message words a number from `line_numbers`, such as "row {}" for a sheet."""

    ragged: dict[int, int] = field(default_factory=dict)
    """The rows that have too few or too many fields, each with its number of fields."""

    has_semicolons: bool = False
    """Whether semicolons separated the fields, which suggests decimal commas."""

    is_bare_matrix: bool = False
    """Whether the source is a bare matrix of numbers, in which no column is taken for an id."""

    place: Place | None = None
    """The coordinate columns, if the format says which they are."""

    geometry: Geometry | None = None
    """The column of shapes, such as WKT or WKB, if the format declares one."""

    is_edge_list: bool = False
    """Whether the format says that the rows are the edges of a graph.

    The format must then return every row, whatever `settings.rows` is.
    """

    row_labels: pl.Series | None = None
    """A data frame's index, with a label for each row."""

    set_aside: dict[int, str] = field(default_factory=dict)
    """The columns that are no coordinates unless asked for, each with a reason like "a label"."""

    is_all_numeric: bool = False
    """Whether the format says that every column holds numbers, unless it is set aside."""

    unpacked_from: dict[int, int] = field(default_factory=dict)
    """For each coordinate column that was unpacked from a column of places, that column.

    Formats leave it empty.
    """

    added_names: dict[int, str] = field(default_factory=dict)
    """The names of the columns that `with_column` appended, which `names` does not have."""

    declared_distance: tuple[str, str | None] | None = None
    """The distance that the file declares, and the metric that gives it, if one does.

    An example is ("EUC_2D", "euclidean").
    """

    remarks: tuple[str, ...] = ()
    """Short phrases on what the reader skipped or assumed, for the notice about the source.

    One that starts with "warning: " is shown as a warning, in a line of its own.
    """

    @property
    def height(self) -> int:
        """The number of rows."""
        return len(self.line_numbers)

    @property
    def non_index_columns(self) -> list[int]:
        """All the columns but those that come from a data frame's index."""
        columns = range(len(self.cells))
        return [column for column in columns if self.set_aside.get(column) != INDEX_REASON]

    def given_name(self, column: int) -> str:
        """The column's name, or "" if it has none."""
        if added_name := self.added_names.get(column):
            return added_name
        return self.names[column] if self.names else ""

    def name(self, column: int) -> str:
        """The column's name, or a stand-in such as "column 3" if it has none."""
        return self.given_name(column) or f"column {column}"

    def where(self, row: int, column: int | None = None) -> str:
        """The start of a message about a row or cell, such as "towns.csv, line 4, column x"."""
        line = f"{self.label}, {self.line_format.format(self.line_numbers[row])}"
        if column is None:
            return line
        return f"{line}, column {self.given_name(column) or column}"

    def with_remarks(self, *remarks: str) -> Self:
        """A copy with more remarks."""
        return replace(self, remarks=(*self.remarks, *remarks))

    def with_column(self, name: str, cells: pl.Series) -> Self:
        """A copy with one more column, at the end."""
        added_names = self.added_names | {len(self.cells): name}
        return replace(self, cells=[*self.cells, cells], added_names=added_names)

    def take_rows(self, rows: NDArray[np.int64]) -> Self:
        """A copy with only these rows, in this order."""
        new_ragged_rows = np.flatnonzero(np.isin(rows, list(self.ragged))).tolist()
        return replace(
            self,
            cells=[cells[rows] for cells in self.cells],
            line_numbers=self.line_numbers[rows],
            row_labels=None if self.row_labels is None else self.row_labels[rows],
            ragged={new_row: self.ragged[rows[new_row]] for new_row in new_ragged_rows},
        )


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 row" or "2,000 rows"."""
    plural_ending = "" if count == 1 else "s"
    return f"{count:,} {noun}{plural_ending}"
