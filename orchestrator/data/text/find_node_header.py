"""Finding the header of a graph's table in which the node ids are words.

No numbers show where the data begins, so a header is known only by familiar column names.
"""

from collections import Counter
from statistics import mode

from orchestrator.data.columns.column_names import is_named
from orchestrator.data.columns.number_patterns import is_number
from orchestrator.data.parsed.table import counted
from orchestrator.data.text.table_start import NO_HEADER, SampleRow, TableStart

MAX_ROWS_SEARCHED = 4
COLUMN_MEANINGS = "from", "to", "node", "place", "own id", "geometry"


def has_no_numeric_column(rows: list[SampleRow]) -> bool:
    """Whether no column has numbers in 80% of the rows of the usual width, nor in all but two."""
    width = _usual_width(rows)
    full_rows = [row for row in rows if len(row.cells) == width]
    numbers_in_column: Counter[int] = Counter()
    for row in full_rows:
        numbers_in_column.update(i for i, cell in enumerate(row.cells) if is_number(cell))
    threshold = min(0.8 * len(full_rows), len(full_rows) - 2)
    return all(count < threshold for count in numbers_in_column.values())


def find_start_by_names(rows: list[SampleRow], has_header: bool | None) -> TableStart:
    width = _usual_width(rows)
    header = _header_index(rows, width, has_header)
    if header is None:
        return TableStart(
            names=None, rows_above_data=0, width=width, min_width=1, remarks=(NO_HEADER,)
        )
    cells = rows[header].cells
    names = cells + [""] * (width - len(cells))
    remarks = (f"skipped {counted(header, 'line')} above the header",) if header > 0 else ()
    return TableStart(
        names=names, rows_above_data=header + 1, width=len(names), min_width=1, remarks=remarks
    )


def _usual_width(rows: list[SampleRow]) -> int:
    """The commonest number of fields. The later rows win a tie."""
    return mode(len(row.cells) for row in reversed(rows))


def _header_index(rows: list[SampleRow], width: int, has_header: bool | None) -> int | None:
    if has_header is False:
        return None
    for index, row in enumerate(rows[:MAX_ROWS_SEARCHED]):
        if row.cells == ["u", "v"]:
            return index
        if len(row.cells) >= width and any(map(_is_familiar_name, row.cells)):
            return index
    return 0 if has_header else None


def _is_familiar_name(cell: str) -> bool:
    return len(cell) > 1 and any(is_named(cell, meaning) for meaning in COLUMN_MEANINGS)
