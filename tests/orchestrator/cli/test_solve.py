import json
from itertools import combinations

import numpy as np
import polars as pl
import pytest
from scipy.spatial.distance import cdist
from typer import Typer
from typer.testing import CliRunner

import orchestrator
from algorithms.offline import size_limits as size
from algorithms.offline.size_limits import MAX_DEMANDS, MAX_EXACT_DEMANDS
from orchestrator.api import solve as solving
from orchestrator.cli.solve import solve
from orchestrator.data.read import read_data
from orchestrator.data.settings import DataSettings
from orchestrator.plan import half_diameter as facility_cost

POINTS = np.random.default_rng(0).integers(0, 50, (10, 2))


def cost_of(points, centers, price):
    return price * len(centers) + cdist(points, points[list(centers)]).min(axis=1).sum()


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The command in this process, among files given by name."""
    monkeypatch.chdir(tmp_path)
    (app := Typer()).command()(solve)

    def run(command, **files):
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        arguments = [*command.split(), "--solver", "highs"]
        return CliRunner().invoke(app, arguments, catch_exceptions=False)

    return run


def test_the_solution_brackets_brute_force_and_keeps_the_files_row_numbers(run, tmp_path):
    rows = "".join(f"{i + 1};{x};{y}\n" for i, (x, y) in enumerate(POINTS))
    ran = run("p --json --drop-invalid --map map.json", p=f"id;x;y\n0;;\n{rows}")
    found, f = json.loads(ran.stdout), cdist(POINTS, POINTS).max() / 2
    best = min(cost_of(POINTS, c, f) for k in range(1, 11) for c in combinations(range(10), k))
    assert (found["n"], found["dimensions"], found["facility_cost"]) == (10, 2, pytest.approx(f))
    assert found["lower_bound"] <= best * (1 + 1e-9)
    assert found["upper_bound"] == pytest.approx(best)
    assert cost_of(POINTS, [row - 1 for row in found["centers"]], f) == pytest.approx(best)
    assert "left out id" in ran.stderr
    assert "for 10 points" in (tmp_path / "map.json").read_text()


def test_equal_points_need_a_facility_cost(run):
    with pytest.raises(orchestrator.InputError, match="give --facility-cost a number"):
        run("p", p="x,y\n1,2\n1,2\n")
    assert "upper bound    3 " in run("p --facility-cost 3").stdout


def test_weights_and_priced_sites_give_the_best_subset(run):
    rng = np.random.default_rng(1)
    sites, rents, weights = rng.integers(0, 50, (6, 2)), rng.integers(20, 90, 6), np.arange(10)
    files = {
        "p": pl.DataFrame(np.c_[POINTS, weights], ["x", "y", "w"]).write_csv(),
        "s": pl.DataFrame(np.c_[rents, sites], ["rent", "x", "y"])
        .write_csv()
        .replace("y\n", "y\n1,,1\n"),
    }
    command = "p --weight w --sites s --site-cost rent --drop-invalid --json"
    found = json.loads(run(command, **files).stdout)
    costs = {
        c: rents[list(c)].sum() + weights @ cdist(POINTS, sites[list(c)]).min(axis=1)
        for k in range(1, 7)
        for c in combinations(range(6), k)
    }
    best = min(costs, key=costs.get)
    assert (found["facility_cost"], found["upper_bound"]) == (1, pytest.approx(costs[best]))
    assert found["centers"] == [site + 1 for site in best]
    assert found["locations"] == sites[list(best)].tolist()


def test_a_graphs_centers_are_positions_with_ids_for_locations(run):
    roads = "from,to,km\n10,30,1\n30,20,1\n20,70,9\n"
    command = "g --kind graph --demands 10,30,20,70,70 --facility-cost 4"
    found = json.loads(run(f"{command} --json", g=roads).stdout)
    assert (found["centers"], found["locations"], found["upper_bound"]) == ([2, 3], [30, 70], 10)
    assert "2, at nodes 30, 70" in run(command).stdout
    with pytest.raises(orchestrator.InputError, match="and a graph has none"):
        run(f"{command} --map m.svg")


def test_a_large_diameter_shows_its_progress(monkeypatch, capsys):
    monkeypatch.setattr(facility_cost, "MAX_VALUES_WITHOUT_PROGRESS", 10)
    assert orchestrator.solve(POINTS).facility_cost == pytest.approx(
        cdist(POINTS, POINTS).max() / 2
    )
    assert "diameter of the data, per cent 100/100" in capsys.readouterr().err


def test_a_cost_matrix_may_cost_nothing(run):
    found = orchestrator.solve([[1, 9], [9, 1], [4, 4]], kind="costs", site_cost=[5, 5, 1])
    assert (found.centers, found.upper_bound, found.facility_cost) == ([2], 9, 1)
    assert "upper bound    0\n" in run("c", c="FILE: c\n1 2 0\n1 0 0 0\n").stdout


def test_a_bracket_shows_its_gap_and_says_if_it_stays_wide(monkeypatch, capsys, data_dir):
    monkeypatch.setattr(solving, "SECONDS_BETWEEN_LINES", 0)
    monkeypatch.setattr(size, "MAX_EXACT_DEMANDS", 0)
    orchestrator.solve(data_dir / "ufl/hard/MO1.txt")
    said = capsys.readouterr().err
    assert "solving: the bounds are" in said and "warning: MO1.txt: " in said


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"facility_cost": 0}, "positive"),
        ({"facility_cost": float("nan")}, "positive"),
        ({"facility_cost": "half"}, "half-diameter"),
        ({"solver": "hihgs"}, "did you mean highs?"),
        ({"metric": "manhatan"}, "did you mean manhattan?"),
        ({"colums": [0]}, "did you mean columns?"),
    ],
)
def test_bad_settings_are_named(settings, words):
    with pytest.raises(orchestrator.InputError, match=words):
        orchestrator.solve(POINTS, **settings)


def test_too_many_points_are_refused():
    with pytest.raises(orchestrator.InputError, match=f"limit is {MAX_DEMANDS:,}"):
        orchestrator.solve(np.zeros(MAX_DEMANDS + 1))


def test_every_tsplib_file_is_solved_exactly_or_within_one_percent(data_dir):
    files = sorted((data_dir / "tsplib").glob("*.tsp*"))
    assert files
    for file in files:
        found, points = orchestrator.solve(file), read_data(file, DataSettings()).coordinates
        assert (found.solver == "bracket") == (
            len(np.unique(points, axis=0)) > MAX_EXACT_DEMANDS
        ), file
        assert found.upper_bound == pytest.approx(
            cost_of(points, found.centers, found.facility_cost)
        )
        assert found.lower_bound <= found.upper_bound <= 1.01 * found.lower_bound, file


@pytest.mark.parametrize("folder", ["ufl", "ufl/hard"])
def test_published_optima_are_bracketed_and_met(data_dir, folder):
    rows = (data_dir / folder / "optima.tsv").read_text().splitlines()[1:]
    assert rows
    for name, *_, optimum in map(str.split, rows):
        found, optimum = (
            orchestrator.solve(data_dir / folder / name, solver="highs"),
            float(optimum),
        )
        assert found.lower_bound <= optimum * (1 + 1e-8), name
        assert optimum * (1 - 1e-8) <= found.upper_bound <= optimum * 1.001, name


@pytest.mark.parametrize(
    ("file", "cost", "low", "high"),
    [
        ("graphs/pmed1.txt", 500, 8_319, 8_319),
        ("power.gml", 23, 15_043, 15_067),
        ("graphs/OL.cedge", 6_492.986, 2_647_576, 2_648_813),
    ],
)
def test_published_graphs_have_their_known_optima(data_dir, file, cost, low, high):
    found = orchestrator.solve(data_dir / file, cost, solver="highs", kind="graph")
    assert 0.999 * low <= found.lower_bound <= high
    assert low <= found.upper_bound <= 1.001 * high
