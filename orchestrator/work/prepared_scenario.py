"""A scenario that is ready to run, as a worker keeps it from one job to the next."""

from collections.abc import Iterator
from functools import partial

from algorithms.online.running.run_trace import RunTrace
from algorithms.online.running.trial import PredictorOutput, Trial
from algorithms.predictors.interface import run_predictor
from algorithms.random_streams import Purpose, algorithm_stream, stream
from orchestrator.work.dataset import Dataset
from orchestrator.work.outcome import noting_batch
from orchestrator.work.scenario import Scenario
from orchestrator.work.variant import Variant

MAX_CACHED_SCENARIOS = 2

_cached_scenarios: dict[str, "PreparedScenario"] = {}


class PreparedScenario:
    """A scenario's instances, with the output of the latest predictor if that is not random."""

    def __init__(self, scenario: Scenario, dataset: Dataset) -> None:
        self.key = scenario.key(dataset)
        self.instances = scenario.instances(dataset)
        self.batch_numbers = range(scenario.history, scenario.history + len(self.instances))
        """The batch of each instance, counted with the history. A stream is its first batch."""

        self._latest_predictor: Variant | None = None
        self._cached_outputs: list[PredictorOutput] = []

    @classmethod
    def of(cls, scenario: Scenario, dataset: Dataset) -> "PreparedScenario":
        """Prepare a scenario, or reuse it if it is among the last that this process prepared."""
        key = scenario.key(dataset)
        if key not in _cached_scenarios:
            if len(_cached_scenarios) >= MAX_CACHED_SCENARIOS:
                oldest_key = next(iter(_cached_scenarios))
                del _cached_scenarios[oldest_key]
            _cached_scenarios[key] = cls(scenario, dataset)
        return _cached_scenarios[key]

    def trials(self, predictor: Variant | None, seed: int) -> Iterator[Trial]:
        """Yield a trial for each instance in turn, with its predictions and its coins."""
        coin_rng = stream(seed, Purpose.COINS)
        predictor_rng = stream(seed, Purpose.PREDICTIONS)
        if predictor != self._latest_predictor:
            self._latest_predictor = predictor
            self._cached_outputs = []
        cached_outputs = self._cached_outputs
        is_same_for_all_seeds = predictor is None or not predictor.is_random

        for index, instance in enumerate(self.instances):
            if index < len(cached_outputs):
                output = cached_outputs[index]
            else:
                if predictor is None:
                    output = PredictorOutput(instance)
                else:
                    output = run_predictor(predictor(), instance, predictor_rng)
                if is_same_for_all_seeds:
                    cached_outputs.append(output)
            coins = coin_rng.random(len(instance.demands))
            make_rng = partial(algorithm_stream, seed, index)
            yield Trial(output, coins, make_rng)

    def traces(
        self, predictor: Variant | None, seed: int, algorithm: Variant
    ) -> Iterator[RunTrace]:
        """Run one cell, and yield the trace of each instance in turn."""
        trials = self.trials(predictor, seed)
        for batch in self.batch_numbers:
            with noting_batch(batch):
                trial = next(trials)
                run = trial.run(algorithm.factory)
            yield RunTrace.of(run, trial.predictor_output if predictor else None)
