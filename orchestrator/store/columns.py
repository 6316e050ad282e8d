"""The names and types of the tables' columns. A type is given by its name in polars."""

from collections.abc import Iterable

POLARS_TYPE_NAMES = {bool: "Boolean", int: "Int64", float: "Float64", str: "String"}

INSTANCE_LABELS = {
    "dataset": "String",
    "facility_cost": "Float64",
    "order": "String",
    "tree_alpha": "Float64",
    "tree_beta": "Float64",
    "n": "Int64",
}
SCENARIO_LABELS = INSTANCE_LABELS | {"protocol": "String"}
"""The columns that say which scenario a row belongs to."""

OPTIMUM_LABELS = INSTANCE_LABELS | {"batch": "Int64", "seed": "Int64"}
VARIANT_LABELS = {"algorithm": "String", "sides": "String", "predictor": "String"}

BOUNDS = ["lower_bound", "upper_bound"]
MEASURES = [
    "facilities",
    "opening_cost",
    "assignment_cost",
    "cost",
    *BOUNDS,
    "reference_cost",
    "ratio",
    "ratio_to_reference",
    "eta_1",
    "eta_inf",
    "reference_facilities",
    "reference_opening_cost",
    "total_weight",
    "better_side_cost",
]
"""The columns of `runs` that hold results, and that `summary` averages over the seeds."""

MEASURES_WITH_INTERVALS = ["ratio", "ratio_to_reference", "cost"]

CELL_KEY = ["setting_key", "predictor_key", "seed", "algorithm_key"]
"""The columns that identify a cell in the cache. `setting_key` is the key of its scenario."""

BATCH_COSTS = "batch_costs"
"""The column of the cache's cells that lists a cell's cost on each of its instances."""

STORED_PARAMETER_PREFIX = "parameter "
"""In `batches`, a parameter called `batch` gets this prefix, since the table has such a column."""

RESERVED_NAMES = {
    *SCENARIO_LABELS,
    *VARIANT_LABELS,
    *MEASURES,
    *CELL_KEY,
    *(f"{measure}_low" for measure in MEASURES_WITH_INTERVALS),
    *(f"{measure}_high" for measure in MEASURES_WITH_INTERVALS),
    "name",
    "seeds",
}
"""The names that no parameter may have, since each parameter becomes a column."""

RESERVED_IN_OPTIMA = {"batch", "centers", "solver", "seconds", "anywhere_cost", "key", "caveat"}
"""More names that a generator's parameters may not have, since they are columns of `optima` too."""


def horizon_column(parameters: Iterable[str]) -> str:
    """Name the column of the setting `horizon`. A parameter of that name keeps its own column."""
    taken = {name.lower() for name in parameters}
    name = "horizon"
    while name in taken:
        name += "_setting"
    return name
