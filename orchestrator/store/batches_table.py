"""Build the table `batches` a piece at a time, since it has many rows for each of `runs`.

The cache has the costs in the order in which they were computed. They are first copied to their
places in a temporary file, which is then the table's column `cost` from top to bottom.
"""

import os
import weakref
from collections.abc import Iterator
from typing import IO, Self

import numpy as np
import polars as pl
import pyarrow.parquet as pq

from orchestrator.store.batches_file import temporary_file
from orchestrator.store.cache import CACHE_ROW, Cache
from orchestrator.store.columns import BATCH_COSTS, STORED_PARAMETER_PREFIX
from orchestrator.store.grid import Grid, Optima

ROWS_PER_PIECE = 100_000
BYTES_PER_COST = 8


class BatchesTable:
    """A row for each cell and served batch, in the order of `runs` and then of the batches."""

    def __init__(
        self, labels: pl.DataFrame, cells: pl.DataFrame, served: pl.DataFrame, costs: IO[bytes]
    ) -> None:
        """`labels` and `cells` have a row for each cell. `from_cache` makes all four arguments."""
        self._labels = labels
        self._cells = cells
        self._served = served
        self._costs = costs
        weakref.finalize(self, costs.close)

    @classmethod
    def from_cache(
        cls, grid: Grid, optima: Optima, runs: pl.DataFrame, cache: Cache
    ) -> Self | None:
        """Collect the costs of some cells, or return None if the cache lacks them.

        `runs` has each cell's labels, `_scenario` and `CACHE_ROW`.
        """
        served = _served_batches(grid, optima)
        batch_counts = pl.Series(
            [len(entry.bound_keys) for entry in grid.scenarios], dtype=pl.Int64
        )
        count = pl.lit(batch_counts).gather("_scenario")
        cells = runs.select("_scenario", CACHE_ROW, count=count, first_row=count.cum_sum() - count)

        has_all_costs = True
        with temporary_file() as costs:
            for part in cache.batch_costs(cells[CACHE_ROW]):
                placed = part.join(cells, on=CACHE_ROW).sort("first_row")
                if placed[BATCH_COSTS].has_nulls():
                    has_all_costs = False
                    break
                _write_in_place(costs, placed)
        if not has_all_costs:
            costs.close()
            return None

        # SQL ignores case, so `Batch` would clash with the table's own column too.
        new_names = {
            name: STORED_PARAMETER_PREFIX + name for name in runs.columns if name.lower() == "batch"
        }
        return cls(runs.drop("_scenario", CACHE_ROW).rename(new_names), cells, served, costs)

    def as_parquet_file(self) -> IO[bytes]:
        """Write the table to a temporary file, which the caller closes."""
        schema = self._piece(first_cell=0, cell_count=0).to_arrow().schema
        # Costs hardly repeat, so a dictionary of them would only take room.
        repeating = [name for name in schema.names if name not in ("cost", "ratio")]
        with (
            temporary_file() as file,
            pq.ParquetWriter(file, schema, compression="zstd", use_dictionary=repeating) as writer,
        ):
            for piece in self._pieces():
                writer.write_table(piece.to_arrow())
        return file

    def _pieces(self) -> Iterator[pl.DataFrame]:
        piece_numbers = self._cells["first_row"] // ROWS_PER_PIECE
        first_cell = 0
        for cell_count in piece_numbers.rle().struct.field("len"):
            yield self._piece(first_cell, cell_count)
            first_cell += cell_count

    def _piece(self, first_cell: int, cell_count: int) -> pl.DataFrame:
        cells = self._cells.slice(first_cell, cell_count).with_row_index("cell", first_cell)
        rows = cells.join(self._served, on="_scenario", maintain_order="left_right")
        first_row = cells["first_row"][0] if cell_count else 0
        raw = os.pread(self._costs.fileno(), len(rows) * BYTES_PER_COST, first_row * BYTES_PER_COST)

        cost = pl.col("cost")
        bound = pl.col("lower_bound")
        ratio_without_bound = pl.when(cost == 0).then(1.0).otherwise(np.inf)
        return (
            self._labels[rows["cell"]]
            .with_columns(
                batch=rows["batch"],
                cost=pl.Series(np.frombuffer(raw, np.float64)),
                lower_bound=rows["lower_bound"],
            )
            .with_columns(
                ratio=pl.when(bound > 0).then(cost / bound).otherwise(ratio_without_bound)
            )
        )


def _served_batches(grid: Grid, optima: Optima) -> pl.DataFrame:
    """Return the number and bound of each solved batch of each scenario. A stream is one batch."""
    rows = [
        (index, batch, optima[key]["lower_bound"])
        for index, scenario in enumerate(grid.scenarios)
        for batch, key in enumerate(scenario.bound_keys, start=scenario.history_count)
        if key in optima
    ]
    schema = {"_scenario": pl.UInt32, "batch": pl.Int64, "lower_bound": pl.Float64}
    return pl.DataFrame(rows, schema, orient="row")


def _write_in_place(costs: IO[bytes], cells: pl.DataFrame) -> None:
    """Write each cell's costs from its `first_row` on. Neighbouring cells share one write."""
    if (cells[BATCH_COSTS].list.len() != cells["count"]).any():
        raise RuntimeError("a cell does not have one cost for each batch of its scenario")
    values = cells[BATCH_COSTS].explode().to_numpy()
    first_row = pl.col("first_row")
    follows_a_gap = first_row.ne_missing((first_row + pl.col("count")).shift())
    stretches = cells.group_by(follows_a_gap.cum_sum().alias("stretch"), maintain_order=True).agg(
        first_row.first(), pl.sum("count")
    )
    written = 0
    for _, row, count in stretches.iter_rows():
        costs.seek(row * BYTES_PER_COST)
        costs.write(values[written : written + count].tobytes())
        written += count
