"""Latitudes and longitudes whose compass letters stand in the next column, as GPS logs have it."""

from dataclasses import replace

import numpy as np
import polars as pl

from orchestrator.data.columns.axis_names import compass
from orchestrator.data.columns.parse_numbers import Values
from orchestrator.data.parsed.table import Table

LETTERS = {"latitude": ["N", "S"], "longitude": ["E", "W"]}


def with_hemispheres(table: Table, decimal: str | None) -> Table:
    """Both must have letters, since one such column may be a direction of travel."""
    lettered = {
        column: LETTERS[which]
        for column, beside in enumerate(table.cells[1:])
        if beside.dtype == pl.String
        and (which := compass(table.name(column)))
        and 2 * beside.str.strip_chars().is_in(LETTERS[which]).sum() > table.height
    }
    if len({north_or_east for north_or_east, _ in lettered.values()}) < 2:
        return table
    values, cells = Values(table, decimal), [*table.cells]
    for column, (plus, minus) in lettered.items():
        letters, numbers = table.cells[column + 1].str.strip_chars().to_numpy(), values[column]
        signed = np.select([letters == plus, letters == minus], [numbers, -abs(numbers)], np.nan)
        cells[column] = pl.Series(signed)
    return replace(table, cells=cells).remarking("signs from the compass letters beside them")
