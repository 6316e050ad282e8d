"""Optima that others have published, and those of real graphs."""

from dataclasses import replace

import pytest

from algorithms.offline.solve import solve
from orchestrator.data.read import read_data
from orchestrator.data.settings import DataSettings


def published(folder):
    rows = [line.split() for line in (folder / "optima.tsv").read_text().splitlines()[1:]]
    assert rows
    return [
        (row[0], read_data(folder / row[0], DataSettings()).instance, float(row[3])) for row in rows
    ]


@pytest.fixture(scope="module")
def library(data_dir):
    return published(data_dir / "ufl")


@pytest.mark.parametrize(("method", "over"), [("highs", 1.001), ("bracket", 1.02)])
def test_every_published_optimum_is_bracketed(library, method, over):
    for name, instance, optimum in library:
        found = solve(instance, method)
        assert 0.98 * optimum <= found.lower_bound <= optimum * (1 + 1e-8), name
        assert optimum * (1 - 1e-8) <= found.upper_bound <= over * optimum, name


def test_the_hard_classes_have_their_lps_and_nearly_their_optima(data_dir):
    lps = {"MO1.txt": 1267.06, "1032GapAS.txt": 26676.95}
    for name, instance, optimum in published(data_dir / "ufl/hard"):
        found = solve(instance, "highs")
        assert found.lower_bound == pytest.approx(lps[name], abs=0.01)
        assert optimum * (1 - 1e-8) <= found.upper_bound <= 1.01 * optimum, name


@pytest.mark.parametrize(
    ("file", "settings", "cost", "low", "high"),
    [
        ("graphs/pmed1.txt", {}, 500, 8_319, 8_319),
        ("power.gml", {}, 23, 15_043, 15_067),
        (
            "graphs/OL.cedge",
            {"kind": "graph", "columns": [1, 2, 3]},
            6_492.986,
            2_647_576,
            2_648_813,
        ),
    ],
)
def test_real_graphs_have_their_known_optima(data_dir, file, settings, cost, low, high):
    instance = read_data(data_dir / file, DataSettings(**settings)).instance
    found = solve(replace(instance, facility_cost=cost), "highs")
    assert found.lower_bound <= high and low <= found.upper_bound <= 1.005 * found.lower_bound
