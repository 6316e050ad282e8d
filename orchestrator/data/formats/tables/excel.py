"""Excel workbooks, in the .xlsx or the old .xls format."""

import zipfile
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from orchestrator.data.columns.number_patterns import is_value
from orchestrator.data.formats.compression import WORKBOOK_MEMBER, ZIP_SIGNATURE
from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.table import Table
from orchestrator.data.size_limits import check_size
from orchestrator.data.text.find_header import SAMPLE_ROWS, find_table_start
from orchestrator.data.text.table_start import SampleRow
from orchestrator.errors import InputError

if TYPE_CHECKING:
    from fastexcel import ExcelReader

XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def recognizes(file: InputFile) -> bool:
    if file.first_bytes.startswith(ZIP_SIGNATURE):
        with zipfile.ZipFile(file.stream) as archive:
            return WORKBOOK_MEMBER in archive.namelist()
    return file.first_bytes.startswith(XLS_SIGNATURE)


def read(file: InputFile) -> Table:
    import fastexcel

    file.stream.seek(0)
    try:
        book = fastexcel.read_excel(file.stream.read())
        if len(book.sheet_names) == 1:
            with_tables = book.sheet_names
        else:
            with_tables = [sheet for sheet in book.sheet_names if _has_table(book, sheet)]
        return _read_sheet(file, book, file.choose_sheet(book.sheet_names, with_tables, "sheet"))
    except fastexcel.FastExcelError as error:
        reason = str(error).splitlines()[0]
        raise InputError(
            f"{file.label} is not a readable workbook ({reason}); save it again, without a password"
        ) from None


def _read_sheet(file: InputFile, book: "ExcelReader", sheet: str) -> Table:
    text = _load_as_text(book, sheet)
    nonblank_rows = _nonblank_rows(text)
    start = find_table_start(_sample_rows(text, nonblank_rows), file.settings, file.label)
    data_rows = nonblank_rows[start.rows_above_data :]
    check_size(file.label, len(data_rows), start.width, file.settings.rows)
    data_rows = data_rows[: file.settings.rows]

    numbers = book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="float").to_polars()
    columns = zip(text[data_rows], numbers[data_rows], strict=True)
    table = Table(
        label=file.label,
        cells=[_exact_cells(as_text, as_numbers) for as_text, as_numbers in columns],
        names=start.names,
        line_numbers=np.array(data_rows, dtype=np.int64) + 1,
        line_format="row {}",
    )
    if len(book.sheet_names) > 1:
        table = table.with_remarks(f"sheet {sheet}")
    return table.with_remarks(*start.remarks)


def _has_table(book: "ExcelReader", sheet: str) -> bool:
    import fastexcel

    try:
        text = _load_as_text(book, sheet, SAMPLE_ROWS)
    except fastexcel.FastExcelError:  # A sheet that is a chart has no cells.
        return False
    sample = _sample_rows(text, _nonblank_rows(text))
    return sum(is_value(cell) for row in sample for cell in row.cells) > 1


def _load_as_text(book: "ExcelReader", sheet: str, rows: int | None = None) -> pl.DataFrame:
    loaded = book.load_sheet(sheet, header_row=None, skip_rows=0, n_rows=rows, dtypes="string")
    return loaded.to_polars()


def _nonblank_rows(text: pl.DataFrame) -> list[int]:
    if text.is_empty():
        return []
    has_content = text.select(pl.any_horizontal(pl.all().str.strip_chars() != "")).to_series()
    return has_content.arg_true().to_list()


def _sample_rows(text: pl.DataFrame, nonblank_rows: list[int]) -> list[SampleRow]:
    sample = []
    for row in nonblank_rows[:SAMPLE_ROWS]:
        cells = [(cell or "").strip() for cell in text.row(row)]
        sample.append(SampleRow(line_number=row + 1, cells=cells))
    return sample


def _exact_cells(text: pl.Series, numbers: pl.Series) -> pl.Series:
    """Combine a column read as text, which rounds numbers to nine places, with its exact floats."""
    is_numeric = numbers.is_not_null() & ~text.is_in(["true", "false"]).fill_null(False)
    # A stored number never shows as 2.500. That is text, whose point may separate thousands.
    if is_numeric.sum() == text.count() and not text.str.contains(r"\.\d\d0$").any():
        return numbers
    is_rounded = is_numeric & text.cast(pl.Float64, strict=False).ne_missing(numbers)
    return numbers.cast(pl.String).zip_with(is_rounded, text)
