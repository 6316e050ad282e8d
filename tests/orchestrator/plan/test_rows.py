"""Properties of whole sweeps, over seeded specs."""

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from tests.orchestrator.in_process import prepare, sweep_here
from tests.orchestrator.plan.plain_sweep import PlainData, plain_row

ALGORITHMS = [
    "meyerson",
    {"name": "scaled-meyerson", "q": 0.3},
    *("predofl", "paired", "follow", "min", "fotakis", "class-meyerson", "jiang", "take-heed"),
]
PREDICTORS = [
    {"name": "alpha", "alpha": 0.3},
    {"name": "gaussian", "std": 0.4},
    {"name": "learned", "warmup": 3},
    {"name": "previous", "batches": 2},
]


def table(seed, count=36):
    rng = np.random.default_rng(seed)
    columns = "x", "y", "px", "py", "qx", "qy", "when"
    more = {"w": rng.uniform(0.3, 3, count), "rent": rng.uniform(0.5, 5, count)}
    return pl.DataFrame({name: rng.uniform(0, 10, count) for name in columns} | more)


def dataset(seed, **changes):
    """Its bits choose its settings, so that a few seeds cover every pair of them."""
    entry = {
        "name": "one",
        "data": table(seed),
        "columns": ["x", "y"],
        "predictions": ["px", "py"],
        "metric": ["euclidean", "manhattan"][seed % 2],
        "facility_cost": [3.1, 7.3][: 1 + seed // 2 % 2],
        "batch_size": [13, 9, 11][seed % 3],
        "history": [1, 0.3, 2, 0][seed % 4],
        "order": ["given", "shuffled", "sorted"],
        "sort_by": "when",
    }
    entry |= {"weight": "w"} if seed % 3 else {}
    sites = table(seed + 100, 12).select("x", "y", "rent")
    return entry | ({"sites": sites, "site_cost": "rent"} if seed >= 4 else {}) | changes


def spec_of(*datasets, **changes):
    has_history = any(each["history"] for each in datasets)
    return {
        "seeds": [0, 5],
        "protocols": ["batch", "stream"],
        "algorithms": ALGORITHMS,
        "predictors": PREDICTORS[: 3 + has_history],
        "datasets": list(datasets),
    } | changes


@pytest.mark.parametrize("seed", range(8))
def test_rows_equal_those_of_a_plain_uncached_script(seed, tmp_path):
    results, data = sweep_here(spec_of(dataset(seed)), tmp_path), PlainData(dataset(seed))
    assert results.manifest["complete"]
    shuffled = results.runs.sample(fraction=1, shuffle=True, seed=seed)
    kinds = "algorithm", "predictor", "order", "protocol"
    covering = pl.any_horizontal(
        pl.struct(a, b).is_first_distinct() for a, b in [kinds[:2], kinds[1:3], kinds[1::2]]
    )
    for cell in shuffled.filter(covering).iter_rows(named=True):
        batches = results.optima.drop_nulls("batch").filter(
            pl.col("seed").fill_null(cell["seed"]) == cell["seed"],
            facility_cost=cell["facility_cost"],
            order=cell["order"],
        )
        expected = plain_row(data, cell, batches.sort("batch")["centers"].to_list())
        assert {name: cell[name] for name in expected} == pytest.approx(expected, rel=1e-6), cell


CHANGES = {
    "predictions": {"predictions": ["qx", "qy"]},
    "metric": {"metric": "euclidean"},
    "weights": {"weight": "rent"},
    "sites": {"sites": table(7, 12).select("x", "y", "rent")},
    "site costs": {"sites": dataset(5)["sites"].with_columns(pl.col("rent").reverse())},
    "order": {"sort_by": "qx"},
    "coordinates": {"data": table(5).with_columns(y="qy")},
    "one value": {"data": table(5).with_columns(table(5)["x"].scatter(20, 1.0))},
    "facility cost": {"facility_cost": 3.2},
    "batch size": {"batch_size": 12},
    "history": {"history": 2},
    "rows": {"rows": 35},
    "scale": {"standardize": True},
}
FEW = {"algorithms": ["meyerson", "predofl"], "seeds": 1}


def test_a_data_set_swept_with_its_near_twins_equals_it_swept_alone(tmp_path):
    twins = [dataset(5, name=name, order="sorted", **change) for name, change in CHANGES.items()]
    twins.append(dataset(5, order="sorted"))
    together = sweep_here(spec_of(*twins, **FEW), tmp_path / "all").runs
    for twin in twins:
        sweep_here(spec_of(dataset(0, order="sorted"), **FEW, predictors=[]), tmp_path / "other")
        alone = sweep_here(spec_of(twin, **FEW), tmp_path / twin["name"]).runs
        assert_frame_equal(together.filter(dataset=twin["name"]), alone, check_exact=True)
    own = together.filter(predictor="own", protocol="batch")
    assert own.select("cost", "eta_1").n_unique() == len(twins)


def keys(spec, out, **options):
    """Of the cells and of the optima, as if every batch had the same centers."""
    plan = prepare(spec, out, **options).plan
    cells = plan.grid.cells({key: {"centers": [0]} for key in plan.solves})
    return set(cells.select("setting_key", "predictor_key", "seed", "algorithm_key").rows()), set(
        plan.solves
    )


@pytest.mark.parametrize("change", CHANGES)
def test_changing_one_setting_of_a_data_set_changes_every_cells_key(change, tmp_path):
    before, after = (keys(spec_of(dataset(5, **c)), tmp_path) for c in ({}, CHANGES[change]))
    assert before[0].isdisjoint(after[0])
    assert (before[1] == after[1]) == (change == "predictions")


def test_every_cell_has_a_key_of_its_own_and_names_are_no_part_of_it(tmp_path):
    algorithms = [
        {"name": "scaled-meyerson", "q": [0.5, 0.25]},
        {
            "name": "mix",
            "gamma": [2, 3],
            "sides": ["predofl", {"name": "scaled-meyerson", "q": [1, 2]}],
        },
        *(
            {"name": "min", "sides": sides}
            for sides in (["predofl", "paired"], ["paired", "predofl"])
        ),
    ]
    predictors = [{"name": "gaussian", "alpha": [0.1, 0.2], "std": [0.1, 0.2]}, "alpha", "reflect"]
    spec = spec_of(dataset(2, batch_size=5), algorithms=algorithms, predictors=predictors)
    cells, optima = keys(spec, tmp_path)
    assert len(cells) == (2 + 6 * 7) * 2 * 3 * 2 * 2  # Contenders, f, orders, protocols, seeds.
    assert cells.isdisjoint(
        keys(spec | {"datasets": dataset(2, batch_size=5, history=3)}, tmp_path)[0]
    )
    renamed = dataset(2, batch_size=5, name="other", columns=["a", "b"])
    renamed["data"] = renamed["data"].rename({"x": "a", "y": "b"})
    assert keys(spec | {"datasets": [renamed]}, tmp_path) == (cells, optima)
    assert optima.isdisjoint(keys(spec, tmp_path, solver="auto")[1])


def test_other_centers_are_other_cells(tmp_path):
    plan = prepare(spec_of(dataset(0)), tmp_path).plan
    one, other = ({key: {"centers": [row]} for key in plan.solves} for row in (0, 1))
    data, setting = plan.scenario(0, one)
    assert setting.key(data) == plan.grid.scenarios[0].full_key(one)
    assert setting.key(data) != plan.grid.scenarios[0].full_key(other)
