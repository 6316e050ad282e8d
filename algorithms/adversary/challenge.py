"""What a search attacks and within what limits, and the ratio of a pattern under a seed."""

from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np

from algorithms.adversary.pattern import Pattern
from algorithms.adversary.tree_instance import TreeInstance
from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance
from algorithms.offline.size_limits import MAX_EXACT_DEMANDS
from algorithms.online.interface import AlgorithmFactory
from algorithms.online.running.ledger import Run
from algorithms.online.running.trial import PredictorOutput, Trial
from algorithms.random_streams import Purpose, algorithm_stream, stream

MAX_PATTERN_NODES = 16
MAX_PHASES = 20
MAX_TREE_SIZE = MAX_EXACT_DEMANDS
"""A sweep solves a tree of this size exactly, and so divides by the same optimum."""

MAX_TREE_SIZE_WITH_ADVICE = 100
"""A rule may measure the distances between all advised sites."""

MAX_DIAMETER = 10.0
"""Without a limit, a rule that trusts a far prediction would have no worst case."""

ERROR_CAP_MARGIN = 1e-6
"""The error stays this share under its cap, so that a solver's rounding cannot take it over."""


@dataclass(frozen=True)
class Challenge:
    """An algorithm, and what the adversary may do to it."""

    algorithm: AlgorithmFactory
    requests: int
    uses_predictions: bool = False
    gets_advice: bool = False
    """Whether the algorithm is given the predicted sites as advice."""

    max_error: float | None = None
    """The cap on eta_1 / OPT. It is 0 for perfect predictions, and None for any."""

    is_shuffled: bool = False

    @property
    def may_mispredict(self) -> bool:
        return self.uses_predictions and self.max_error != 0

    @property
    def min_length(self) -> float:
        """All the demands together pay a hundredth of a facility to cross an edge this short."""
        return 0.01 / self.requests

    @property
    def max_tree_size(self) -> int:
        return MAX_TREE_SIZE_WITH_ADVICE if self.gets_advice else MAX_TREE_SIZE

    def attempt(self, pattern: Pattern) -> "Attempt | None":
        """Prepare a pattern for runs of the algorithm, or return None if it is not allowed."""
        if len(pattern.nodes) > MAX_PATTERN_NODES or len(pattern.phases) > MAX_PHASES:
            return None
        if pattern.tree_size > self.max_tree_size or pattern.request_count != self.requests:
            return None
        if pattern.diameter > MAX_DIAMETER:
            return None
        tree = TreeInstance(pattern)
        if self.uses_predictions and not self._allows_predictions(tree):
            return None
        return Attempt(self, tree)

    def prepare(self, pattern: Pattern) -> "Attempt":
        """Prepare a pattern that is known to be allowed."""
        return Attempt(self, TreeInstance(pattern))

    def predictor_output(self, instance: Instance) -> PredictorOutput:
        """Return the instance's own predictions, and any advice, as the algorithm gets them."""
        predictions = instance.own_predictions
        if self.gets_advice and predictions is not None:
            return PredictorOutput(instance, predictions, advice=[np.unique(predictions)[:, None]])
        return PredictorOutput(instance, predictions)

    def run(self, output: PredictorOutput, seed: int) -> Run:
        """Run the algorithm with the random numbers that a sweep of one batch has for the seed."""
        trial = Trial(output, _coins(seed, self.requests), partial(algorithm_stream, seed, 0))
        return trial.run(self.algorithm)

    def _allows_predictions(self, tree: TreeInstance) -> bool:
        """Among several optima a sweep might pick other centers, so errors need a unique one."""
        if self.max_error is None:
            predicts_centers = any(phase.prediction is None for phase in tree.pattern.phases)
            return not predicts_centers or tree.has_unique_optimum
        cap = self.max_error * (1 - ERROR_CAP_MARGIN)
        return tree.has_unique_optimum and tree.relative_error <= cap


@dataclass(frozen=True)
class Attempt:
    """An instance on which the algorithm can be run under any seed."""

    challenge: Challenge
    tree: TreeInstance

    def run(self, seed: int) -> Run:
        challenge = self.challenge
        if not challenge.is_shuffled:
            return challenge.run(self._output_in_given_order, seed)
        shuffled = self._instance.take(_order(seed, challenge.requests))
        return challenge.run(challenge.predictor_output(shuffled), seed)

    def ratio(self, seed: int) -> float:
        return self.run(seed).cost / self.tree.optimum.cost

    def mean_ratio(self, seeds: range) -> float:
        return sum(self.ratio(seed) for seed in seeds) / len(seeds)

    @cached_property
    def _instance(self) -> Instance:
        if self.challenge.uses_predictions:
            return self.tree.with_predictions()
        return self.tree.instance

    @cached_property
    def _output_in_given_order(self) -> PredictorOutput:
        return self.challenge.predictor_output(self._instance)


@lru_cache(maxsize=64)
def _coins(seed: int, requests: int) -> Floats:
    return stream(seed, Purpose.COINS).random(requests)


@lru_cache(maxsize=64)
def _order(seed: int, requests: int) -> Ints:
    return stream(seed, Purpose.ORDER).permutation(requests)
