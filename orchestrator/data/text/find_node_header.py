"""Finding the header of a table of nodes whose ids are words."""

from collections import Counter

from orchestrator.data.columns.column_names import is_named
from orchestrator.data.columns.number_patterns import is_number
from orchestrator.data.parsed.table import counted
from orchestrator.data.text.table_start import Row, Shape

TITLE_ROWS = 4


def are_words(rows: list[Row]) -> bool:
    """Whether no column of a table of nodes is one of numbers, so that only names tell a header."""
    width = Counter(len(row) for _, row in reversed(rows)).most_common(1)[0][0]
    full = [row for _, row in rows if len(row) == width]
    counts = Counter(i for row in full for i, cell in enumerate(row) if is_number(cell))
    return all(count < min(0.8 * len(full), len(full) - 2) for count in counts.values())


def shape_of_words(rows: list[Row], header: bool | None) -> Shape:
    width = Counter(len(row) for _, row in reversed(rows)).most_common(1)[0][0]
    meanings = "from", "to", "node", "place", "own id", "geometry"
    named = (
        at
        for at, (_, row) in enumerate(rows[:TITLE_ROWS])
        if row == ["u", "v"]
        or (len(row) >= width and any(is_named(c, m) for c in row if len(c) > 1 for m in meanings))
    )
    at = None if header is False else next(named, 0 if header else None)
    if at is None:
        return Shape(None, 0, width, 1, ("no header",))
    remarks = (f"skipped {counted(at, 'line')} above the header",) * bool(at)
    names = rows[at][1] + [""] * (width - len(rows[at][1]))
    return Shape(names, at + 1, len(names), 1, remarks)
