"""Algorithms run on one instance with one sequence of predictions and coins."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.instances.prepared_points import PreparedPoints
from algorithms.online.advice import Advice
from algorithms.online.combination import AlgorithmFactory, Combination
from algorithms.online.facilities import Facilities, Openings
from algorithms.online.interface import Requests, RunContext
from algorithms.online.running.ledger import Run, price


class PredictorOutput:
    """What a predictor says of an instance. With none, each demand predicts itself."""

    def __init__(
        self, instance: Instance, predictions: Floats | None = None, advice: Sequence[Floats] = ()
    ) -> None:
        space, site_lookup = instance.space, instance.site_lookup
        self.instance = instance
        self.predictions = (
            instance.prepared_demands
            if predictions is None
            else PreparedPoints(predictions, space, site_lookup)
        )
        self.advice = Advice(tuple(advice), space, site_lookup) if advice else None
        self.runs: dict[AlgorithmFactory, Run] = {}
        """Those of algorithms that are not random, which all its trials share."""

    @cached_property
    def errors(self) -> Floats:
        """The distance from each prediction to its reference center."""
        space, (centers, which) = self.instance.space, self.instance.distinct_centers
        return space.between(self.predictions.embedded, space.embed(centers), which)

    @cached_property
    def etas(self) -> tuple[float, float]:
        """The total error, with each demand's weight, and the largest."""
        errors, weights = self.errors, self.instance.weights
        total = errors.sum() if weights is None else errors[weights > 0] @ weights[weights > 0]
        return float(total), float(errors.max())


class Trial:
    def __init__(
        self,
        predictor_output: PredictorOutput,
        coins: Floats,
        make_rng: Callable[[], np.random.Generator],
    ) -> None:
        self.predictor_output, self.instance = predictor_output, predictor_output.instance
        instance = self.instance
        known = instance.space, instance.site_lookup, len(coins), predictor_output.advice
        context = RunContext(*known, make_rng, instance.is_mirrored)
        self.requests = Requests(
            context,
            instance.prepared_demands,
            predictor_output.predictions,
            instance.all_weights,
            coins,
        )
        self._runs: dict[AlgorithmFactory, Run] = {}

    def run(self, factory: AlgorithmFactory) -> Run:
        """Each algorithm runs once, so a combination reuses the runs of its sides."""
        runs = self._runs if getattr(factory, "is_random", True) else self.predictor_output.runs
        if (run := runs.get(factory)) is None:
            run = runs[factory] = self._price(self._decide(factory))
        return run

    def _decide(self, factory: AlgorithmFactory) -> Openings:
        facilities = Facilities(self.instance.index.open_set, 2 * len(self.instance.demands))
        if isinstance(factory, Combination):
            sides = self.run(factory.first), self.run(factory.second)
            facilities.open_all(*factory.combiner().combine(self.requests, *sides))
        else:
            factory().serve(self.requests, facilities)
        return facilities.openings()

    def _price(self, openings: Openings) -> Run:
        """A combination that never leaves one side has made that side's run."""
        for run in self._runs.values():
            if all(map(np.array_equal, openings, run.openings)):
                return run
        return price(openings, self.instance)
