"""What a trial tells algorithms of the number of requests."""

import pytest

from algorithms.catalog import ALGORITHMS
from algorithms.online.rules.paced import Paced
from algorithms.online.running.trial import Trial
from tests.algorithms.online.rules import FACTORIES, listed
from tests.algorithms.samples import general_trial


def told(trial, horizon, previous_length=None):
    requests = trial.requests
    return Trial(
        trial.predictor_output,
        requests.coins,
        requests.context.make_rng,
        horizon=horizon,
        previous_length=previous_length,
    )


def test_trials_that_share_predictions_share_a_deterministic_run_only_under_one_total():
    trial, _ = general_trial("plane", weighted=False, priced=False)
    exact = trial.run(Paced)
    assert told(trial, "previous", previous_length=60).run(Paced) is exact
    assert told(trial, "previous", previous_length=5).run(Paced).cost != exact.cost
    assert told(trial, "unknown").run(Paced).cost != exact.cost


@pytest.mark.parametrize("algorithm", ALGORITHMS, ids=lambda algorithm: algorithm.name)
def test_a_built_in_rule_declares_whether_it_uses_the_horizon(algorithm):
    """A sweep runs a rule that does not declare it only once, for all horizons."""
    trial, _ = general_trial("plane", weighted=False, priced=False)
    factory = FACTORIES[algorithm.name]
    exact = listed(trial.run(factory).openings)
    others = [told(trial, "unknown"), told(trial, "previous", previous_length=5)]
    differs = any(listed(other.run(factory).openings) != exact for other in others)
    assert differs == getattr(algorithm, "uses_horizon", False)
