"""Graphs, cost matrices, calendar batches, history and generated sets, through whole sweeps."""

from datetime import datetime, timedelta

import networkx as nx
import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from scipy import stats

from algorithms.catalog import ALGORITHMS
from algorithms.instances.generators.clique import Clique
from algorithms.instances.generators.star import Star
from algorithms.offline.solve import solve
from orchestrator import InputError
from tests.algorithms import textbook
from tests.orchestrator.in_process import prepare, sweep_here, to_do

EVERY = [algorithm.name for algorithm in ALGORITHMS]
POINTS = np.random.default_rng(0).uniform(0, 10, (40, 2))
DISTANCES = textbook.distances(POINTS, POINTS, "euclidean")


def test_points_as_their_complete_graph_or_as_a_cost_matrix_give_the_same_rows(tmp_path):
    shared = {"facility_cost": 4.3, "batch_size": 14, "history": 1}
    shared["weight"] = np.linspace(0.8, 1.3, 40)  # So that the optima are unique.
    datasets = [
        {"name": "points", "data": POINTS, "sites": "demands"},
        {"name": "graph", "data": nx.from_numpy_array(DISTANCES)},
        {"name": "costs", "data": DISTANCES, "kind": "costs", "site_cost": np.ones(40)},
    ]
    predictors = [{"name": "alpha", "alpha": [0, 1]}, "previous", "ring", "reflect"]
    spec = {"seeds": 2, "algorithms": EVERY, "predictors": predictors}
    results = sweep_here(spec | {"datasets": [each | shared for each in datasets]}, tmp_path)
    runs = results.runs.filter(pl.col("predictor").ne_missing("reflect"))
    assert set(runs["algorithm"]) == set(EVERY)
    points, *others = (runs.filter(dataset=each["name"]) for each in datasets)
    for other in others:
        assert_frame_equal(other.drop("dataset"), points.drop("dataset"))
    assert set(results.runs.filter(predictor="reflect")["dataset"]) == {"points"}
    assert set(runs.filter(algorithm="take-heed")["predictor"]) == {"previous"}
    said = " ".join(results.manifest["notices"])
    assert "reflect needs coordinates, which graph does not have" in said
    assert "take-heed needs advice, so it is left out under alpha, reflect, ring" in said
    assert all(each["kind"] == each["name"] for each in results.manifest["datasets"])


@pytest.mark.parametrize(
    ("settings", "is_uniform"),
    [
        ({}, True),
        ({"sites": "demands", "weight": np.ones(40)}, True),
        ({"data": nx.path_graph(5)}, True),
        ({"weight": np.full(40, 2)}, False),
        ({"sites": POINTS[1:]}, False),
        ({"site_cost": np.arange(1, 41)}, False),
        ({"data": DISTANCES, "kind": "costs", "site_cost": np.ones(40)}, False),
    ],
)
def test_only_what_the_theorems_cover_is_called_uniform(settings, is_uniform, tmp_path):
    prepared = prepare({"datasets": {"name": "d", "data": POINTS} | settings}, tmp_path)
    assert prepared.plan.scenarios[0][0].instance.is_uniform == is_uniform


def test_every_algorithm_serves_a_graph_in_several_parts(tmp_path):
    graph = nx.disjoint_union_all([nx.path_graph(12), nx.cycle_graph(12), nx.empty_graph(3)])
    predictors = ["alpha", "previous", "ring", {"name": "learned", "warmup": 2}]
    dataset = {"name": "islands", "data": graph, "batch_size": 9, "history": 1}
    spec = {"seeds": 2, "algorithms": EVERY, "predictors": predictors, "datasets": dataset}
    runs = sweep_here(spec | {"protocols": ["batch", "stream"]}, tmp_path).runs
    assert set(runs["facility_cost"]) == {5.5} and runs["ratio"].is_between(1 - 1e-9, 10).all()
    assert runs["eta_inf"].max() <= 11


def by_time(hours, **settings):
    times = [datetime(2024, 1, 5) + timedelta(hours=hour) for hour in hours]  # From a Friday.
    frame = pl.DataFrame({"x": np.arange(len(hours)) ** 2.0, "when": times})
    dataset = {"name": "d", "data": frame, "sort_by": "when", "facility_cost": 5} | settings
    return {"seeds": 1, "algorithms": ["meyerson"], "datasets": [dataset]}


