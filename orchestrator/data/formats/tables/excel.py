"""Excel workbooks."""

import zipfile
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from orchestrator.data.columns.number_patterns import is_value
from orchestrator.data.formats.compression import WORKBOOK_MEMBER, ZIP
from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.table import Table
from orchestrator.data.size_limits import check_size
from orchestrator.data.text.find_header import SAMPLE_ROWS, find_shape
from orchestrator.data.text.table_start import Row
from orchestrator.errors import InputError

if TYPE_CHECKING:
    from fastexcel import ExcelReader

OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


def recognizes(source: InputFile) -> bool:
    if source.start.startswith(ZIP):
        with zipfile.ZipFile(source.stream) as archive:
            return WORKBOOK_MEMBER in archive.namelist()
    return source.start.startswith(OLD_WORKBOOK)


def read(source: InputFile) -> Table:
    import fastexcel

    layout, label = source.layout, source.label
    source.stream.seek(0)
    try:
        book = fastexcel.read_excel(source.stream.read())
        names = book.sheet_names
        with_tables = [name for name in names if len(names) == 1 or _has_table(book, name)]
        sheet = source.choose_part(names, with_tables, "sheet")
        text, lines = _text(book, sheet, None)
        shape = find_shape(_first_rows(text, lines), layout, label)
        check_size(label, len(lines) - shape.start, shape.width, layout.rows)
        numbers = book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="float").to_polars()
    except fastexcel.FastExcelError as error:
        reason = str(error).splitlines()[0]
        raise InputError(
            f"{label} is not a readable workbook ({reason}); save it again, without a password"
        ) from None
    lines = lines[shape.start :][: layout.rows]
    text, numbers = text[lines], numbers[lines]
    cells = [_exact(*pair) for pair in zip(text, numbers, strict=True)]
    remarks = (f"sheet {sheet}",) * (len(book.sheet_names) > 1) + shape.remarks
    rows = np.array(lines, dtype=np.int64) + 1
    return Table(label, cells, shape.names, rows, "row {}", remarks=remarks)


def _has_table(book: "ExcelReader", sheet: str) -> bool:
    import fastexcel

    try:
        rows = _first_rows(*_text(book, sheet, SAMPLE_ROWS))
    except fastexcel.FastExcelError:  # A sheet that is a chart has no cells.
        return False
    return sum(is_value(cell) for _, row in rows for cell in row) > 1


def _text(book: "ExcelReader", sheet: str, rows: int | None) -> tuple[pl.DataFrame, list[int]]:
    """The cells as text, and the rows that are not empty."""
    text = book.load_sheet(
        sheet, header_row=None, skip_rows=0, n_rows=rows, dtypes="string"
    ).to_polars()
    if text.is_empty():
        return text, []
    filled = text.select(pl.any_horizontal(pl.all().str.strip_chars() != "")).to_series()
    return text, filled.arg_true().to_list()


def _first_rows(text: pl.DataFrame, lines: list[int]) -> list[Row]:
    return [
        (line + 1, [(cell or "").strip() for cell in text.row(line)])
        for line in islice(lines, SAMPLE_ROWS)
    ]


def _exact(text: pl.Series, numbers: pl.Series) -> pl.Series:
    """The reader's text rounds numbers to nine places, so those come from its floats instead.

    A stored number never shows as 2.500. That is text, whose point may separate thousands.
    """
    is_numeric = numbers.is_not_null() & ~text.is_in(["true", "false"]).fill_null(False)
    if is_numeric.sum() == text.count() and not text.str.contains(r"\.\d\d0$").any():
        return numbers
    is_rounded = is_numeric & text.cast(pl.Float64, strict=False).ne_missing(numbers)
    return numbers.cast(pl.String).zip_with(is_rounded, text)
