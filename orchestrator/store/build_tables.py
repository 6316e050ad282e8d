"""The tables that users read: exactly the grid's cells, as far as the cache has them."""

import polars as pl

from orchestrator.store.cache import Cache
from orchestrator.store.columns import BOUNDS, CELL_KEY, MEASURES, OPTIMUM, SETTING
from orchestrator.store.grid import Grid, Labels, Optima, ScenarioEntry
from orchestrator.store.summary_table import summarise
from orchestrator.work.recording_job import SCHEMAS as RECORDINGS

NAMES = ["runs", "optima", "summary", *RECORDINGS]
CHOICE = {"algorithm": "String", "sides": "String", "predictor": "String"}


def build_tables(grid: Grid, cache: Cache) -> dict[str, pl.DataFrame]:
    optima = cache.optima()
    runs = _runs(grid, optima, cache.rows("cells"))
    tables = {
        "runs": runs,
        "optima": _optima(grid, cache.rows("optima")),
        "summary": summarise(runs),
    }
    return tables | {name: _recording(grid, optima, name, cache.rows(name)) for name in RECORDINGS}


def _runs(grid: Grid, optima: Optima, measured: pl.DataFrame) -> pl.DataFrame:
    scenarios = [
        scenario.labels | _totals(scenario, optima) | {"_setting": index}
        for index, scenario in enumerate(grid.scenarios)
        if all(key in optima for key in scenario.batches + scenario.bounds)
    ]
    sums = [*BOUNDS, "reference_cost", "reference_opening_cost", "total_weight"]
    totals = dict.fromkeys(sums, "Float64") | {"reference_facilities": "Int64"}
    others = grid.parameters | {"_setting": "UInt32"}
    choices = CHOICE | grid.parameters
    algorithms = _frame([entry.labels for entry in grid.algorithms], choices)
    predictors = _frame([{}, *(entry.labels for entry in grid.predictors)], choices)
    # A cache that was written without this column has one cost for all facilities.
    opening = pl.col("opening_cost").fill_null(pl.col("facility_cost") * pl.col("facilities"))
    cost = opening + pl.col("assignment_cost")
    labels = [
        "dataset",
        "protocol",
        "facility_cost",
        *choices,
        "order",
        "tree_alpha",
        "tree_beta",
        "n",
    ]
    return (
        grid.cells(optima)
        .join(measured, on=CELL_KEY)
        .join(_frame(scenarios, SETTING | totals | others), on="_setting")
        .with_columns(
            *(
                pl.coalesce(
                    pl.lit(algorithms[name]).gather("_algorithm"),
                    pl.lit(predictors[name]).gather(pl.col("_predictor") + 1),
                    *[pl.col(name)] * (name in grid.parameters),
                ).alias(name)
                for name in choices
            ),
            opening_cost=opening,
            cost=cost,
            ratio=(cost / pl.col("lower_bound")).fill_nan(1),
            ratio_to_reference=(cost / pl.col("reference_cost")).fill_nan(1),
        )
        .select(*labels, "seed", *MEASURES)
        .sort(*labels, "seed")
    )


def _totals(scenario: ScenarioEntry, optima: Optima) -> Labels:
    served, cost = [optima[key] for key in scenario.batches[scenario.history :]], "opening_cost"
    unit, weight = scenario.labels["facility_cost"], scenario.total_weight
    return {bound: sum(optima[key][bound] for key in scenario.bounds) for bound in BOUNDS} | {
        "reference_cost": sum(batch["reference_cost"] for batch in served),
        "reference_facilities": sum(len(batch["centers"]) for batch in served),
        "reference_opening_cost": sum(
            unit * len(batch["centers"]) if batch[cost] is None else batch[cost] for batch in served
        ),
        "total_weight": float(scenario.labels["n"]) if weight is None else weight,
    }


def _optima(grid: Grid, solved: pl.DataFrame) -> pl.DataFrame:
    used = {name for entry in grid.optima for name in entry.labels}
    own = {name: kind for name, kind in grid.parameters.items() if name in used}
    rows = [entry.labels | {"key": entry.key} for entry in grid.optima]
    listed = _frame(rows, OPTIMUM | own | {"key": "String"})
    first, last = (
        ["dataset", "facility_cost", "batch", "n"],
        ["order", "seed", "tree_alpha", "tree_beta", "anywhere_cost", *own],
    )
    values = ["lower_bound", "reference_cost", "upper_bound", "centers", "solver", "seconds"]
    return listed.join(solved, on="key", maintain_order="left").select(*first, *values, *last)


def _recording(grid: Grid, optima: Optima, name: str, recorded: pl.DataFrame) -> pl.DataFrame:
    listed = [
        grid.labels(e.scenario, e.predictor, e.seed, e.algorithm)
        | {"key": grid.recording_key(e, optima)}
        for e in grid.recordings
        if e.table == name
    ]
    columns = SETTING | CHOICE | grid.parameters | {"seed": "Int64", "key": "String"}
    # A parameter with the name of one of the exhibit's own columns gives way to it.
    cells = _frame(listed, columns).drop(set(recorded.columns) - {"key"}, strict=False)
    return cells.join(recorded, on="key", maintain_order="left_right").drop("key", "row")


def _frame(rows: list[Labels], columns: dict[str, str]) -> pl.DataFrame:
    """With every column typed, since one that is all null would otherwise have no type."""
    return pl.DataFrame(
        [
            pl.Series(name, [row.get(name) for row in rows], getattr(pl, kind))
            for name, kind in columns.items()
        ]
    )
