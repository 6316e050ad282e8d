"""Finding the header and the first data row among the first rows of a file or sheet."""

import re
from collections import Counter
from collections.abc import Callable

from orchestrator.data.columns.axis_names import axis, named_pair
from orchestrator.data.columns.column_names import is_named
from orchestrator.data.columns.number_patterns import is_missing, is_number, is_value
from orchestrator.data.settings import DataSettings
from orchestrator.data.text.find_node_header import are_words, shape_of_words
from orchestrator.data.text.table_start import Row, Shape
from orchestrator.errors import InputError

SAMPLE_ROWS = 100
UNIT = re.compile(
    r"|-+|[(\[].*[)\]]|°.?|%|[kcm]?m|mi|ft|k?g|m?s|min|h|px|rad|deg(rees?)?(_\w+)?"
    r"|(kilo)?met(re|er)s|miles|units?",
    re.IGNORECASE,
)


def find_shape(
    rows: list[Row], layout: DataSettings, label: str, delimiter: str | None = None
) -> Shape:
    if layout.kind == "graph" and rows and are_words(rows):
        return shape_of_words(rows, layout.header)
    shape = _shape_of_numbers(rows, layout, label, delimiter)
    if shape.names is None and layout.header is None and not layout.columns:
        _refuse_unaligned_header(rows[: shape.start], shape.width, label)
    return shape


def _shape_of_numbers(
    rows: list[Row], layout: DataSettings, label: str, delimiter: str | None
) -> Shape:
    """Take the commonest pattern of numbers for the data, and explain the rows above it."""
    # Among costs, W1 is a warehouse and no longitude.
    is_data = is_number if layout.kind == "costs" else is_value
    patterns = [(len(row), tuple(i for i, c in enumerate(row) if is_data(c))) for _, row in rows]
    counts = Counter(reversed(patterns))
    width, numeric = max(counts, key=lambda p: counts[p] * len(p[1]), default=(0, ()))
    if not numeric:
        problem = "has no rows of numbers" if rows else "is empty"
        raise InputError(f"{label} {problem}; it needs a row of coordinates for each point")
    first = start = patterns.index((width, numeric))
    while start and _is_flawed_data(rows[start - 1][1], width, numeric, is_data):
        start -= 1

    above = [i for i in range(first) if _could_name(rows[i][1], width, numeric, delimiter, is_data)]
    at, header = None, layout.header
    # 0 1 2 is an everyday edge.
    may_be_numbered = layout.kind != "graph" or not rows[start][1][0]
    if header is False:
        start = min([start, *above[-1:]])
    elif above:
        at = _best_header(rows, above, numeric)
        start = at + 1
        start += start < first and _is_units(rows[start][1], numeric)
    elif start and _names_all_but_row_names(rows, start, width, delimiter):
        at = start - 1
        rows = [*rows[:at], (rows[at][0], ["", *rows[at][1]]), *rows[start:]]
    elif header and layout.kind == "costs" and len(rows[start][1]) == width - 1:  # As R writes.
        at, start = start, start + 1
        rows = [*rows[:at], (rows[at][0], ["", *rows[at][1]]), *rows[start:]]
    elif (
        header
        or (layout.kind == "costs" and _starts_with_corner(rows[start:]))
        or (may_be_numbered and _is_numbered_header(rows[start:], numeric, label))
    ):
        at, start = start, start + 1
    elif start and delimiter not in (None, " "):
        _refuse_short_header(rows[start - 1], rows[first][1], label)

    remarks = []
    if skipped := [str(rows[i][0]) for i in range(start) if i != at]:
        where = f"{'line' if delimiter else 'row'}{'s' * (len(skipped) > 1)}"
        more = f" and {len(skipped) - 5} more" * (len(skipped) > 5)
        remarks.append(f"skipped {where} {', '.join(skipped[:5])}{more}")
    model = rows[first][1]
    least_width = max((i for i in numeric if is_number(model[i])), default=numeric[0]) + 1
    if at is None:
        return Shape(None, start, width, least_width, (*remarks, "no header"))
    names = [" ".join(name.split()) for name in rows[at][1]]
    names[0] = re.sub(r"^#(?=\w)", "", names[0])
    if any(map(is_data, names)):
        remarks.append("the first row is taken as a header")
    width = max(width, len(names))
    return Shape(names + [""] * (width - len(names)), start, width, least_width, (*remarks,))


def _refuse_unaligned_header(above: list[Row], width: int, label: str) -> None:
    for number, row in above:
        if named_pair(row) and width > sum(bool(axis(cell)) for cell in row) and len(row) > width:
            raise InputError(
                f"{label}, line {number}: these look like names, but there are {len(row)} for "
                f"{width} columns; write each without spaces, or set columns to positions from 0"
            )


