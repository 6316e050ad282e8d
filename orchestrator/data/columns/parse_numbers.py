"""The numbers in a table's columns, under the decimal mark that the table itself shows."""

from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from orchestrator.data.columns.axis_names import compass
from orchestrator.data.columns.number_patterns import MISSING, NUMBER, RESPELLINGS, WITH_MARK
from orchestrator.data.columns.places.angles import compass_of, read_angles
from orchestrator.data.columns.places.patterns import ANGLE
from orchestrator.data.parsed.table import Table
from orchestrator.errors import InputError

SAMPLE_ROWS = 200
BLOCK_VALUES = 1 << 18
UNCLEAR = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"


class Values:
    """Each column is parsed once, when it is first asked for."""

    def __init__(self, table: Table, decimal: str | None) -> None:
        self._table = table
        self._decimal = decimal
        self._parsed: dict[int, pl.Series] = {}
        self._kinds: dict[int, str] = {}

    def __getitem__(self, column: int) -> NDArray[np.float64]:
        """NaN stands for whatever is not a number."""
        return self._numbers(column).cast(pl.Float64).to_numpy()

    def matrix(self, columns: list[int]) -> NDArray[np.float64]:
        """A row for each of the table's. It is filled in blocks, so no second copy is made."""
        matrix = np.empty((self._table.height, len(columns)))
        if columns:
            frame = pl.DataFrame({str(at): self._numbers(c) for at, c in enumerate(columns)})
            step = max(BLOCK_VALUES // len(columns), 256)
            for start in range(0, len(matrix), step):
                block = frame.slice(start, step)
                matrix[start : start + step] = np.array([c.to_numpy() for c in block], float).T
        return matrix

    def ids(self, column: int) -> pl.Series:
        """The cells of a column that names nodes."""
        cells = self._table.cells[column]
        if cells.dtype.is_nested() or cells.dtype in (pl.Object, pl.Binary, pl.Duration):
            raise self._refusal(column, "node ids")
        return cells

    def counts(self, column: int) -> bool:
        """Whether a column numbers the rows."""
        first = self._numbers(column).head(5).cast(pl.Float64).to_numpy()
        if len(first) < (3 if first[0] in (0, 1) else 5) or first[1] != first[0] + 1:
            return False
        numbers = self[column]
        return bool(np.all((numbers == first[0] + np.arange(len(numbers))) | np.isnan(numbers)))

    def has_fractions(self, column: int) -> bool:
        return self.kind(column) == "numbers" and bool((np.abs(np.modf(self[column])[0]) > 0).any())

    def kind(self, column: int) -> str:
        """What most of the column's filled cells hold."""
        if column not in self._kinds:
            self._kinds[column] = self._kind(column)
        return self._kinds[column]

    def _kind(self, column: int) -> str:
        cells = self._table.cells[column]
        if cells.null_count() == len(cells):
            return "empty"
        if cells.dtype.is_numeric():
            return "numbers"
        if cells.dtype.is_temporal():
            return "dates"
        if cells.dtype != pl.String:
            return "not numbers"
        cells = cells.drop_nulls()
        cells = cells.gather_every(1 + len(cells) // SAMPLE_ROWS)
        if not cells.cast(pl.Float64, strict=False).has_nulls():
            return "numbers"
        if (text := _tidy(cells)).eq("").all():
            return "empty"
        filled = text.filter(~matches(text, MISSING))
        numbers = int(matches(filled, NUMBER).sum())
        if 2 * numbers >= max(len(filled), 1):
            return "numbers"
        if not filled.str.contains("[0-9]").any():
            return "text"
        angles = int(matches(cells.str.strip_chars(), ANGLE).sum())
        return "angles" if 2 * (numbers + angles) > len(filled) else "text"

    def compass(self, column: int, by_axis: bool = False) -> str | None:
        """Whether a column holds latitudes or longitudes, by its letters or else its name."""
        cells = self._table.cells[column]
        lettered = cells.dtype == pl.String and self.kind(column) == "angles"
        letters = compass_of(cells.head(10 * SAMPLE_ROWS)) if lettered else None
        return letters or compass(self._table.name(column), by_axis)

    def _numbers(self, column: int) -> pl.Series:
        if column not in self._parsed:
            self._parsed[column] = self._parse(column)
        return self._parsed[column]

    def _refusal(self, column: int, wanted: str) -> InputError:
        table = self._table
        return InputError(
            f"{table.label}: {table.name(column)} holds {table.cells[column].dtype.base_type()} "
            f"values, not {wanted}; name other columns"
        )

    def _parse(self, column: int) -> pl.Series:
        cells = self._table.cells[column]
        if cells.dtype in (pl.Int8, pl.Int16, pl.Int32):
            return cells if not cells.has_nulls() else cells.cast(pl.Float64)
        if cells.dtype.is_numeric() or cells.dtype in (pl.Boolean, pl.Null):
            return cells.cast(pl.Float64)
        if cells.dtype != pl.String:
            raise self._refusal(column, "numbers")
        plain = cells.cast(pl.Float64, strict=False)
        if plain.null_count() == cells.null_count() and self._is_plain(cells):
            return plain
        text = _tidy(cells)
        mark = self._decimal or self._mark(text, column)
        digits = text.str.replace_all(rf"[^0-9eE+\-{mark}]", "").str.replace(",", ".", literal=True)
        numbers = digits.cast(pl.Float64, strict=False).set(~matches(text, WITH_MARK[mark]), None)
        if numbers.has_nulls() and (
            compass(self._table.name(column)) or self.kind(column) == "angles"
        ):
            return numbers.fill_null(read_angles(cells))
        return numbers

    def _is_plain(self, cells: pl.Series) -> bool:
        """Whether the points in a column that parses as it stands are surely decimal points."""
        if self._decimal:
            return self._decimal == "."
        if not self._table.semicolons and "," not in self._marks_shown:
            return True
        return bool(_votes(cells.head(SAMPLE_ROWS))["."])

    def _mark(self, text: pl.Series, column: int) -> str:
        """Values such as 1,234 and 1.234 are unclear: the other values must settle them."""
        votes, unclear = _votes(text), matches(text, UNCLEAR)
        mark = max(votes, key=votes.__getitem__)
        if votes[mark]:
            unclear &= ~text.str.contains(mark, literal=True).fill_null(False)
            groups = matches(text, WITH_MARK[mark]) & text.str.contains("[.,].*[.,]")
            if groups.any() or not unclear.any():
                return mark
        elif not unclear.any():
            return "."
        elif len(self._marks_shown) == 1:
            (mark,) = self._marks_shown
            # Another column's 1,5 is too little to turn a column of 47.377 into thousands.
            if mark == "." or self._table.semicolons or not text.str.contains(r"\.").all():
                return mark
        elif not self._marks_shown:
            commas = (unclear & text.str.contains(",", literal=True)).any()
            if commas and self._table.semicolons:
                return ","
            if not commas and not (self._table.semicolons and matches(text, r"-?\d+").any()):
                return "."
        row = unclear.arg_true()[0]
        raise InputError(
            f"{self._table.where(row, column)}: {text[row]} may have a decimal mark or a "
            'thousands separator; set decimal to "." or ","'
        )

    @cached_property
    def _marks_shown(self) -> set[str]:
        heads = [cells.head(SAMPLE_ROWS) for cells in self._table.cells if cells.dtype == pl.String]
        sample = pl.concat(heads)
        votes = _votes(_tidy(sample.filter(sample.str.contains("[.,]")).unique()))
        return {mark for mark, count in votes.items() if count}


def matches(text: pl.Series, pattern: str) -> pl.Series:
    return text.str.contains(f"^(?:{pattern})$").fill_null(False)


def _tidy(cells: pl.Series) -> pl.Series:
    text = pl.first().str.normalize("NFKC").str.strip_chars()
    for pattern, replacement in RESPELLINGS.items():
        text = text.str.replace(pattern, replacement.replace(r"\1", "${1}").replace(r"\2", "${2}"))
    return cells.to_frame().select(text).to_series()


def _votes(text: pl.Series) -> dict[str, int]:
    """How many cells are numbers under one decimal mark and not under the other."""
    point, comma = matches(text, WITH_MARK["."]), matches(text, WITH_MARK[","])
    return {".": int((point & ~comma).sum()), ",": int((comma & ~point).sum())}
