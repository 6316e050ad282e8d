"""How large a table or graph, and a value in it, may be."""

from orchestrator.errors import InputError

MAX_ROWS = 5_000_000
MAX_VALUES = 200_000_000
MAX_SPARSE_COLUMNS = 20_000
MAX_MAGNITUDE = 1e150


def max_rows(width: int) -> int:
    """The most rows that a table with this many columns may have."""
    return min(MAX_ROWS, MAX_VALUES // max(width, 1))


def rows_to_read(width: int, rows: int | None) -> int:
    """After how many rows a reader can stop: the setting `rows`, or one more than is allowed."""
    too_many = max_rows(width) + 1
    return min(rows, too_many) if rows else too_many


def check_size(label: str, height: int, width: int, rows: int | None = None) -> None:
    """Refuse a table that is too large, even if only its first `rows` rows are taken."""
    rows_taken = min(height, rows) if rows else height
    if rows_taken > max_rows(width):
        raise InputError(
            f"{label} is too large: the limits are {MAX_ROWS:,} rows and {MAX_VALUES:,} values; "
            f"set rows to at most {max_rows(width):,}"
        )


def check_nodes(label: str, nodes: int) -> None:
    """Refuse a graph that is empty or too large."""
    if not 1 <= nodes <= MAX_ROWS:
        raise InputError(
            f"{label} has {nodes:,} nodes; give a graph of 1 to {MAX_ROWS:,}, "
            "or correct the count if it is wrong"
        )
