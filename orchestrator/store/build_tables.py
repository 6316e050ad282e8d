"""Build the tables that users read, by joining the grid's labels with the cache's results.

The tables hold exactly the grid's cells, optima and traces, as far as the cache has them.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import polars as pl

from orchestrator.store.batches_table import BatchesTable
from orchestrator.store.cache import CACHE_ROW, Cache, PartLost
from orchestrator.store.columns import (
    BATCH_COSTS,
    BOUNDS,
    CELL_KEY,
    MEASURES,
    OPTIMUM_LABELS,
    SCENARIO_LABELS,
    VARIANT_LABELS,
)
from orchestrator.store.grid import Grid, Labels, Optima, ScenarioEntry
from orchestrator.store.summary_table import summarise
from orchestrator.work import trace_job

SCENARIO_TOTALS = {
    "lower_bound": "Float64",
    "upper_bound": "Float64",
    "reference_cost": "Float64",
    "reference_opening_cost": "Float64",
    "total_weight": "Float64",
    "reference_facilities": "Int64",
}
"""The columns of `runs` that add up a scenario's optima or demands."""

SERIES_ID = ["_scenario", "_algorithm", "_predictor"]
"""The cells that share these indices in the grid form a series, and differ only in their seeds."""


class BuiltTables(NamedTuple):
    frames: dict[str, pl.DataFrame]
    batches: BatchesTable | None
    """The table that is too large for a frame, or None if the cache is of a release without it."""


def build_tables(grid: Grid, cache: Cache) -> BuiltTables:
    while True:
        try:
            return _build_tables(grid, cache)
        except PartLost:
            cache.load()


def _build_tables(grid: Grid, cache: Cache) -> BuiltTables:
    optima = cache.optima()
    sources = ["_scenario", CACHE_ROW]
    runs = _runs(grid, optima, cache.numbered_rows("cells"), extra_columns=sources)
    batches = BatchesTable.from_cache(grid, optima, runs.drop(MEASURES), cache)
    runs = runs.drop(sources)
    tables = {
        "runs": runs,
        "optima": _optima_table(grid, cache.rows("optima")),
        "summary": summarise(runs),
    }
    for name in trace_job.SCHEMAS:
        tables[name] = _traces_table(grid, optima, name, cache.rows(name))
    return BuiltTables(tables, batches)


def runs_table(grid: Grid, optima: Optima, cached_cells: pl.DataFrame) -> pl.DataFrame:
    return _runs(grid, optima, cached_cells.drop(BATCH_COSTS, strict=False), extra_columns=[])


def _runs(
    grid: Grid, optima: Optima, cached_cells: pl.DataFrame, extra_columns: list[str]
) -> pl.DataFrame:
    # Where the cache has no `opening_cost`, all facilities have the same cost.
    opening_cost = pl.col("opening_cost").fill_null(pl.col("facility_cost") * pl.col("facilities"))
    cost = opening_cost + pl.col("assignment_cost")
    labels = [
        "dataset",
        "protocol",
        "facility_cost",
        *VARIANT_LABELS,
        *grid.parameter_types,
        "order",
        grid.horizon_column,
        "tree_alpha",
        "tree_beta",
        "n",
    ]
    # The rows are joined and sorted while they are narrow, since each step copies all of them.
    cached_keys = cached_cells.select(CELL_KEY).with_row_index("_cached")
    cells = grid.cells(optima).join(cached_keys, on=CELL_KEY).select(*SERIES_ID, "seed", "_cached")
    series = _sorted_series(grid, optima, cells, labels)
    order = series.select(*SERIES_ID, "_rank").with_row_index("_series")
    cells = cells.join(order, on=SERIES_ID).sort("_rank", "seed")

    labelled = series.select("_scenario", *labels, *SCENARIO_TOTALS)[cells["_series"]]
    measured = cached_cells.drop("setting_key", "predictor_key", "algorithm_key")[cells["_cached"]]
    return (
        labelled.hstack(measured)
        .with_columns(
            opening_cost=opening_cost,
            cost=cost,
            ratio=(cost / pl.col("lower_bound")).fill_nan(1),
            ratio_to_reference=(cost / pl.col("reference_cost")).fill_nan(1),
        )
        .select(*labels, "seed", *MEASURES, *extra_columns)
    )


def _sorted_series(
    grid: Grid, optima: Optima, cells: pl.DataFrame, labels: list[str]
) -> pl.DataFrame:
    """Return the labels and totals of each series of cells, and its `_rank` by those labels.

    The scenarios of a shuffled order have equal labels, and so their series share a rank.
    """
    differs_from_last = [pl.nth(i).ne_missing(pl.nth(i).shift()) for i in range(len(labels))]
    series = (
        cells.select(SERIES_ID)
        .unique()
        .join(_solved_scenarios(grid, optima), on="_scenario")
        .with_columns(_variant_columns(grid))
        .sort(labels)
    )
    ranks = series.select(labels).select(_rank=pl.any_horizontal(differs_from_last).cum_sum())
    return series.hstack(ranks)


