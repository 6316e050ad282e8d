"""Tell what each column of a table holds, and parse its numbers."""

from typing import Literal

import numpy as np
import polars as pl
from numpy.typing import NDArray

from orchestrator.data.columns.axis_names import geographic_axis
from orchestrator.data.columns.decimal_marks import DecimalMarks, normalize_numbers
from orchestrator.data.columns.number_patterns import MISSING, NUMBER, NUMBER_WITH_MARK
from orchestrator.data.columns.places.angles import axis_of_letters, read_angles
from orchestrator.data.columns.places.patterns import ANGLE
from orchestrator.data.columns.text_cells import SAMPLE_ROWS, matches, sample_cells
from orchestrator.data.parsed.table import Table
from orchestrator.errors import InputError

VALUES_PER_BLOCK = 1 << 18
MIN_ROWS_PER_BLOCK = 256

ColumnKind = Literal["empty", "numbers", "angles", "dates", "text", "not numbers"]
"""What a column holds. A notice gives these words as the reason for leaving a column out."""


class ParsedColumns:
    """The parsed columns of a table. Each column is parsed once, when it is first asked for.

    `decimal` is the decimal mark, or None to detect it.
    """

    def __init__(self, table: Table, decimal: str | None) -> None:
        self._table = table
        self._decimal_marks = DecimalMarks(table, decimal)
        self._parsed: dict[int, pl.Series] = {}
        self._kinds: dict[int, ColumnKind] = {}

    def __getitem__(self, column: int) -> NDArray[np.float64]:
        """The numbers in a column, with NaN for each cell that is not a number."""
        return self._numbers(column).cast(pl.Float64).to_numpy()

    def matrix(self, columns: list[int]) -> NDArray[np.float64]:
        """The numbers in some columns, with a row for each row of the table.

        The matrix is filled in blocks, so that no second copy of it is made.
        """
        matrix = np.empty((self._table.height, len(columns)))
        if not columns:
            return matrix
        frame = pl.DataFrame({str(i): self._numbers(column) for i, column in enumerate(columns)})
        rows_per_block = max(VALUES_PER_BLOCK // len(columns), MIN_ROWS_PER_BLOCK)
        for start in range(0, len(matrix), rows_per_block):
            block = [cells.to_numpy() for cells in frame.slice(start, rows_per_block)]
            matrix[start : start + rows_per_block] = np.array(block, float).T
        return matrix

    def ids(self, column: int) -> pl.Series:
        """The cells of a column of ids, unparsed. A type that cannot be an id is refused."""
        cells = self._table.cells[column]
        if cells.dtype.is_nested() or cells.dtype in (pl.Object, pl.Binary, pl.Duration):
            raise self._wrong_type_error(column, expected="node ids")
        return cells

    def kind(self, column: int) -> ColumnKind:
        """What most of the column's filled cells hold."""
        if column not in self._kinds:
            self._kinds[column] = kind_of_cells(self._table.cells[column])
        return self._kinds[column]

    def is_row_counter(self, column: int) -> bool:
        """Whether a column rises by 1 from each row to the next."""
        head = self._numbers(column).head(5).cast(pl.Float64).to_numpy()
        start = head[0]
        min_rows = 3 if start in (0, 1) else 5
        if len(head) < min_rows or head[1] != start + 1:
            return False
        numbers = self[column]
        return bool(np.all((numbers == start + np.arange(len(numbers))) | np.isnan(numbers)))

    def has_fractions(self, column: int) -> bool:
        if self.kind(column) != "numbers":
            return False
        fractions, _ = np.modf(self[column])
        return bool((np.abs(fractions) > 0).any())

    def geographic_axis(self, column: int, *, accept_xy: bool = False) -> str | None:
        """Return "latitude" or "longitude" if the column's compass letters, or else its name, say.

        With `accept_xy`, the name x counts as the longitude and y as the latitude.
        """
        cells = self._table.cells[column]
        by_letters = None
        if self.kind(column) == "angles":
            by_letters = axis_of_letters(cells.head(10 * SAMPLE_ROWS))
        return by_letters or geographic_axis(self._table.name(column), accept_xy=accept_xy)

    def _numbers(self, column: int) -> pl.Series:
        if column not in self._parsed:
            self._parsed[column] = self._parse(column)
        return self._parsed[column]

    def _parse(self, column: int) -> pl.Series:
        cells = self._table.cells[column]
        if cells.dtype in (pl.Int8, pl.Int16, pl.Int32) and not cells.has_nulls():
            return cells  # Small integers take less memory as they are.
        if cells.dtype.is_numeric() or cells.dtype in (pl.Boolean, pl.Null):
            return cells.cast(pl.Float64)
        if cells.dtype != pl.String:
            raise self._wrong_type_error(column, expected="numbers")
        return self._parse_text(column)

    def _parse_text(self, column: int) -> pl.Series:
        cells = self._table.cells[column]
        as_written = cells.cast(pl.Float64, strict=False)
        is_all_parsed = as_written.null_count() == cells.null_count()
        if is_all_parsed and self._decimal_marks.is_surely_point(cells):
            return as_written

        text = normalize_numbers(cells)
        mark = self._decimal_marks.of_column(column, text)
        without_separators = text.str.replace_all(rf"[^0-9eE+\-{mark}]", "")
        with_point = without_separators.str.replace(",", ".", literal=True)
        is_number = matches(text, NUMBER_WITH_MARK[mark])
        numbers = with_point.cast(pl.Float64, strict=False).set(~is_number, None)
        if not numbers.has_nulls():
            return numbers
        if geographic_axis(self._table.name(column)) or self.kind(column) == "angles":
            return numbers.fill_null(read_angles(cells))
        return numbers

    def _wrong_type_error(self, column: int, expected: str) -> InputError:
        table = self._table
        return InputError(
            f"{table.label}: {table.name(column)} holds {table.cells[column].dtype.base_type()} "
            f"values, not {expected}; name other columns"
        )


def kind_of_cells(cells: pl.Series) -> ColumnKind:
    """What most of the filled cells hold. Text is judged by a sample."""
    if cells.null_count() == len(cells):
        return "empty"
    if cells.dtype.is_numeric():
        return "numbers"
    if cells.dtype.is_temporal():
        return "dates"
    if cells.dtype != pl.String:
        return "not numbers"

    sample = sample_cells(cells)
    if not sample.cast(pl.Float64, strict=False).has_nulls():
        return "numbers"
    text = normalize_numbers(sample)
    if text.eq("").all():
        return "empty"
    filled = text.filter(~matches(text, MISSING))
    number_count = int(matches(filled, NUMBER).sum())
    if 2 * number_count >= max(len(filled), 1):
        return "numbers"
    if not filled.str.contains("[0-9]").any():
        return "text"
    angle_count = int(matches(sample.str.strip_chars(), ANGLE).sum())
    return "angles" if 2 * (number_count + angle_count) > len(filled) else "text"
