"""Sign latitudes and longitudes whose compass letters stand in the next column, as in GPS logs."""

from dataclasses import replace

import numpy as np
import polars as pl

from orchestrator.data.columns.axis_names import LATITUDE_LONGITUDE, geographic_axis
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.parsed.table import Table

HEMISPHERE_LETTERS = {"latitude": ["N", "S"], "longitude": ["E", "W"]}
"""The letters of each axis, with the positive one first."""


def apply_hemisphere_letters(table: Table, decimal: str | None) -> Table:
    """Give each latitude and longitude the sign of the letter beside it.

    Both axes must have letters, since a single such column may be a direction of travel.
    """
    axes = _axes_followed_by_letters(table)
    if set(axes.values()) != set(LATITUDE_LONGITUDE):
        return table
    values = ParsedColumns(table, decimal)
    cells = list(table.cells)
    for column, axis_name in axes.items():
        positive, negative = HEMISPHERE_LETTERS[axis_name]
        letters = table.cells[column + 1].str.strip_chars().to_numpy()
        numbers = values[column]
        signed = np.select(
            [letters == positive, letters == negative], [numbers, -abs(numbers)], default=np.nan
        )
        cells[column] = pl.Series(signed)
    return replace(table, cells=cells).with_remarks("signs from the compass letters beside them")


def _axes_followed_by_letters(table: Table) -> dict[int, str]:
    """The axis of each latitude or longitude column whose next column mostly holds its letters."""
    axes = {}
    for column in range(len(table.cells) - 1):
        next_cells = table.cells[column + 1]
        if next_cells.dtype != pl.String:
            continue
        if axis_name := geographic_axis(table.name(column)):
            is_letter = next_cells.str.strip_chars().is_in(HEMISPHERE_LETTERS[axis_name])
            if 2 * is_letter.sum() > table.height:
                axes[column] = axis_name
    return axes
