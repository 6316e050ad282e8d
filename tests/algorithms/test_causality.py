"""No algorithm, and no predictor that calls itself honest, knows the future."""

from dataclasses import replace

import numpy as np
import pytest

from algorithms.catalog import ALGORITHMS, PREDICTORS
from algorithms.instances.instance import History, nearest_centers
from algorithms.online.running.trial import Trial
from algorithms.predictors.alpha import Alpha
from algorithms.predictors.interface import run_predictor
from algorithms.predictors.learned import Learned
from tests.algorithms.online.rules import FACTORIES, listed
from tests.algorithms.samples import general_trial

HONEST = {p.name: p() for p in PREDICTORS if getattr(p, "is_honest", False)}
HONEST["mettu-plaxton"] = Learned(warmup=4, growth=1.3, method="mettu-plaxton")
COUNT, CUTS = 60, (1, 21, 32)


def decisions(world, predictor, cut):
    """With the demands from `cut` on replaced: the openings of each algorithm that can run."""
    anywhere = world == "anywhere"
    trial, _ = general_trial("plane" if anywhere else world, not anywhere, True, count=COUNT)
    instance = replace(trial.instance, own_predictions=trial.predictor_output.predictions.original)
    past = instance.take(slice(-10, None))
    history = History(past.demands, past.weights, trial.predictor_output.advice.sets)
    rows = np.append(np.arange(cut), np.full(COUNT - cut, 7))
    instance = replace(
        instance.take(rows), history=history, sites=None if anywhere else instance.sites
    )
    centers = nearest_centers(instance.demands, instance.demands[-6:], instance.space)
    told = run_predictor(predictor, replace(instance, centers=centers), np.random.default_rng(0))
    trial = Trial(told, trial.requests.coins, trial.requests.context.make_rng)
    runnable = FACTORIES.keys() - (set() if told.advice else {"take-heed", "mix"})
    return {name: listed(trial.run(FACTORIES[name]).openings) for name in runnable}


def until(cut, decided):
    return {name: [each for each in made if each[0] < cut] for name, made in decided.items()}


@pytest.mark.parametrize("world", ["anywhere", "plane", "islands", "costs"])
@pytest.mark.parametrize("predictor", HONEST)
def test_changing_the_demands_after_a_request_changes_no_decision_up_to_it(world, predictor):
    assert {algorithm.name for algorithm in ALGORITHMS} <= set(FACTORIES)
    whole = decisions(world, HONEST[predictor], COUNT)
    for cut in CUTS:
        changed = decisions(world, HONEST[predictor], cut)
        assert changed != whole and until(cut, changed) == until(cut, whole)


def test_a_predictor_that_looks_at_the_solution_is_caught():
    whole, changed = (decisions("anywhere", Alpha(), cut) for cut in (COUNT, 32))
    assert until(32, changed)["predofl"] != until(32, whole)["predofl"]
