"""A trace has every decision of its cell, and its files say the same."""

import json

import networkx as nx
import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from typer.testing import CliRunner

import predofl
from orchestrator import InputError, Study, WorkError
from orchestrator.cli.main import app
from tests.orchestrator.in_process import sweep_here
from tests.orchestrator.study.generated_specs import (
    SPACES,
    assert_tables_are_true,
    spec_of,
    world_of,
)

CELL = ["algorithm", "predictor", "seed", "protocol", "order", "alpha"]
SEVERAL = {
    "algorithms": [{"name": "scaled-meyerson", "q": 0.2}, "predofl"],
    "protocols": ["batch", "stream"],
    "datasets": [
        {
            "name": "synthetic",
            "rows": 30,
            "batch_size": 10,
            "facility_cost": [4e5, "half-diameter"],
        },
        {"name": "star", "leaves": 9},
    ],
}
ONE = {"dataset": "synthetic", "protocol": "batch", "facility_cost": 4e5}


def study_of(spec):
    return Study(spec, offline=True, solver="highs")


def trace_of(data, algorithm="meyerson", **settings):
    return study_of({"datasets": {"name": "mine", "data": data} | settings}).trace(algorithm)


@pytest.mark.parametrize("space", SPACES)
@pytest.mark.parametrize("seed", [0, 1, 2, 3])
def test_its_costs_add_up_and_can_be_worked_out_again(space, seed, tmp_path):
    world = world_of(space, seed)
    spec = spec_of(world, seeds=[5])
    results, study = sweep_here(spec, tmp_path), study_of(spec)
    # One cell of every algorithm, of any predictor, protocol and order.
    shuffled = results.runs.sample(fraction=1, shuffle=True, seed=seed)
    for row in shuffled.unique("algorithm", keep="first").to_dicts():
        cell = {name: row[name] for name in CELL}
        trace = study.trace(**cell)
        requests, facilities = trace.requests, trace.facilities
        assert_tables_are_true(world, requests, facilities)

        assert len(requests) == row["n"] == requests["row"].n_unique()
        assert requests["cost"].sum() == pytest.approx(row["cost"], 1e-12)
        assert facilities["cost"].sum() == pytest.approx(row["opening_cost"], 1e-12)
        assert (facilities["time"] >= 0).sum() == row["facilities"]
        assert requests["prediction_error"].max() == row["eta_inf"]
        if row["protocol"] == "batch":
            assert requests["offline_cost"].sum() == pytest.approx(row["reference_cost"])

        batches = results.batches.filter(pl.col(name).eq_missing(cell[name]) for name in CELL)
        by_batch = requests.group_by("batch", maintain_order=True).agg(pl.sum("cost"))
        assert_frame_equal(by_batch, batches.select("batch", "cost"), rel_tol=1e-12)
        existing = facilities.filter(time=-1)
        assert len(existing) == len(world.dataset.get("existing", [])) * len(batches)


def test_a_name_has_the_parameters_of_the_spec_and_a_column_sets_another():
    study = study_of(SEVERAL)

    def cost(algorithm, **columns):
        return study.trace(algorithm, seed=3, **ONE, **columns).requests["cost"].sum()

    runs = study.run([{"name": "scaled-meyerson", "q": [0.1, 0.2, 0.5]}], seeds=[3]).filter(**ONE)
    assert runs["cost"].n_unique() == 3
    assert [
        cost("scaled-meyerson", q=0.1),
        cost("scaled-meyerson"),
        cost({"name": "scaled-meyerson"}),
    ] == pytest.approx(runs["cost"].to_list())
    assert cost("predofl", alpha=1) == cost("meyerson") == cost("meyerson", predictor="alpha")
    assert cost("predofl", predictor="alpha", alpha=0.123) != cost("predofl", alpha=0.1)


def test_a_half_diameter_is_found_by_its_first_digits():
    study = study_of(SEVERAL)
    half = study.run(["meyerson"])["facility_cost"].max()
    trace = study.trace("meyerson", **ONE | {"facility_cost": float(f"{half:g}")})
    assert set(trace.facilities["cost"]) == {half}


@pytest.mark.parametrize(
    ("algorithm", "columns", "words"),
    [
        ("meyerson", {}, "choose the dataset, from 'star', 'synthetic'"),
        ("meyerson", {"dataset": "star"}, "choose the protocol"),
        ("meyerson", {"dataset": "start"}, "did you mean star"),
        ("meyerson", ONE | {"facility_cost": 3}, "no cell has facility_cost = 3.* 400000, "),
        ("meyerson", ONE | {"protocl": "batch"}, "did you mean protocol"),
        ("predofl", ONE, "11 cells fit; choose the alpha, from 0, 0.1"),
        ("take-heed", ONE, "needs advice"),
        (["meyerson", "predofl"], ONE, "needs one algorithm"),
        ("meyerson", ONE | {"seed": -1}, "seeds"),
    ],
)
def test_a_cell_that_is_not_clear_is_refused(algorithm, columns, words):
    with pytest.raises(InputError, match=words):
        study_of(SEVERAL).trace(algorithm, **columns)


def test_a_rival_must_have_served_the_same_requests():
    study = study_of(SEVERAL)
    trace = study.trace("meyerson", **ONE)
    assert "fotakis" in trace.figure(study.trace("fotakis", seed=4, **ONE)).to_json().lower()
    with pytest.raises(InputError, match="served other requests"):
        trace.figure(study.trace("meyerson", **ONE | {"protocol": "stream"}))


