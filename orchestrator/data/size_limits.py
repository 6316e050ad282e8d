"""How large a table or graph, and a value in it, may be."""

from orchestrator.errors import InputError

MAX_ROWS = 5_000_000
MAX_VALUES = 200_000_000
MAX_SPARSE_COLUMNS = 20_000
MAX_MAGNITUDE = 1e150


def most_rows(width: int) -> int:
    return min(MAX_ROWS, MAX_VALUES // max(width, 1))


def check_size(label: str, height: int, width: int, rows: int | None) -> None:
    """Refuse a table of which too much would be taken."""
    if min(height, rows or height) > most_rows(width):
        raise InputError(
            f"{label} is too large: the limits are {MAX_ROWS:,} rows and {MAX_VALUES:,} values; "
            f"set rows to at most {most_rows(width):,}"
        )


def check_nodes(label: str, nodes: int) -> None:
    if not 1 <= nodes <= MAX_ROWS:
        raise InputError(
            f"{label} has {nodes:,} nodes; give a graph of 1 to {MAX_ROWS:,}, "
            "or correct the count if it is wrong"
        )
