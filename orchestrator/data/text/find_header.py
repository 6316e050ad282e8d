"""Finding the header and the first data row among the first rows of a file or sheet.

The dominant pattern of numbers is taken for the data. Each row above its first occurrence is then
data with a flaw, the header, or something to skip, such as a title or a row of units.
"""

import re
from typing import NamedTuple

from orchestrator.data.columns.axis_names import axis, named_axis_pair
from orchestrator.data.columns.column_names import is_named
from orchestrator.data.columns.number_patterns import is_missing, is_number, is_value
from orchestrator.data.settings import DataSettings
from orchestrator.data.text.find_node_header import find_start_by_names, has_no_numeric_column
from orchestrator.data.text.numeric_headers import is_consecutive_header, is_matrix_header
from orchestrator.data.text.row_pattern import RowPattern, dominant_pattern
from orchestrator.data.text.table_start import NO_HEADER, SampleRow, TableStart
from orchestrator.errors import InputError

SAMPLE_ROWS = 100
MAX_SKIPPED_LINES_LISTED = 5
UNIT = re.compile(
    r"|-+|[(\[].*[)\]]|°.?|%|[kcm]?m|mi|ft|k?g|m?s|min|h|px|rad|deg(rees?)?(_\w+)?"
    r"|(kilo)?met(re|er)s|miles|units?",
    re.IGNORECASE,
)


def find_table_start(
    rows: list[SampleRow], settings: DataSettings, label: str, delimiter: str | None = None
) -> TableStart:
    """Find the header and the data among the first rows. A sheet has no `delimiter`."""
    if settings.kind == "graph" and rows and has_no_numeric_column(rows):
        return find_start_by_names(rows, settings.header)
    start = _HeaderSearch(rows, settings, label, delimiter).table_start()
    if start.names is None and settings.header is None and not settings.columns:
        _refuse_names_with_spaces(rows[: start.rows_above_data], start.width, label)
    return start


class _Indices(NamedTuple):
    """Which of the sample rows is the header, if any is, and which is the first of the data."""

    header: int | None
    data: int
    header_omits_first_name: bool = False