def test_places_are_in_the_units_and_under_the_names_of_the_data():
    data = pl.DataFrame({"time": [0.0, 1250.3, 7.1], "=x": [3.0, -40.7, 1e-3]})
    settings = {"columns": data.columns, "standardize": True, "facility_cost": 1e-9}
    trace = trace_of(data, **settings)
    for table in (trace.requests, trace.facilities):
        assert table.select("data_time", "=x").rows() == data.rows()


def test_the_files_hold_the_tables_and_on_the_globe_geojson(tmp_path):
    places = pl.DataFrame({"lon": [-74.01, -74.02, 2.35], "lat": [40.7, 40.71, 48.86]})
    trace = trace_of(places, "fotakis", metric="haversine", facility_cost=100)
    assert sorted(trace.write(tmp_path)) == sorted(path.name for path in tmp_path.iterdir())
    assert_frame_equal(pl.read_csv(tmp_path / "facilities.csv"), trace.facilities)
    written = pl.read_csv(tmp_path / "requests.csv", schema=trace.requests.schema)
    assert_frame_equal(written, trace.requests)

    points = json.loads((tmp_path / "facilities.geojson").read_text())["features"]
    assert [point["geometry"]["coordinates"] for point in points] == [[-74.01, 40.7], [2.35, 48.86]]
    assert [point["properties"] for point in points] == trace.facilities.to_dicts()
    lines = json.loads((tmp_path / "assignments.geojson").read_text())["features"]
    assert lines[1]["geometry"]["coordinates"] == [[-74.02, 40.71], [-74.01, 40.7]]

    trace_of(nx.path_graph(["=1+1", "b"])).write(tmp_path)
    assert {path.suffix for path in tmp_path.iterdir()} == {".csv", ".html"}
    assert ",'=1+1\n" in (tmp_path / "facilities.csv").read_text()


def test_a_users_own_file_is_never_replaced(tmp_path):
    (tmp_path / "facilities.csv").write_text("x,y\n1,2\n")
    with pytest.raises(InputError, match=r"facilities\.csv was not written by predofl"):
        predofl.solve(tmp_path / "facilities.csv", 1.0, solver="highs").write(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["x,y\n1,2\n"]


@pytest.mark.parametrize("space", SPACES)
@pytest.mark.parametrize("seed", [0, 3])
def test_a_solution_is_written_as_a_trace_is(space, seed, tmp_path):
    world = world_of(space, seed)
    only_in_specs = ("name", "batch_size", "history", "order")
    settings = {name: value for name, value in world.dataset.items() if name not in only_in_specs}
    solution = predofl.solve(**settings, solver="highs")
    solution.write(tmp_path)
    requests, facilities = (pl.read_csv(tmp_path / f"{n}.csv") for n in ("requests", "facilities"))
    assert_tables_are_true(world, requests, facilities)
    assert requests["cost"].sum() == pytest.approx(solution.upper_bound)
    assert (facilities["time"] >= 0).sum() == len(solution.centers)


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def test_the_command_traces_the_cell_that_its_options_name(tmp_path):
    (tmp_path / "bad.py").write_text(
        "class Bad:\n name = 'bad'\n def serve(self, request, facilities):\n  1 / 0"
    )
    (spec := tmp_path / "spec.toml").write_text(
        'plugins = ["bad.py"]\nprotocols = ["batch", "stream"]\n'
        'datasets = [{name = "synthetic", rows = 30}, {name = "lost", path = "missing.csv"}]'
    )
    shared = ["trace", spec, "--dataset", "synthetic", "--set", "protocol=stream", "--offline"]
    shared += ["--predictor", "alpha", "--set", "alpha=0.25", "--solver", "highs"]
    shared += ["--out", tmp_path / "out"]
    printed = command(*shared, "--algorithm", "predofl", "--seed", 2, "--rival", "meyerson")
    runs = study_of({"datasets": {"name": "synthetic", "rows": 30}}).run(
        ["meyerson", "predofl"], {"name": "alpha", "alpha": 0.25}, [2]
    )
    assert all(f"cost {cost:.7g}" in printed for cost in runs["cost"])
    written = pl.read_csv(tmp_path / "out/requests.csv")
    assert written["cost"].sum() == pytest.approx(runs["cost"][1])
    assert (tmp_path / "out/replay.html").exists()
    with pytest.raises(WorkError, match=r"(?s)ZeroDivisionError.*request 0.*line 4, in serve"):
        command(*shared, "--algorithm", "bad")
    with pytest.raises(InputError, match="needs KEY=VALUE"):
        command(*shared, "--algorithm", "predofl", "--set", "alpha")


def test_solve_takes_existing_facilities_and_writes_its_files(tmp_path):
    (tmp_path / "orders.csv").write_text("x,y\n0,1\n0,-2\n100,0\n")
    (tmp_path / "depots.csv").write_text("name,y,x\nold,0,0\n")
    arguments = ["solve", tmp_path / "orders.csv", "--existing", tmp_path / "depots.csv"]
    arguments += ["--solver", "highs", "--out", tmp_path / "out", "--facility-cost"]
    solved = json.loads(command(*arguments, 10, "--json"))
    assert (solved["centers"], solved["upper_bound"]) == ([2], pytest.approx(13))
    facilities = pl.read_csv(tmp_path / "out/facilities.csv")
    assert facilities.select("time", "cost", "load", "x").rows() == [(-1, 0, 2, 0), (2, 10, 1, 100)]
    assert "centers        none" in command(*arguments, 1000, "--map", tmp_path / "map.json")
    assert np.array_equal(pl.read_csv(tmp_path / "out/requests.csv")["facility"], [0, 0, 0])
