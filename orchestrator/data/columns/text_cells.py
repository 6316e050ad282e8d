"""Match, sample and count the cells of a column of text."""

import polars as pl

SAMPLE_ROWS = 200
"""About so many cells are examined to tell what a column holds."""


def matches(text: pl.Series, pattern: str) -> pl.Series:
    """Whether each cell as a whole matches the pattern. A null cell does not."""
    return text.str.contains(f"^(?:{pattern})$").fill_null(False)


def mostly_matches(text: pl.Series, pattern: str) -> bool:
    """Whether more than half of the cells match the pattern."""
    return bool(2 * matches(text, pattern).sum() > len(text))


def null_unless_matching(text: pl.Series, pattern: str) -> pl.Series:
    return text.set(~matches(text, pattern), None)


def sample_cells(cells: pl.Series, max_count: int = SAMPLE_ROWS) -> pl.Series:
    """Take evenly spaced cells from those that are not null."""
    filled = cells.drop_nulls()
    return filled.gather_every(1 + len(filled) // max_count)
