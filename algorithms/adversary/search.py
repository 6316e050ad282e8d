"""A whole search: several starts that are annealed in rounds, and the best one's final ratio.

The legs of a round are independent, so they may run anywhere and in any order. After the first
third of the rounds, the start that is furthest behind regularly takes over the leader's pattern.
"""

import math
from dataclasses import dataclass
from random import Random

from algorithms.adversary.annealing import Leg, Scored
from algorithms.adversary.challenge import Challenge
from algorithms.adversary.finding import Finding, Finish
from algorithms.adversary.starts import FAMILIES

STARTS = 8
USUAL_ROUNDS = 16
MIN_EVALUATIONS_PER_LEG = 12
MAX_EVALUATIONS_PER_LEG = 300
"""Legs are short, so that progress shows and an interruption loses little."""

FIRST_TEMPERATURE = 0.02
LAST_TEMPERATURE = 0.0005

FIRST_SEARCH_SEED = 1_000_000
"""The final ratio is measured under seeds from 0, and everything else under seeds from here."""


@dataclass(frozen=True)
class Effort:
    evaluations: int
    """How many patterns the starts try in all."""

    seeds: int = 1
    """The most seeds that a pattern is tried under, where the ratio depends on the seed."""

    fresh_seeds: int = 1
    """The number of seeds under which the final ratio is measured."""

    nodes_per_evaluation: int = 80
    """A larger tree counts as several evaluations, since a request may visit all its nodes."""


class Search:
    """The state of a search. Run `legs()`, `record` their results, and repeat `rounds` times."""

    def __init__(self, challenge: Challenge, effort: Effort, seed: int) -> None:
        self.challenge = challenge
        self.effort = effort
        self.seed = seed
        leg_count = max(1, effort.evaluations // MIN_EVALUATIONS_PER_LEG)
        self._start_count = min(max(len(FAMILIES), leg_count // 4), STARTS, effort.evaluations)
        self.rounds = max(
            min(leg_count // self._start_count, USUAL_ROUNDS),
            math.ceil(effort.evaluations / (self._start_count * MAX_EVALUATIONS_PER_LEG)),
        )
        self._latest: dict[int, Scored] = {}
        """The result of each start's latest leg."""

    @property
    def has_result(self) -> bool:
        return bool(self._latest)

    def legs(self, round_number: int) -> list[Leg]:
        """Return a leg for each start. All legs of the round before must have been recorded."""
        patterns = {start: scored.pattern for start, scored in self._latest.items()}
        rounds_between_takeovers = max(1, self.rounds // USUAL_ROUNDS)
        if round_number >= self.rounds / 3 and round_number % rounds_between_takeovers == 0:
            ranking = self._ranking()
            patterns[ranking[-1]] = patterns[ranking[0]]

        cooling = (LAST_TEMPERATURE / FIRST_TEMPERATURE) ** (round_number / self.rounds)
        leg_count = self.rounds * self._start_count
        legs = []
        for start in range(self._start_count):
            number = round_number * self._start_count + start
            legs.append(
                Leg(
                    challenge=self.challenge,
                    origin=patterns[start] if round_number else FAMILIES[start % len(FAMILIES)],
                    evaluations=len(range(number, self.effort.evaluations, leg_count)),
                    nodes_per_evaluation=self.effort.nodes_per_evaluation,
                    temperature=FIRST_TEMPERATURE * cooling if round_number else 0.0,
                    rng_seed=f"{self.seed} {number}",
                    search_seeds=self._seeds(f"leg {number}", multiple=1),
                    ranking_seeds=self._seeds(f"round {round_number}", multiple=2),
                )
            )
        return legs

    def record(self, start: int, result: Scored) -> None:
        self._latest[start] = result

    def finish(self, *, is_hurried: bool = False) -> Finish:
        """Return the last task. In a hurry, it only measures the leading pattern."""
        patterns = [self._latest[start].pattern for start in self._ranking()]
        fresh_seeds = self.effort.fresh_seeds
        if is_hurried:
            fresh_seeds = min(fresh_seeds, 2 * self.effort.seeds)
        return Finish(
            challenge=self.challenge,
            patterns=list(dict.fromkeys(patterns[:1] if is_hurried else patterns[:4])),
            shrink_evaluations=0 if is_hurried else 20 + self.effort.evaluations // 20,
            shrink_seeds=self._seeds("finish", multiple=4),
            fresh_seeds=range(fresh_seeds),
        )

    def _ranking(self) -> list[int]:
        return sorted(self._latest, key=lambda start: (-self._latest[start].ratio, start))

    def _seeds(self, purpose: str, multiple: int) -> range:
        """Return a multiple of the effort's seeds, or one seed if the effort needs no more."""
        count = 1 if self.effort.seeds == 1 else multiple * self.effort.seeds
        first = Random(f"{self.seed} {purpose}").randrange(FIRST_SEARCH_SEED, 2**62)
        return range(first, first + count)


def search_here(challenge: Challenge, effort: Effort, seed: int = 0) -> Finding:
    """Run a whole search in this process. It finds what a search on any number of cores does."""
    search = Search(challenge, effort, seed)
    for round_number in range(search.rounds):
        for start, leg in enumerate(search.legs(round_number)):
            search.record(start, leg.run())
    return search.finish().run()