@pytest.mark.parametrize(
    ("settings", "sizes", "served"),
    [
        ({"batch_by": "1d"}, [3, 1, 2, 1], 7),
        ({"batch_by": "1w"}, [4, 3], 7),
        ({"batch_by": "1h"}, [2, 1, 1, 1, 1, 1], 7),
        ({"batch_by": "1d", "history": 2}, [3, 1, 2, 1], 3),
        ({"batch_by": "1d", "history": 0.3}, [2, 1, 1, 2, 1], 5),
        ({"batch_size": 3, "history": 0.6}, [3, 1, 3], 3),
    ],
)
def test_batches_follow_the_calendar_and_history_is_not_served(settings, sizes, served, tmp_path):
    spec = by_time([80, 23.99, 10, 24, 10.5, 72, 200], **settings)
    results = sweep_here(spec | {"protocols": ["batch", "stream"]}, tmp_path)
    batches = results.optima.drop_nulls("batch")
    assert batches["n"].to_list() == sizes and batches["batch"].to_list() == [*range(len(sizes))]
    assert results.runs["n"].to_list() == [served, served]
    assert results.optima.filter(pl.col("batch").is_null())["n"].to_list() == [served]


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        (by_time([0, 1], batch_by="1d", history=1), "leaves nothing to serve"),
        (by_time([0, 1], history=0.3), "is 0 of the 2 rows"),
        (by_time([0, 1], history=1.5), "number of batches, or a share"),
        (by_time([0, 1], batch_by="daily"), 'like "1d"'),
        (by_time([0, 1], batch_by="1d", batch_size=1), "not both"),
        (by_time([0, 1], batch_by="1d", order=["sorted", "shuffled"]), "no order but"),
        (by_time([0, 1], batch_by="1d", sort_by="x", columns=["x"]), "needs dates"),
        ({"datasets": "synthetic", "predictors": "previous"}, "previous needs a history"),
        ({"datasets": "star", "predictors": "reflect"}, "reflect needs coordinates"),
        ({"datasets": "star", "algorithms": "take-heed"}, "needs advice"),
        ({"datasets": {"name": "star", "leafs": 3}}, "did you mean leaves"),
        ({"datasets": {"name": "star", "leaves": 0}}, "leaves must be from 1"),
        ({"datasets": {"name": "star", "facility_cost": 3}}, "one instance"),
        ({"datasets": ["star", "star"]}, "two data sets are named star"),
        ({"datasets": {"name": "d", "data": POINTS, "site_cost": [0] * 40}}, "optimum is 0"),
    ],
)
def test_what_cannot_be_swept_is_refused_with_its_cause(spec, words, tmp_path):
    with pytest.raises(InputError, match=words):
        prepare(spec, tmp_path)


@pytest.mark.parametrize(
    "dataset",
    [
        {"data": [[5], [0], [1]], "site_cost": [3, 0, 0], "batch_size": 1, "history": 1},
        {"data": [[0], [5]], "site_cost": [0, 3], "weight": [1, 0]},
        {"data": [[0], [5]], "site_cost": [0, 3], "order": "shuffled", "history": 0.5},
        {"data": [[0, 0], [1, 1]], "kind": "costs", "site_cost": [0, 4]},
        {"data": nx.Graph([(1, 2, {"length": 0})]), "site_cost": [0, 3]},
    ],
)
def test_an_optimum_of_zero_is_refused_however_it_comes_about(dataset, tmp_path):
    with pytest.raises(InputError, match="the optimum is 0"):
        prepare({"datasets": dataset | {"name": "free"}}, tmp_path)


def test_one_demand_that_pays_gives_a_ratio(tmp_path):
    dataset = {"name": "d", "data": [[0], [1], [5]], "site_cost": [0, 0, 3], "batch_size": 1}
    runs = sweep_here({"seeds": 1, "algorithms": "meyerson", "datasets": dataset}, tmp_path).runs
    assert runs.select("lower_bound", "ratio").rows() == [(3, 1)]