def _is_flawed_data(
    row: list[str], width: int, numeric: tuple[int, ...], is_data: Callable[[str], bool]
) -> bool:
    if all(is_data(cell) or is_missing(cell) for cell in row):
        return True
    cells = [row[i] for i in numeric if i < len(row)]
    if len(row) != width:
        return 2 * sum(map(is_data, row)) > len(row)
    return any(map(is_data, cells)) or (all(map(is_missing, cells)) and any(row[1:]))


def _could_name(
    row: list[str],
    width: int,
    numeric: tuple[int, ...],
    delimiter: str | None,
    is_data: Callable[[str], bool],
) -> bool:
    if len(row) <= numeric[-1] or (delimiter == " " and len(row) != width):
        return False
    cells = [row[i] for i in numeric]
    words = sum(not is_missing(cell) for cell in cells)
    is_title = len(numeric) > 1 and not any(row[1:])
    return 2 * words >= len(cells) and not is_title and not any(map(is_data, cells))


def _is_units(row: list[str], numeric: tuple[int, ...]) -> bool:
    cells = [row[i] for i in numeric if i < len(row)]
    return all(map(UNIT.fullmatch, row if all(map(is_missing, cells)) else cells))


def _best_header(rows: list[Row], above: list[int], numeric: tuple[int, ...]) -> int:
    """Names do not repeat themselves, as units and group names do, and are not among the data."""
    data = {cell for _, row in rows[above[-1] + 1 :] if any(map(is_value, row)) for cell in row}

    def merit(i: int) -> tuple[bool, bool, int, int, int]:
        names = set(rows[i][1]) - {""}
        known = [
            n for n in names if axis(n) or any(is_named(n, m) for m in ("from", "to", "length"))
        ]
        return not _is_units(rows[i][1], numeric), names.isdisjoint(data), len(names), len(known), i

    return max(above, key=merit)


def _names_all_but_row_names(
    rows: list[Row], start: int, width: int, delimiter: str | None
) -> bool:
    """R writes no name above its row names."""
    firsts = [row[0] for _, row in rows[start:]]
    counted = firsts == [str(i + 1) for i in range(len(firsts))]
    fits = delimiter is not None and len(rows[start - 1][1]) == width - 1 > 1
    return fits and (counted or not any(map(is_value, firsts)))


def _starts_with_corner(rows: list[Row]) -> bool:
    """Whether a first row of numbers has the ids of a matrix's columns, as its first cell shows."""
    corner, *ids = rows[0][1]
    labels = [row[0] for _, row in rows[1:]]
    if not labels or is_number(corner):
        return False
    if is_missing(corner):  # It may be a cost that is missing.
        numbers = [float(cell) for cell in ids if cell.isdecimal()]
        are_ids = (
            bool(numbers) and not any(map(is_missing, ids)) and numbers == sorted(set(numbers))
        )
        return not corner and all(labels) and (are_ids or not any(map(is_number, labels)))
    is_like_labels = corner in labels or (bool(re.search(r"\d", corner)) and corner != "Unnamed: 0")
    return all(map(is_number, labels)) or (is_named(corner, "corner") and not is_like_labels)


def _is_numbered_header(rows: list[Row], numeric: tuple[int, ...], label: str) -> bool:
    """pandas names columns 0, 1, 2, and people name them by years."""
    number, row = rows[0]
    cells = [row[i] for i in numeric if i < len(row) and row[i]]
    if len(cells) < 2 or len(rows) < 2 or not re.fullmatch(r"0|(19|20)\d\d", cells[0]):
        return False
    if cells != [str(int(cells[0]) + i) for i in range(len(cells))]:
        return False
    below = [cell for _, other in rows[1:] for cell in other if is_value(cell)]
    if not row[0] or not any(cell.lstrip("-").isdecimal() for cell in below):
        return True
    if len(cells) == 2 and (cells[0] == "0" or len(row) == 2):
        return False
    raise InputError(
        f"{label}, line {number}: {', '.join(cells[:3])} may be column names or a point; "
        "set header to true or false"
    )


def _refuse_short_header(above: Row, data: list[str], label: str) -> None:
    number, names = above
    halves = len(data) == 2 and " " not in names[0] and all(c.lstrip("-").isdecimal() for c in data)
    if len(names) < len(data) and (sum(map(bool, names)) > 1 or halves):
        raise InputError(
            f"{label}, line {number}: the header has {len(names)} of the {len(data)} fields of the "
            "rows below. If numbers have decimal commas, save the file with semicolons between "
            "fields; if this line is a title, set header to false"
        )
