"""Run algorithms on one whole instance, all with the same predictions and coins."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.horizon import Horizon, told_total
from algorithms.instances.instance import Instance
from algorithms.instances.prepared_points import PreparedPoints
from algorithms.online.advice import Advice
from algorithms.online.facilities import FacilityStore, Openings
from algorithms.online.interface import AlgorithmFactory, Combination, Requests, RunContext
from algorithms.online.running.ledger import Run, price


class PredictorOutput:
    """A predictor's predictions and advice for an instance. By default a demand predicts itself."""

    def __init__(
        self, instance: Instance, predictions: Floats | None = None, advice: Sequence[Floats] = ()
    ) -> None:
        self.instance = instance
        if predictions is None:
            self.predictions = instance.prepared_demands
        else:
            self.predictions = PreparedPoints(predictions, instance.space, instance.site_lookup)
        self.advice = Advice(advice, instance.space, instance.site_lookup) if advice else None
        self.deterministic_runs: dict[int | None, dict[AlgorithmFactory, Run]] = {}
        """The runs of algorithms that are not random, by the number of requests they were told of.

        All trials with this output share them.
        """

    @cached_property
    def errors(self) -> Floats:
        """The distance from each prediction to its demand's reference center."""
        space = self.instance.space
        centers, center_indices = self.instance.distinct_centers
        return space.between(self.predictions.embedded, space.embed(centers), center_indices)

    @cached_property
    def etas(self) -> tuple[float, float]:
        """The paper's eta_1, which is the weighted sum of the errors, and eta_inf, the largest."""
        weights = self.instance.weights
        if weights is None:
            total = self.errors.sum()
        else:
            has_weight = weights > 0  # An infinite error counts as 0 if its weight is 0.
            total = self.errors[has_weight] @ weights[has_weight]
        return float(total), float(self.errors.max())


class Trial:
    """One instance with one seed's predictions and coins, on which any algorithm can be run."""

    def __init__(
        self,
        predictor_output: PredictorOutput,
        coins: Floats,
        make_rng: Callable[[], np.random.Generator],
        *,
        horizon: Horizon = "exact",
        previous_length: int | None = None,
    ) -> None:
        """`previous_length` is that of the batch before the instance, if there is one."""
        instance = predictor_output.instance
        context = RunContext(
            space=instance.space,
            site_lookup=instance.site_lookup,
            total=told_total(horizon, len(coins), previous_length),
            advice=predictor_output.advice,
            make_rng=make_rng,
            is_mirrored=instance.is_mirrored,
            history=instance.history,
        )
        self.instance = instance
        self.predictor_output = predictor_output
        self.requests = Requests(
            context=context,
            demands=instance.prepared_demands,
            predictions=predictor_output.predictions,
            weights=instance.all_weights,
            coins=coins,
        )
        self._random_runs: dict[AlgorithmFactory, Run] = {}

    def run(self, factory: AlgorithmFactory) -> Run:
        """Run an algorithm and price it. Runs are kept, so a combination reuses its sides' runs."""
        if getattr(factory, "is_random", True):
            runs = self._random_runs
        else:
            total = self.requests.context.total
            runs = self.predictor_output.deterministic_runs.setdefault(total, {})
        run = runs.get(factory)
        if run is None:
            run = self._price(self._decide(factory))
            runs[factory] = run
        return run

    def _decide(self, factory: AlgorithmFactory) -> Openings:
        facilities = FacilityStore(
            self.instance.demand_index.open_set,
            capacity=2 * len(self.instance.demands),
            existing=self.instance.site_lookup.existing,
        )
        if isinstance(factory, Combination):
            first = self.run(factory.first)
            second = self.run(factory.second)
            times, locations = factory.combiner().combine(self.requests, first, second)
            facilities.open_all(times, locations)
        else:
            factory().serve(self.requests, facilities)
        return facilities.openings()

    def _price(self, openings: Openings) -> Run:
        """Reuse an earlier run with the same openings, as when MIN never leaves its first side."""
        for run in self._random_runs.values():
            has_same_times = np.array_equal(openings.times, run.openings.times)
            if has_same_times and np.array_equal(openings.locations, run.openings.locations):
                return run
        return price(openings, self.instance)
