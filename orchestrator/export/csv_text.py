"""Write a data frame as CSV that is safe to open in a spreadsheet."""

import json

import polars as pl

FORMULA_START = r"^([=+\-@\t\r])"
"""A spreadsheet runs a cell as a formula if it begins with one of these characters."""


def csv_table(frame: pl.DataFrame) -> str:
    """Write CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    frame = frame.with_columns(pl.col(pl.String).str.replace(FORMULA_START, "'$1"))
    frame = frame.with_columns(_as_json(series) for series in frame if series.dtype.is_nested())
    names = pl.Series(frame.columns, dtype=pl.String)
    frame.columns = names.str.replace(FORMULA_START, "'$1").to_list()
    return frame.write_csv().removesuffix("\n")


def _as_json(series: pl.Series) -> pl.Series:
    """Turn a column of lists or records, which CSV cannot hold, into JSON text."""
    texts = [
        None if value is None else json.dumps(value, default=str) for value in series.to_list()
    ]
    return pl.Series(series.name, texts, pl.String)
