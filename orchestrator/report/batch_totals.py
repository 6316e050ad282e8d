"""Add up the rows of the table `batches` a piece at a time, since it may not fit in memory."""

from collections.abc import Callable, Iterator

import polars as pl

from orchestrator.console import notice
from orchestrator.report.sweep_view import SweepView
from orchestrator.store.batches_file import NoBatches

ROWS_PER_PIECE = 200_000


def batch_totals(
    view: SweepView, terms_of: Callable[[pl.DataFrame], pl.DataFrame], group_by: list[str]
) -> pl.DataFrame | None:
    """Add up, in each group, the terms that a function makes of the rows of `batches`.

    `terms_of` gets rows with the view's `cell_columns`, `seed`, `batch`, `cost` and `lower_bound`.
    It returns the columns `group_by` and those to add up. The result is None if the sweep has no
    such table, or, with a notice, if the table is lost.
    """
    if not view.reader.has_batches:
        return None

    def add_up(terms: pl.DataFrame) -> pl.DataFrame:
        # Sorting makes the last digits the same however polars orders the rows.
        return terms.group_by(group_by).agg(pl.all().sort().sum())

    try:
        return add_up(pl.concat([add_up(terms_of(piece)) for piece in _pieces(view)]))
    except NoBatches as error:
        notice(f"Results by batch are left out: {error}.")
        return None


def _pieces(view: SweepView) -> Iterator[pl.DataFrame]:
    columns = [*view.cell_columns, "seed", "batch", "cost", "lower_bound"]
    # Where a run has a single batch, the view's `runs` has it once for both protocols.
    single_batch_datasets = [name for name, info in view.datasets.items() if info.batches == 1]
    is_single_batch = pl.col("dataset").is_in(single_batch_datasets)
    single_batches = view.runs.filter(is_single_batch).with_columns(batch=pl.lit(0, pl.Int64))
    yield single_batches.select(columns)

    with view.reader.scan_batches() as stored:
        # A parameter called `batch` is stored with its prefix.
        batches = view.with_view_names(stored, not_parameters=["batch"]).select(columns)
        row_count = stored.select(pl.len()).collect().item()
        for first_row in range(0, row_count, ROWS_PER_PIECE):
            piece = view.as_cells(batches.slice(first_row, ROWS_PER_PIECE)).collect()
            yield piece.filter(~is_single_batch)