def _solved_scenarios(grid: Grid, optima: Optima) -> pl.DataFrame:
    """Return the labels, totals and index of each scenario whose optima are all solved."""
    rows = [
        scenario.labels
        | _scenario_totals(scenario, optima)
        | {grid.horizon_column: scenario.horizon, "_scenario": index}
        for index, scenario in enumerate(grid.scenarios)
        if all(key in optima for key in scenario.batches + scenario.bound_keys)
    ]
    types = SCENARIO_LABELS | SCENARIO_TOTALS | grid.parameter_types
    types |= {grid.horizon_column: "String", "_scenario": "UInt32"}
    return _typed_frame(rows, types)


def _scenario_totals(scenario: ScenarioEntry, optima: Optima) -> dict[str, float]:
    totals = {bound: sum(optima[key][bound] for key in scenario.bound_keys) for bound in BOUNDS}
    served_batches = [optima[key] for key in scenario.batches[scenario.history_count :]]
    facility_cost = scenario.labels["facility_cost"]
    total_weight = scenario.total_weight
    if total_weight is None:
        total_weight = float(scenario.labels["n"])
    return totals | {
        "reference_cost": sum(batch["reference_cost"] for batch in served_batches),
        "reference_facilities": sum(len(batch["centers"]) for batch in served_batches),
        "reference_opening_cost": sum(
            _opening_cost(batch, facility_cost) for batch in served_batches
        ),
        "total_weight": total_weight,
    }


def _opening_cost(optimum: Mapping[str, Any], facility_cost: float) -> float:
    if optimum["opening_cost"] is None:
        return facility_cost * len(optimum["centers"])
    return optimum["opening_cost"]


def _variant_columns(grid: Grid) -> list[pl.Expr]:
    """Return expressions for the names and parameters of each cell's variants."""
    types = VARIANT_LABELS | grid.parameter_types
    algorithms = _typed_frame([entry.labels for entry in grid.algorithms], types)
    # The empty first row is for NO_PREDICTOR, which is -1.
    predictors = _typed_frame([{}, *(entry.labels for entry in grid.predictors)], types)
    columns = []
    for name in types:
        candidates = [
            pl.lit(algorithms[name]).gather("_algorithm"),
            pl.lit(predictors[name]).gather(pl.col("_predictor") + 1),
        ]
        if name in grid.parameter_types:
            candidates.append(pl.col(name))  # A generator's parameter comes with the scenario.
        columns.append(pl.coalesce(candidates).alias(name))
    return columns


def _optima_table(grid: Grid, cached_optima: pl.DataFrame) -> pl.DataFrame:
    label_names = {name for entry in grid.optima for name in entry.labels}
    label_names -= set(OPTIMUM_LABELS)  # An algorithm's parameter may be called `batch` too.
    generator_parameters = {
        name: type_name for name, type_name in grid.parameter_types.items() if name in label_names
    }
    rows = [entry.labels | {"key": entry.key} for entry in grid.optima]
    labels = _typed_frame(rows, OPTIMUM_LABELS | generator_parameters | {"key": "String"})
    return labels.join(cached_optima, on="key", maintain_order="left").select(
        "dataset",
        "facility_cost",
        "batch",
        "n",
        "lower_bound",
        "reference_cost",
        "upper_bound",
        "centers",
        "solver",
        "seconds",
        "order",
        "seed",
        "tree_alpha",
        "tree_beta",
        "anywhere_cost",
        *generator_parameters,
    )


def _traces_table(
    grid: Grid, optima: Optima, table: str, cached_rows: pl.DataFrame
) -> pl.DataFrame:
    rows = []
    for entry in grid.traces:
        if entry.table == table:
            cell_labels = grid.labels(entry.scenario, entry.predictor, entry.seed, entry.algorithm)
            rows.append(cell_labels | {"key": grid.trace_key(entry, optima)})
    types = SCENARIO_LABELS | VARIANT_LABELS | grid.parameter_types
    types |= {grid.horizon_column: "String", "seed": "Int64", "key": "String"}
    # A parameter is dropped if the trace has a column of the same name.
    labels = _typed_frame(rows, types).drop(set(cached_rows.columns) - {"key"}, strict=False)
    return labels.join(cached_rows, on="key", maintain_order="left_right").drop("key", "row")


def _typed_frame(rows: list[Labels], types: dict[str, str]) -> pl.DataFrame:
    """Make a frame with the given columns and types. Polars cannot infer an all-null column's."""
    columns = []
    for name, type_name in types.items():
        values = [row.get(name) for row in rows]
        columns.append(pl.Series(name, values, getattr(pl, type_name)))
    return pl.DataFrame(columns)
