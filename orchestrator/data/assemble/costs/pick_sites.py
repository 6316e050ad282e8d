"""Find the sites of a cost matrix that `existing` and `predictions` give, by number or label."""

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.data.assemble.context import AssemblyContext, counted_in_role, print_remarks
from orchestrator.data.assemble.existing import (
    amount_columns,
    distinct_locations,
    with_checked_header,
)
from orchestrator.data.columns.column_names import columns_named
from orchestrator.data.columns.find_columns import list_names
from orchestrator.data.columns.id_lists import indices_among, row_as_column
from orchestrator.data.columns.parse_numbers import ParsedColumns
from orchestrator.data.columns.row_checks import Check, valid_rows
from orchestrator.data.columns.weights_and_costs import read_listed_values
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.parsed.network import normalize_ids
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError


def pick_existing(matrix: Matrix, context: AssemblyContext) -> Floats | None:
    """The location of each existing facility, or None if there is none."""
    settings = context.settings
    if settings.existing is None:
        return None
    is_file = isinstance(settings.existing, str)
    table = context.read_table("existing", "graph")  # Ids are read as those of a graph are.
    if is_file:
        table = with_checked_header(table, _labels(matrix))
    table, column = _find_site_column(matrix, table, settings)
    locations, reading = _find_sites(matrix, table, column, prefer_labels=is_file)
    existing = distinct_locations(locations)
    size = counted_in_role(len(existing), "existing")
    source = f"the sites' {reading} from {table.name(column)}"
    print_remarks(table.label, [size, source, *table.remarks])
    return existing


def pick_predictions(matrix: Matrix, settings: DataSettings) -> Floats | None:
    """The location of the site that is predicted for each client that `rows` takes, or None."""
    if settings.predictions is None:
        return None
    client_count = matrix.costs.shape[1]
    count = min(settings.rows or client_count, client_count)
    labels = None if matrix.client_labels is None else matrix.client_labels[:count]
    table = read_listed_values(
        settings.predictions, count, "predictions", labels, allow_more=count < client_count
    )
    locations, _ = _find_sites(matrix, table, 0, prefer_labels=False)
    return locations


def _find_site_column(matrix: Matrix, table: Table, settings: DataSettings) -> tuple[Table, int]:
    """Return the table and its column of sites. A file of one line is a list of them."""
    values = ParsedColumns(table, None)
    filled = [column for column in range(len(table.cells)) if values.kind(column) != "empty"]
    is_file = isinstance(settings.existing, str)
    if is_file and table.height == 1 and table.names is None and len(filled) > 1:
        return row_as_column(table, filled), 0

    amounts = amount_columns(table, settings)
    columns = [column for column in filled if column not in amounts]
    with_labels = [
        column
        for column in columns
        if values.kind(column) == "text" and _by_label(matrix, values.ids(column)).count()
    ]
    for candidates in (
        with_labels,
        columns_named(table, columns, "site"),
        columns_named(table, columns, "own id"),
        [column for column in columns if column in table.non_index_columns],
    ):
        if len(candidates) == 1:
            return table, candidates[0]
    raise InputError(
        f"{table.label}: cannot tell which of {list_names(table, range(len(table.cells)))} "
        "holds the sites of the existing facilities; call that column site"
    )


def _find_sites(
    matrix: Matrix, table: Table, column: int, *, prefer_labels: bool
) -> tuple[Floats, str]:
    """Return the location of each row's site, and whether they were "labels" or "numbers".

    A column holds all labels or all numbers. If both readings fit and differ, text holds labels.
    Integers are then refused, unless `prefer_labels`.
    """
    cells = ParsedColumns(table, None).ids(column)
    site_count = len(matrix.costs)
    numbers = pl.int_range(site_count, eager=True).cast(pl.String)
    by_number = indices_among(normalize_ids(cells), numbers)
    by_label = _by_label(matrix, cells)

    both_fit = not by_label.has_nulls() and not by_number.has_nulls()
    is_ambiguous = both_fit and cells.dtype.is_numeric() and not prefer_labels
    if is_ambiguous and (by_label != by_number).any():
        cell = normalize_ids(cells).filter(by_label != by_number)[0]
        raise InputError(
            f"{table.label}: {cell} is the number of one site of {matrix.label}, from 0, and the "
            f'label of another; give the labels as text, such as "{cell}"'
        )

    are_labels = by_label.count() > 0 and by_label.count() >= by_number.count()
    if are_labels:
        indices = by_label
        message = f"is not the label of exactly one site of {matrix.label}"
    else:
        indices = by_number
        message = f"is no site of {matrix.label}, whose numbers are 0 to {site_count - 1}"
    check = Check(column, indices.to_numpy(), unreadable_message=message)
    valid_rows(table, [check], drop=None)
    return np.array(check.numbers)[:, None], "labels" if are_labels else "numbers"


def _by_label(matrix: Matrix, cells: pl.Series) -> pl.Series:
    """The index of the site that has each cell as its label, as written or else normalized."""
    labels = _labels(matrix)
    as_written = indices_among(cells.cast(pl.String).str.strip_chars(), labels)
    return as_written.fill_null(indices_among(normalize_ids(cells), normalize_ids(labels)))


def _labels(matrix: Matrix) -> pl.Series:
    return pl.Series(dtype=pl.String) if matrix.site_labels is None else matrix.site_labels
