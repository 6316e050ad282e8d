"""Try a plugin on a few small trees, before a long search relies on it."""

import io
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from random import Random

import numpy as np

from algorithms.adversary.challenge import Attempt, Challenge
from algorithms.adversary.changes import within_limits
from algorithms.adversary.pattern import Pattern
from algorithms.adversary.search import FIRST_SEARCH_SEED, Effort
from algorithms.adversary.starts import nested_stars, path, single_point
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.spaces.graph.space import Graph
from orchestrator.console import notice
from orchestrator.errors import WorkError
from orchestrator.work.outcome import Failure
from orchestrator.work.variant import Variant

SAMPLE_REQUESTS = 30
SAMPLE_SEEDS = range(FIRST_SEARCH_SEED, FIRST_SEARCH_SEED + 3)
TIMED_REQUESTS = 200
SLOW_SEARCH_SECONDS = 300

NO_COORDINATES = (
    "The search runs on trees, where a location is a node's number and has no coordinates. A rule "
    "must measure with `facilities`, and open at demands, predictions or `facilities.sites`."
)


def check_plugin(variant: Variant, challenge: Challenge) -> bool:
    """Refuse a plugin whose ratio would mean nothing. Return whether it seems to use its coins."""
    challenge = replace(challenge, requests=SAMPLE_REQUESTS, max_error=None, is_shuffled=False)
    uses_coins = False
    with _running(variant):
        for attempt in _samples(challenge):
            ratios = [attempt.ratio(seed) for seed in SAMPLE_SEEDS]
            if ratios != [attempt.ratio(seed) for seed in SAMPLE_SEEDS]:
                raise WorkError(
                    f"{variant} decides differently in two runs with one seed, so no spec could "
                    "reproduce its ratio. Take its randomness from request.coin"
                )
            if _uses_node_numbers(attempt):
                raise WorkError(
                    f"{variant} decides differently when the nodes get other numbers. "
                    + NO_COORDINATES
                )
            uses_coins = uses_coins or len(set(ratios)) > 1
    return uses_coins


def warn_if_slow(variant: Variant, challenge: Challenge, effort: Effort) -> None:
    sample = replace(challenge, requests=min(challenge.requests, TIMED_REQUESTS))
    attempt = sample.prepare(single_point(sample))
    started_at = time.process_time()
    with _running(variant):
        attempt.run(SAMPLE_SEEDS[0])
    seconds_per_request = (time.process_time() - started_at) / sample.requests
    runs = effort.evaluations * effort.seeds + effort.fresh_seeds
    seconds = seconds_per_request * challenge.requests * runs
    if seconds > SLOW_SEARCH_SECONDS:
        notice(
            f"{variant} takes {1_000 * seconds_per_request:.2g} ms a request, so a search with "
            f"{challenge.requests:,} may take {seconds / 60:,.0f} minutes of CPU time or more. "
            "Fewer --requests or --evaluations are quicker."
        )


def failure_message(variant: Variant, failure: Failure) -> str:
    lines = [f"{variant} failed: {failure.cause}"]
    lines += [f"  {line}" for line in failure.details.splitlines()]
    if not variant.is_built_in:
        lines.append(NO_COORDINATES)
    return "\n".join(lines)


@contextmanager
def _running(variant: Variant) -> Iterator[None]:
    """Hide what a plugin prints, as a sweep does, and turn its errors into a message."""
    try:
        with redirect_stdout(io.StringIO()):
            yield
    except WorkError:
        raise
    except (Exception, SystemExit) as error:
        raise WorkError(failure_message(variant, Failure.of(error))) from None


def _samples(challenge: Challenge) -> Iterator[Attempt]:
    """Yield a few instances, in which all demands predict their centers, or all themselves."""
    rng = Random(0)
    for family in (path, nested_stars, path, nested_stars):
        pattern = within_limits(family(challenge, rng), challenge)
        if pattern is None:
            continue
        own_phases = tuple(phase._replace(prediction=phase.node) for phase in pattern.phases)
        for sample in (pattern, Pattern(pattern.nodes, own_phases)):
            if attempt := challenge.attempt(sample):
                yield attempt


def _uses_node_numbers(attempt: Attempt) -> bool:
    """Tell whether a rule takes the nodes' numbers for places, by spreading the numbers apart.

    Their order stays, so that ties fall the same way. The facility cost lies between the two
    spacings, so that a difference of numbers is small against it in one run only.
    """
    dense_cost = _cost_when_spaced(attempt, spacing=1)
    try:
        return _cost_when_spaced(attempt, spacing=256) != dense_cost
    except IndexError:  # It has a table with a row for each site, which is fine.
        return False


def _cost_when_spaced(attempt: Attempt, spacing: int) -> float:
    tree = attempt.tree
    scale = 64.0
    parents, children, lengths = tree.edges
    graph = Graph.of(
        spacing * tree.pattern.tree_size, spacing * parents, spacing * children, scale * lengths
    )
    locations = spacing * tree.instance.site_locations
    instance = Instance(
        graph,
        spacing * tree.instance.demands,
        facility_cost=scale,
        sites=Sites(locations, np.ones(len(locations))),
        own_predictions=spacing * tree.predictions if attempt.challenge.uses_predictions else None,
    )
    challenge = attempt.challenge
    return challenge.run(challenge.predictor_output(instance), SAMPLE_SEEDS[0]).cost
