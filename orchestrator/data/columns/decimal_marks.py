"""Tell whether a column writes its decimals with a point or with a comma."""

from functools import cached_property

import polars as pl

from orchestrator.data.columns.number_patterns import NUMBER_REWRITES, NUMBER_WITH_MARK
from orchestrator.data.columns.text_cells import SAMPLE_ROWS, matches
from orchestrator.data.parsed.table import Table
from orchestrator.errors import InputError

AMBIGUOUS_NUMBER = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
"""A number such as 1,234 or 47.377, which may have a decimal mark or a thousands separator."""


class DecimalMarks:
    """The decimal marks of one table's columns. `decimal` is the setting, which overrides them."""

    def __init__(self, table: Table, decimal: str | None) -> None:
        self._table = table
        self._decimal = decimal

    def is_surely_point(self, cells: pl.Series) -> bool:
        """Whether a column that parses as it stands has decimal points, and not 1.234 for 1234."""
        if self._decimal:
            return self._decimal == "."
        if not self._table.has_semicolons and "," not in self._marks_in_table:
            return True
        return _count_marks(cells.head(SAMPLE_ROWS))["."] > 0

    def of_column(self, column: int, text: pl.Series) -> str:
        """The mark of a column, given its normalized text.

        The column's other values must settle its ambiguous ones, or else the other columns must.
        """
        if self._decimal:
            return self._decimal
        counts = _count_marks(text)
        is_ambiguous = matches(text, AMBIGUOUS_NUMBER)
        mark = "," if counts[","] > counts["."] else "."
        if counts[mark]:
            # 1.5 settles 1.234. Only a value such as 1,234.5 or 1,234,567 settles 1,234.
            is_ambiguous &= ~text.str.contains(mark, literal=True).fill_null(False)
            has_two_separators = text.str.contains("[.,].*[.,]")
            shows_thousands = matches(text, NUMBER_WITH_MARK[mark]) & has_two_separators
            if shows_thousands.any() or not is_ambiguous.any():
                return mark
        elif not is_ambiguous.any():
            return "."
        elif table_mark := self._mark_from_table(text, is_ambiguous):
            return table_mark
        row = is_ambiguous.arg_true()[0]
        raise InputError(
            f"{self._table.where(row, column)}: {text[row]} may have a decimal mark or a "
            'thousands separator; set decimal to "." or ","'
        )

    def _mark_from_table(self, text: pl.Series, is_ambiguous: pl.Series) -> str | None:
        """The mark that the rest of the table suggests for a column that shows none itself."""
        has_semicolons = self._table.has_semicolons
        if self._marks_in_table == {"."}:
            return "."
        if self._marks_in_table == {","}:
            # Another column's 1,5 is too little to turn a column of 47.377 into thousands.
            if has_semicolons or not text.str.contains(r"\.").all():
                return ","
            return None
        if self._marks_in_table == {".", ","}:
            return None

        # No column shows a mark, so only the delimiter is left to go by.
        has_commas = (is_ambiguous & text.str.contains(",", literal=True)).any()
        if has_commas:
            return "," if has_semicolons else None
        if has_semicolons and matches(text, r"-?\d+").any():
            return None  # Beside 950, the value 1.234 may well be 1234.
        return "."

    @cached_property
    def _marks_in_table(self) -> set[str]:
        """The decimal marks that some cell in the table's first rows shows beyond doubt."""
        heads = [cells.head(SAMPLE_ROWS) for cells in self._table.cells if cells.dtype == pl.String]
        sample = pl.concat(heads)
        with_marks = sample.filter(sample.str.contains("[.,]")).unique()
        counts = _count_marks(normalize_numbers(with_marks))
        return {mark for mark, count in counts.items() if count}


def normalize_numbers(cells: pl.Series) -> pl.Series:
    """Strip the cells, and apply Unicode normalization and `NUMBER_REWRITES` to them."""
    expression = pl.first().str.normalize("NFKC").str.strip_chars()
    for pattern, replacement in NUMBER_REWRITES.items():
        polars_replacement = replacement.replace(r"\1", "${1}").replace(r"\2", "${2}")
        expression = expression.str.replace(pattern, polars_replacement)
    return cells.to_frame().select(expression).to_series()


def _count_marks(text: pl.Series) -> dict[str, int]:
    """For each decimal mark, how many cells are numbers under it and not under the other."""
    fits_point = matches(text, NUMBER_WITH_MARK["."])
    fits_comma = matches(text, NUMBER_WITH_MARK[","])
    return {".": int((fits_point & ~fits_comma).sum()), ",": int((fits_comma & ~fits_point).sum())}
