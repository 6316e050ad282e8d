"""The trials of a cell, and what a worker keeps of them from one job to the next."""

from collections.abc import Iterator
from functools import partial

from algorithms.online.running.trial import PredictorOutput, Trial
from algorithms.predictors.interface import run_predictor
from algorithms.random_streams import Purpose, run_stream, stream
from orchestrator.work.dataset import Dataset
from orchestrator.work.scenario import Scenario
from orchestrator.work.variant import Variant

_recent: dict[str, "PreparedScenario"] = {}


class PreparedScenario:
    """A setting's instances, with the forecasts of the last predictor that is not random."""

    def __init__(self, scenario: Scenario, dataset: Dataset) -> None:
        self.key, self.instances = scenario.key(dataset), scenario.instances(dataset)
        self._predictor: Variant | None = None
        self._forecasts: list[PredictorOutput] = []

    @classmethod
    def of(cls, scenario: Scenario, dataset: Dataset) -> "PreparedScenario":
        """A worker keeps its last two."""
        if (key := scenario.key(dataset)) not in _recent:
            for old in list(_recent)[:-1]:
                del _recent[old]
            _recent[key] = cls(scenario, dataset)
        return _recent[key]

    def trials(self, predictor: Variant | None, seed: int) -> Iterator[Trial]:
        """Instance after instance."""
        coins, noise = stream(seed, Purpose.COINS), stream(seed, Purpose.PREDICTIONS)
        if predictor != self._predictor:
            self._predictor, self._forecasts = predictor, []
        kept, is_kept = self._forecasts, not (predictor and predictor.is_random)
        for place, instance in enumerate(self.instances):
            if place < len(kept):
                told = kept[place]
            else:
                told = (
                    run_predictor(predictor(), instance, noise)
                    if predictor
                    else PredictorOutput(instance)
                )
                kept += [told] * is_kept
            yield Trial(told, coins.random(len(instance.demands)), partial(run_stream, seed, place))
