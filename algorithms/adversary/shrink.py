"""Simplify a pattern until a person can read it, at the price of a little of its ratio."""

from collections.abc import Iterator

from algorithms.adversary.annealing import mean_ratio_if_above
from algorithms.adversary.challenge import Attempt
from algorithms.adversary.changes import within_limits
from algorithms.adversary.pattern import Pattern, Phase, round_to_digits

TOLERANCE = 0.005
"""The share of the ratio that all simplifications together may cost."""


def shrink(attempt: Attempt, seeds: range, evaluations: int) -> Attempt:
    """Take simplifications while there are any, the nearly free ones first."""
    challenge = attempt.challenge
    best_ratio = attempt.mean_ratio(seeds)
    for tolerance in (TOLERANCE / 10, TOLERANCE):
        tried: set[Pattern] = set()
        has_changed = True
        while has_changed:
            has_changed = False
            current = attempt.tree.pattern
            for simpler in _simplifications(current):
                pattern = within_limits(simpler, challenge)
                if not pattern or pattern in tried or _complexity(pattern) >= _complexity(current):
                    continue
                tried.add(pattern)
                candidate = challenge.attempt(pattern)
                if not candidate:
                    continue
                if evaluations == 0:
                    return attempt
                evaluations -= 1
                if mean_ratio_if_above(best_ratio * (1 - tolerance), candidate, seeds):
                    attempt = candidate
                    has_changed = True
                    break
    return attempt


def _complexity(pattern: Pattern) -> tuple[int, ...]:
    mispredictions = sum(phase.prediction is not None for phase in pattern.phases)
    copied = sum(node.copies > 1 for node in pattern.nodes)
    digits = sum(len(f"{node.length:e}".partition("e")[0].rstrip("0")) for node in pattern.nodes)
    return len(pattern.nodes) + len(pattern.phases), mispredictions, copied, digits


def _simplifications(pattern: Pattern) -> Iterator[Pattern]:
    phases = pattern.phases
    branches = range(1, len(pattern.nodes))
    for index, phase in enumerate(phases):
        for earlier in reversed(range(index)):
            if phases[earlier].node == phase.node:
                joined = phases[earlier]._replace(repeats=phases[earlier].repeats + phase.repeats)
                yield pattern.with_phase(index).with_phase(earlier, joined)
                joined = phase._replace(repeats=joined.repeats)
                yield pattern.with_phase(index, joined).with_phase(earlier)
                break
    for index in branches:
        yield pattern.without_node(index, keep_depths=True)
        yield pattern.without_node(index, keep_depths=False)
    for index, phase in enumerate(phases):
        yield pattern.with_phase(index)
        yield pattern.with_phase(index, Phase(phase.node, phase.repeats))
    for index in branches:
        yield pattern.with_node(index, pattern.nodes[index]._replace(copies=1))
    for digits in (3, 2, 1):
        for index in branches:
            node = pattern.nodes[index]
            yield pattern.with_node(
                index, node._replace(length=round_to_digits(node.length, digits))
            )