def test_a_data_set_may_have_its_own_seeds(tmp_path):
    datasets = [{"name": "star", "leaves": [4, 9], "seeds": 7}, {"name": "clique", "points": 3}]
    assert to_do({"seeds": 2, "algorithms": "meyerson", "datasets": datasets}, tmp_path) == (0, 16)


@pytest.mark.parametrize(
    "generator", [Star(1), Star(2), Star(30), Clique(6, 4, 0.1), Clique(6, 4, 0.3), Clique(1, 3)]
)
def test_the_stated_optima_of_star_and_clique_are_the_true_ones(generator):
    made = generator.generate(None)
    (instance, (value, centers)), solved = (
        (made.instance, made.optimum),
        solve(made.instance, "highs"),
    )
    distances = instance.space.distances(instance.site_locations[centers], instance.demands)
    assert value == pytest.approx(solved.lower_bound)
    assert value == pytest.approx(len(centers) + distances.min(axis=0).sum())


def test_star_and_clique_meet_the_exact_expectations_of_kaplan_naori_and_raz(tmp_path):
    clique = {"name": "clique", "points": 12, "repeats": 9, "distance": 0.2, "order": "given"}
    algorithms = [{"name": "scaled-meyerson", "q": [0.5, 1]}]
    runs = sweep_here(
        {"seeds": 600, "algorithms": algorithms, "datasets": ["star", clique]}, tmp_path
    ).runs
    for q, ratio in [(1, 3.702), (0.5, 2.805)]:
        k, d, p = 1600, 1 / 160, q * 0.2
        on_star = 1 + 2 * d * (k - 1) * (1 + q - 2 * q * d)
        on_clique = 1 + 11 * (1 - (1 - p) ** 9) * (1 + (1 - p) / q)
        for name, expected in [("star", on_star), ("clique", on_clique)]:
            costs = runs.filter(dataset=name, q=q)["cost"].to_numpy()
            assert abs(costs.mean() - expected) < 3 * stats.sem(costs) < 0.03 * expected
        assert on_star / runs.filter(dataset="star")["lower_bound"][0] == pytest.approx(
            ratio, abs=1e-3
        )


def test_take_heed_on_uber_costs_what_its_authors_program_does(data_dir, tmp_path):
    """3 April, advised by the two days before. Other near-optimal advice moves it a little."""
    uber = {"name": "uber", "facility_cost": [10, 100], "history": 2}
    spec = {"seeds": 5, "algorithms": "take-heed", "predictors": {"name": "previous", "batches": 2}}
    summary = sweep_here(spec | {"datasets": uber}, tmp_path, data_dir=data_dir).summary
    assert summary["cost"].to_list() == pytest.approx([8_263, 18_518], rel=0.03)


class AtTheLeaf:
    """It knows the construction, and opens where the leaf would be if every turn went one way."""

    name = "at-the-leaf"
    uses_predictions = False

    def __init__(self, sign=1):
        self.sign = sign

    def serve(self, request, facilities):
        if request.time == 0:
            facilities.open(self.sign * np.array([0.0, 256, 64, 16, 4]))


class Plain:
    name = "plain"

    def serve(self, request, facilities):
        if request.coin < facilities.distance(request.prediction) / facilities.cost:
            facilities.open(request.prediction)


def test_no_coordinate_gives_the_lower_bounds_leaf_away(tmp_path):
    algorithms = [{"name": "at-the-leaf", "sign": [-1, 0, 1]}, "plain", "predofl"]
    tree = {"name": "lower-bound", "alpha": 0.3, "n": 853}
    spec = {"seeds": 40, "plugins": [AtTheLeaf, Plain], "algorithms": algorithms, "datasets": tree}
    runs = sweep_here(spec, tmp_path).runs
    guesses = runs.filter(algorithm="at-the-leaf")
    assert (
        guesses["ratio"].min() < 1.3
        and guesses.group_by("sign").agg(pl.mean("ratio"))["ratio"].min() > 20
    )
    plain, compiled = (
        runs.filter(algorithm=name)["cost"].to_list() for name in ("plain", "predofl")
    )
    assert plain == compiled
