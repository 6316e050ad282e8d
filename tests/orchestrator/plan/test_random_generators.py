"""A generator that says `is_random = True` gives each seed an instance, in one scenario."""

from dataclasses import dataclass

import numpy as np
import polars as pl
import pytest
from scipy.spatial.distance import pdist

from algorithms.random_streams import Purpose, stream
from orchestrator import InputError
from orchestrator.api.check_plugin import faults, limits
from orchestrator.plan.random_draws import describe_datasets
from orchestrator.spec.registry import load_registry
from tests.orchestrator.in_process import prepare, sweep_here, to_do
from tests.orchestrator.plan.test_loading import load


class Arrivals:
    name = "arrivals"
    is_random = True

    def __init__(self, is_poisson=False):
        self.is_poisson = is_poisson

    def generate(self, rng):
        count = rng.poisson(30) if self.is_poisson else 30
        return {"data": rng.random((count, 2)), "batch_size": 10}


class Fickle:
    name = "fickle"
    is_random = True

    def __init__(self, varies="facility_cost"):
        self.varies = varies

    def generate(self, rng):
        is_reference = rng.random() == stream(0, Purpose.GENERATOR).random()
        choices = {
            "facility_cost": (1, 2),
            "metric": ("euclidean", "manhattan"),
            "predictions": ([1], None),
            "rows": (5, 0),
        }
        value = choices[self.varies][0 if is_reference else 1]
        return {"data": rng.random((9, 2)), "columns": [0], self.varies: value}


def points_of(seed, is_poisson=False):
    return Arrivals(is_poisson).generate(stream(seed, Purpose.GENERATOR))["data"]


def spec_of(seeds, **settings):
    return {
        "seeds": seeds,
        "plugins": [Arrivals],
        "datasets": {"name": "arrivals"} | settings,
        "protocols": ["batch", "stream"],
        "algorithms": ["meyerson", "predofl"],
        "predictors": "gaussian",
    }


@pytest.mark.parametrize("settings", [{}, {"order": "shuffled", "history": 1, "is_poisson": True}])
def test_each_seed_runs_as_if_its_instance_were_given_as_data(tmp_path, settings):
    results = sweep_here(spec_of([2, 5], **settings), tmp_path / "random")
    is_poisson = settings.get("is_poisson", False)
    (cost,) = results.runs["facility_cost"].unique()
    assert cost == pytest.approx(pdist(points_of(0, is_poisson)).max() / 2)

    for seed in (2, 5):
        given = {name: value for name, value in settings.items() if name != "is_poisson"}
        given |= {"data": points_of(seed, is_poisson), "batch_size": 10, "facility_cost": cost}
        expected = sweep_here(spec_of([seed], **given), tmp_path / str(seed))
        assert results.runs.filter(seed=seed).drop("is_poisson").equals(expected.runs)
        bounds = results.optima.filter(seed=seed)["lower_bound"]
        assert bounds.equals(expected.optima["lower_bound"])


def test_the_seeds_form_one_scenario_and_more_seeds_cost_only_their_own_work(tmp_path):
    results = sweep_here(spec_of([1, 2]), tmp_path)
    assert results.runs["lower_bound"].n_unique() == 4
    assert results.summary["seeds"].to_list() == results.compare()["seeds"].to_list() == [2] * 4
    assert results.summary.select((pl.col("ratio_low") < pl.col("ratio_high")).all()).item()
    assert "half-diameter of the seed 0" in results.manifest["notices"][0]
    assert to_do(spec_of([2]), tmp_path) == (0, 0)
    assert to_do(spec_of([0, 1, 2]), tmp_path) == (4, 4)


def test_seeds_with_different_numbers_of_demands_form_one_scenario(tmp_path, capsys):
    results = sweep_here(spec_of(3, is_poisson=True), tmp_path)
    counts = [len(points_of(seed, is_poisson=True)) for seed in range(3)]
    assert set(results.runs["n"]) == set(counts) and len(set(counts)) > 1
    for table in (results.summary, results.compare()):
        assert table.select("n", "seeds").rows() == [(round(np.mean(counts)), 3)] * 4
    assert len(results.manifest["datasets"]) == 1
    assert capsys.readouterr().err.count("points; coordinates") == 1


def test_an_instance_is_not_drawn_from_the_coins():
    (draw,), _ = load(spec_of([3]))
    for purpose in set(Purpose) - {Purpose.GENERATOR}:
        assert not np.isin(draw.data.coordinates, stream(3, purpose).random(60)).any()


def test_the_draws_of_a_variant_have_one_entry_in_the_manifest():
    draws, _ = load(spec_of(6, is_poisson=[False, True]))
    fixed, poisson = describe_datasets(draws)
    counts = [len(points_of(seed, is_poisson=True)) for seed in range(6)]
    assert (fixed["n"], fixed["batches"], fixed["seeds"]) == (30, 3, list(range(6)))
    assert (poisson["n"], poisson["batches"]) == (round(np.mean(counts)), -(-max(counts) // 10))
    assert poisson["digest"] not in {draw.describe()["digest"] for draw in draws}


@pytest.mark.parametrize(
    ("varies", "words"),
    [
        ("facility_cost", "returns the facility_cost 2.0, and 1.0 under the seed 0"),
        ("metric", "has the metric manhattan, and that of the seed 0 has the metric euclidean"),
        ("predictions", "has no predictions"),
        ("rows", "rows should be greater"),
    ],
)
def test_draws_that_are_not_one_scenario_are_refused(tmp_path, varies, words):
    spec = {"seeds": [7], "plugins": [Fickle], "datasets": {"name": "fickle", "varies": varies}}
    with pytest.raises(InputError, match=f"under the seed 7, .*{words}"):
        prepare(spec, tmp_path)


def test_the_specs_facility_cost_overrides_those_of_the_draws(tmp_path):
    spec = {"seeds": 2, "plugins": [Fickle], "datasets": {"name": "fickle", "facility_cost": 3}}
    scenarios = prepare(spec, tmp_path).plan.grid.scenarios
    assert [scenario.labels["facility_cost"] for scenario in scenarios] == [3, 3]


def test_two_entries_with_different_seeds_still_need_their_own_names():
    datasets = [{"name": "arrivals", "seeds": [seed]} for seed in (1, 2)]
    with pytest.raises(InputError, match="two data sets are named arrivals"):
        load(spec_of(1) | {"datasets": datasets})


def test_a_parameter_named_is_random_declares_nothing():
    @dataclass
    class Old:
        name = "old"
        is_random: bool = True

        def generate(self, rng):
            return rng.random((5, 2))

    (loaded,), _ = load({"plugins": [Old], "datasets": "old"})
    assert (loaded.data.coordinates == np.random.default_rng(0).random((5, 2))).all()


def test_check_tries_several_seeds():
    class Deaf(Arrivals):
        name = "deaf"

        def generate(self):
            return np.arange(5)

    class Constant(Arrivals):
        name = "constant"

        def generate(self, rng):
            return np.arange(5)

    generators = load_registry([Arrivals, Fickle, Deaf, Constant])["dataset"]
    assert [*faults(generators["arrivals"]), *limits(generators["arrivals"])] == []
    assert "write generate(self, rng)" in next(faults(generators["deaf"]))
    assert "would be refused in a sweep" in next(limits(generators["fickle"]))
    assert "the same instance under each seed" in next(limits(generators["constant"]))
