"""What reading the setting `existing` takes in every space, beyond what reading sites does."""

from dataclasses import replace

import numpy as np
import polars as pl

from algorithms.arrays import Floats, as_comparable_rows
from orchestrator.data.columns.axis_names import axis
from orchestrator.data.columns.column_names import is_named, normalize_name
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings
from orchestrator.data.text.table_start import NO_HEADER
from orchestrator.errors import InputError

AMOUNT_MEANINGS = "capacity", "site_cost", "weight"
ID_MEANINGS = "own id", "node", "site", "place"


def distinct_locations(locations: Floats) -> Floats:
    """Each location once, in the order in which they first appear."""
    locations = locations + 0.0  # This turns -0.0 into 0.0, whose bytes differ.
    _, first_indices = np.unique(as_comparable_rows(locations), return_index=True)
    return np.ascontiguousarray(locations[np.sort(first_indices)])


def amount_columns(table: Table, settings: DataSettings) -> list[int]:
    """The columns of capacities, costs and the like, which do not say where a facility is."""
    cost_name = normalize_name(settings.site_cost) if isinstance(settings.site_cost, str) else None
    return [
        column
        for column, name in enumerate(table.names or [])
        if normalize_name(name) == cost_name
        or any(is_named(name, meaning) for meaning in AMOUNT_MEANINGS)
    ]


def with_checked_header(table: Table, ids: pl.Series) -> Table:
    """Check the header of a file of ids against the ids that the graph or cost matrix has.

    Where the ids are words, the file alone does not show whether its first line is one of them.
    """
    if table.names:
        _refuse_id_as_heading(table.label, table.names, ids)
        return table

    first_row = [str(cells[0] or "").strip() for cells in table.cells]
    has_heading = any(is_named(cell, "site") or cell.lower() == "existing" for cell in first_row)
    if table.height == 1 or not has_heading or ids.is_in(first_row).any():
        return table
    remarks = tuple(remark for remark in table.remarks if remark != NO_HEADER)
    return replace(table.take_rows(np.arange(1, table.height)), names=first_row, remarks=remarks)


def _refuse_id_as_heading(label: str, names: list[str], ids: pl.Series) -> None:
    """Refuse a header that may be a facility's row, since that facility would be lost."""
    for name in names:
        if name not in ids:
            continue
        if len(names) == 1:
            remedy = "start the file with the heading id"
        elif axis(name) or any(is_named(name, meaning) for meaning in ID_MEANINGS):
            continue
        else:
            remedy = "give only the facilities, in one column under the heading id"
        raise InputError(f"{label}: {name} may be a heading or a facility; {remedy}")
