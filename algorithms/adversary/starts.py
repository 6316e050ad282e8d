"""Random patterns from a few general families, from which searches start."""

import math
from collections.abc import Callable
from random import Random

from algorithms.adversary.challenge import Challenge
from algorithms.adversary.pattern import ROOT, ROOT_NODE, Node, Pattern, Phase

Family = Callable[[Challenge, Random], Pattern]


def single_point(challenge: Challenge) -> Pattern:
    """Return all the demands at one node, which every challenge allows."""
    return Pattern((ROOT_NODE,), (Phase(ROOT, challenge.requests),))


def path(challenge: Challenge, rng: Random) -> Pattern:
    """Ever more demands, at ever shorter steps along a path."""
    counts = _geometric_counts(challenge.requests, rng)
    scale = log_uniform(0.5, 4, rng)
    nodes = [ROOT_NODE]
    for count in counts[1:]:
        nodes.append(Node(len(nodes) - 1, scale / count))
    return Pattern(tuple(nodes), tuple(Phase(i, count) for i, count in enumerate(counts)))


def nested_stars(challenge: Challenge, rng: Random) -> Pattern:
    """Ever more demands, on ever shorter spokes of one hub."""
    counts = _geometric_counts(challenge.requests, rng)
    scale = log_uniform(0.1, 2, rng)
    max_spokes = round(log_uniform(1, challenge.max_tree_size / 2, rng))
    nodes = [ROOT_NODE]
    phases = []
    for count in counts:
        spokes = min(count, max_spokes)
        phases.append(Phase(len(nodes), count // spokes))
        nodes.append(Node(ROOT, scale / count, spokes))
    return Pattern(tuple(nodes), tuple(phases))


def star(challenge: Challenge, rng: Random) -> Pattern:
    """The same number of demands at each leaf of a star."""
    max_leaves = min(challenge.requests, challenge.max_tree_size - 1)
    leaves = min(round(log_uniform(1, 2 * max_leaves, rng)), max_leaves)
    count = challenge.requests // leaves
    length = log_uniform(1 / challenge.requests, 4 / count, rng)
    return Pattern((ROOT_NODE, Node(ROOT, length, leaves)), (Phase(1, count),))


def random_tree(challenge: Challenge, rng: Random) -> Pattern:
    """A few phases of any size, in any order, on a small tree."""
    nodes = [ROOT_NODE]
    for _ in range(rng.randint(1, 5)):
        nodes.append(Node(rng.randrange(len(nodes)), log_uniform(challenge.requests**-0.5, 2, rng)))
    phases = [
        Phase(node, round(log_uniform(1, math.sqrt(challenge.requests), rng)))
        for node in range(len(nodes))
    ]
    rng.shuffle(phases)
    phases[0] = phases[0]._replace(repeats=challenge.requests)
    rng.shuffle(phases)
    return Pattern(tuple(nodes), tuple(phases))


FAMILIES: tuple[Family, ...] = (path, nested_stars, star, random_tree)


def with_some_predictions(pattern: Pattern, rng: Random) -> Pattern:
    """Let all phases predict their centers, or their own nodes, or let each predict any node."""
    kind = rng.choice(["centers", "own nodes", "any nodes"])
    if kind == "centers":
        return pattern
    phases = []
    for phase in pattern.phases:
        prediction = phase.node if kind == "own nodes" else rng.randrange(len(pattern.nodes))
        phases.append(phase._replace(prediction=prediction))
    return Pattern(pattern.nodes, tuple(phases))


def log_uniform(low: float, high: float, rng: Random) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _geometric_counts(requests: int, rng: Random) -> list[int]:
    """Return counts that start at 1, grow by a constant factor, and add up to about `requests`."""
    growth = log_uniform(2, 12, rng)
    phase_count = min(max(2, round(math.log(requests, growth)) + 1), 12)
    growth = requests ** (1 / (phase_count - 1))
    counts = [round(growth**i) for i in range(phase_count - 1)]
    return [*counts, max(1, requests - sum(counts))]