class _HeaderSearch:
    def __init__(
        self, rows: list[SampleRow], settings: DataSettings, label: str, delimiter: str | None
    ) -> None:
        self.rows = rows
        self.settings = settings
        self.label = label
        self.delimiter = delimiter
        # Among costs, W1 is a warehouse and no longitude.
        self.is_data = is_number if settings.kind == "costs" else is_value

        patterns = [RowPattern.of(row.cells, self.is_data) for row in rows]
        self.pattern = dominant_pattern(reversed(patterns))
        if not self.pattern.value_columns:
            problem = "has no rows of numbers" if rows else "is empty"
            raise InputError(f"{label} {problem}; it needs a row of coordinates for each point")
        self.first_typical_index = patterns.index(self.pattern)
        self.typical_cells = rows[self.first_typical_index].cells

    def table_start(self) -> TableStart:
        indices = self._find_indices()
        remarks = self._remarks_on_skipped_rows(indices)
        names = None
        width = self.pattern.width
        if indices.header is None:
            remarks.append(NO_HEADER)
        else:
            names = [" ".join(cell.split()) for cell in self.rows[indices.header].cells]
            if indices.header_omits_first_name:
                names.insert(0, "")
            names[0] = re.sub(r"^#(?=\w)", "", names[0])
            if any(map(self.is_data, names)):
                remarks.append("the first row is taken as a header")
            width = max(width, len(names))
            names += [""] * (width - len(names))
        return TableStart(
            names=names,
            rows_above_data=indices.data,
            width=width,
            min_width=self._min_width(),
            remarks=tuple(remarks),
        )

    def _find_indices(self) -> _Indices:
        first_data = self.first_typical_index
        while first_data > 0 and self._is_flawed_data(self.rows[first_data - 1].cells):
            first_data -= 1
        candidates = [
            i for i in range(self.first_typical_index) if self._could_be_header(self.rows[i].cells)
        ]

        if self.settings.header is False:
            if candidates:
                first_data = min(first_data, candidates[-1])
            return _Indices(header=None, data=first_data)

        if candidates:
            header = self._best_header(candidates)
            below = header + 1
            if below < self.first_typical_index and self._is_units(self.rows[below].cells):
                return _Indices(header, data=below + 1)
            return _Indices(header, data=below)

        # R writes no name above its row names, so its header is one field short.
        if first_data > 0 and self._has_row_names_below_short_header(first_data):
            return _Indices(header=first_data - 1, data=first_data, header_omits_first_name=True)
        is_one_short = len(self.rows[first_data].cells) == self.pattern.width - 1
        if self.settings.header and self.settings.kind == "costs" and is_one_short:
            return _Indices(header=first_data, data=first_data + 1, header_omits_first_name=True)

        if self.settings.header or self._starts_with_numeric_header(self.rows[first_data:]):
            return _Indices(header=first_data, data=first_data + 1)

        if first_data > 0 and self.delimiter not in (None, " "):
            _refuse_short_header(self.rows[first_data - 1], self.typical_cells, self.label)
        return _Indices(header=None, data=first_data)

    def _is_flawed_data(self, cells: list[str]) -> bool:
        """Whether a row that breaks the pattern is still data, and so must not be skipped."""
        if all(self.is_data(cell) or is_missing(cell) for cell in cells):
            return True
        if len(cells) != self.pattern.width:
            return 2 * sum(map(self.is_data, cells)) > len(cells)
        value_cells = self.pattern.value_cells(cells)
        if any(map(self.is_data, value_cells)):
            return True
        return all(map(is_missing, value_cells)) and any(cells[1:])

    def _could_be_header(self, cells: list[str]) -> bool:
        """Whether a row has words above at least half of the value columns, and data above none."""
        if len(cells) <= self.pattern.value_columns[-1]:
            return False
        if self.delimiter == " " and len(cells) != self.pattern.width:
            return False
        names = self.pattern.value_cells(cells)
        is_title = len(names) > 1 and not any(cells[1:])
        if is_title or any(map(self.is_data, names)):
            return False
        return 2 * sum(not is_missing(name) for name in names) >= len(names)

    def _is_units(self, cells: list[str]) -> bool:
        value_cells = self.pattern.value_cells(cells)
        if all(map(is_missing, value_cells)):
            return all(map(UNIT.fullmatch, cells))
        return all(map(UNIT.fullmatch, value_cells))

    def _best_header(self, candidates: list[int]) -> int:
        """The candidate that is most like a row of names.

        Names do not repeat themselves, as units and group names do, and are not among the data.
        """
        data_cells: set[str] = set()
        for row in self.rows[candidates[-1] + 1 :]:
            if any(map(is_value, row.cells)):
                data_cells.update(row.cells)

        def score(index: int) -> tuple[bool, bool, int, int, int]:
            cells = self.rows[index].cells
            names = set(cells) - {""}
            return (
                not self._is_units(cells),
                names.isdisjoint(data_cells),
                len(names),
                sum(map(_is_familiar_name, names)),
                index,
            )

        return max(candidates, key=score)

    def _has_row_names_below_short_header(self, first_data: int) -> bool:
        name_count = len(self.rows[first_data - 1].cells)
        if self.delimiter is None or name_count != self.pattern.width - 1 or name_count <= 1:
            return False
        row_names = [row.cells[0] for row in self.rows[first_data:]]
        count_from_one = row_names == [str(i + 1) for i in range(len(row_names))]
        return count_from_one or not any(map(is_value, row_names))

    def _starts_with_numeric_header(self, rows: list[SampleRow]) -> bool:
        if self.settings.kind == "costs" and is_matrix_header(rows[0], rows[1:]):
            return True
        if self.settings.kind == "graph" and rows[0].cells[0]:  # 0 1 2 is an everyday edge.
            return False
        return is_consecutive_header(rows[0], rows[1:], self.pattern, self.label)

    def _min_width(self) -> int:
        """How many fields reach to the last number, or to the first value if none is a number."""
        value_columns = self.pattern.value_columns
        numeric = [column for column in value_columns if is_number(self.typical_cells[column])]
        return max(numeric, default=value_columns[0]) + 1

    def _remarks_on_skipped_rows(self, indices: _Indices) -> list[str]:
        skipped = [self.rows[i].line_number for i in range(indices.data) if i != indices.header]
        if not skipped:
            return []
        noun = "line" if self.delimiter else "row"
        if len(skipped) > 1:
            noun += "s"
        remark = f"skipped {noun} {', '.join(map(str, skipped[:MAX_SKIPPED_LINES_LISTED]))}"
        if len(skipped) > MAX_SKIPPED_LINES_LISTED:
            remark += f" and {len(skipped) - MAX_SKIPPED_LINES_LISTED} more"
        return [remark]


def _is_familiar_name(name: str) -> bool:
    return bool(axis(name)) or any(is_named(name, meaning) for meaning in ("from", "to", "length"))


def _refuse_names_with_spaces(skipped_rows: list[SampleRow], width: int, label: str) -> None:
    """Refuse to skip a row that names the axes, but has more fields than the data."""
    for line_number, cells in skipped_rows:
        axis_names = [cell for cell in cells if axis(cell)]
        if named_axis_pair(cells) and len(axis_names) < width < len(cells):
            raise InputError(
                f"{label}, line {line_number}: these look like names, but there are {len(cells)} "
                f"for {width} columns; write each without spaces, or set columns to positions "
                "from 0"
            )


def _refuse_short_header(row: SampleRow, data_cells: list[str], label: str) -> None:
    """Refuse to skip a row that may be the header of numbers cut in two at decimal commas."""
    names = row.cells
    has_several_names = sum(map(bool, names)) > 1
    may_name_one_split_number = (
        len(data_cells) == 2
        and " " not in names[0]
        and all(cell.lstrip("-").isdecimal() for cell in data_cells)
    )
    if len(names) < len(data_cells) and (has_several_names or may_name_one_split_number):
        raise InputError(
            f"{label}, line {row.line_number}: the header has {len(names)} of the "
            f"{len(data_cells)} fields of the rows below. If numbers have decimal commas, save the "
            "file with semicolons between fields; if this line is a title, set header to false"
        )
