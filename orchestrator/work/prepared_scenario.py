"""A scenario that is ready to run, as a worker keeps it from one job to the next."""

from collections.abc import Iterator
from functools import partial

from algorithms.instances.horizon import Horizon
from algorithms.online.running.run_trace import RunTrace
from algorithms.online.running.trial import PredictorOutput, Trial
from algorithms.predictors.interface import run_predictor
from algorithms.random_streams import Purpose, algorithm_stream, stream
from orchestrator.work.dataset import Dataset
from orchestrator.work.outcome import noting_batch
from orchestrator.work.scenario import Scenario
from orchestrator.work.variant import Variant

MAX_CACHED_SCENARIOS = 2
MAX_KEPT_PREDICTORS = 3

_cached_scenarios: dict[str, "PreparedScenario"] = {}


class PreparedScenario:
    """A scenario's instances, with the outputs of the latest predictors that are not random.

    Scenarios that differ only in their horizon share one of these.
    """

    def __init__(self, scenario: Scenario, dataset: Dataset) -> None:
        self.key = scenario.key(dataset)
        self.instances = scenario.instances(dataset)
        self.batch_numbers = range(scenario.history, scenario.history + len(self.instances))
        """The batch of each instance, counted with the history. A stream is its first batch."""

        self._previous_lengths = [
            scenario.length_of_batch_before(batch) for batch in self.batch_numbers
        ]
        self._outputs: dict[Variant | None, list[PredictorOutput]] = {}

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

    def trials(
        self, predictor: Variant | None, seed: int, horizon: Horizon = "exact"
    ) -> Iterator[Trial]:
        """Yield a trial for each instance in turn, with its predictions and its coins."""
        coin_rng = stream(seed, Purpose.COINS)
        predictor_rng = stream(seed, Purpose.PREDICTIONS)
        cached_outputs = self._cached_outputs(predictor)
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
            yield Trial(
                output,
                coins,
                make_rng,
                horizon=horizon,
                previous_length=self._previous_lengths[index],
            )

    def traces(
        self, predictor: Variant | None, seed: int, algorithm: Variant, horizon: Horizon = "exact"
    ) -> Iterator[RunTrace]:
        """Run one cell, and yield the trace of each instance in turn."""
        trials = self.trials(predictor, seed, horizon)
        for batch in self.batch_numbers:
            with noting_batch(batch):
                trial = next(trials)
                run = trial.run(algorithm.factory)
            yield RunTrace.of(run, trial.predictor_output if predictor else None)

    def _cached_outputs(self, predictor: Variant | None) -> list[PredictorOutput]:
        """Return the list that holds a predictor's outputs, and forget those of most others.

        Honest predictors solve instances, which is slow, so a few are kept for the next horizon.
        """
        if predictor not in self._outputs:
            honest = [
                other for other in self._outputs if other and other.component.traits.is_honest
            ]
            self._outputs = {other: self._outputs[other] for other in honest[-MAX_KEPT_PREDICTORS:]}
            self._outputs[predictor] = []
        return self._outputs[predictor]
