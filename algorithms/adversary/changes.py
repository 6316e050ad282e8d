"""The random changes that lead from one pattern to the next.

A change may leave any number of requests and any lengths. `within_limits` repairs both.
"""

import math
from collections.abc import Callable
from random import Random

from algorithms.adversary.challenge import MAX_DIAMETER, Challenge
from algorithms.adversary.pattern import (
    ROOT,
    Node,
    Pattern,
    Phase,
    round_to_digits,
    tidy_pattern,
    with_request_count,
)
from algorithms.adversary.starts import log_uniform

LENGTH_DIGITS = 4

Change = Callable[[Pattern, Random], Pattern]


def changed(pattern: Pattern, challenge: Challenge, rng: Random) -> Pattern | None:
    """Make one to three random changes. Return None if the result cannot be repaired."""
    weights = CHANGES | PREDICTION_CHANGES if challenge.may_mispredict else CHANGES
    for change in rng.choices(list(weights), list(weights.values()), k=rng.choice([1, 1, 1, 2, 3])):
        pattern = add_leaf(pattern, rng) if len(pattern.nodes) == 1 else change(pattern, rng)
    return within_limits(pattern, challenge)


def within_limits(pattern: Pattern, challenge: Challenge) -> Pattern | None:
    """Give a pattern the challenge's number of requests, and lengths that can be written down."""
    nodes = [pattern.nodes[ROOT]]
    for parent, length, copies in pattern.nodes[1:]:
        length = min(max(length, challenge.min_length), MAX_DIAMETER)
        nodes.append(Node(parent, round_to_digits(length, LENGTH_DIGITS), copies))
    return with_request_count(tidy_pattern(nodes, pattern.phases), challenge.requests)


def scale_length(pattern: Pattern, rng: Random) -> Pattern:
    return _with_scaled_length(pattern, _any_branch(pattern, rng), _factor(rng))


def scale_lengths(pattern: Pattern, rng: Random) -> Pattern:
    """Stretch a whole branch, which may be the whole tree."""
    factor = _factor(rng)
    in_branch = {rng.randrange(len(pattern.nodes))}
    for index, node in enumerate(pattern.nodes):
        if index in in_branch or node.parent in in_branch:
            in_branch.add(index)
            pattern = _with_scaled_length(pattern, index, factor)
    return pattern


def slide_node(pattern: Pattern, rng: Random) -> Pattern:
    """Move a node along its edge, and leave its children at their depths."""
    index = _any_branch(pattern, rng)
    node = pattern.nodes[index]
    shift = node.length * (_factor(rng) - 1)
    pattern = pattern.with_node(index, node._replace(length=node.length + shift))
    for child in pattern.children[index]:
        below = pattern.nodes[child]
        pattern = pattern.with_node(child, below._replace(length=abs(below.length - shift)))
    return pattern


def scale_count(pattern: Pattern, rng: Random) -> Pattern:
    index, phase = _any_phase(pattern, rng)
    return pattern.with_phase(index, phase._replace(repeats=_other_count(phase.repeats, rng)))


def trade_length_for_count(pattern: Pattern, rng: Random) -> Pattern:
    """Change a phase's count, and keep what its demands pay for their node's edge."""
    index, phase = _any_phase(pattern, rng)
    count = _other_count(phase.repeats, rng)
    pattern = pattern.with_phase(index, phase._replace(repeats=count))
    return _with_scaled_length(pattern, phase.node, phase.repeats / count)


def change_copies(pattern: Pattern, rng: Random) -> Pattern:
    """Change how often a branch occurs, and mostly keep the number of demands in it."""
    index = _any_branch(pattern, rng)
    node = pattern.nodes[index]
    copied = pattern.with_node(index, node._replace(copies=_other_count(node.copies, rng)))
    if rng.random() < 0.3:
        return copied
    phases = [
        phase._replace(repeats=max(1, round(size / copied.total_copies[phase.node])))
        for phase, size in zip(pattern.phases, pattern.phase_sizes, strict=True)
    ]
    return Pattern(copied.nodes, tuple(phases))


def spread_phase(pattern: Pattern, rng: Random) -> Pattern:
    """Move a phase's demands to new leaves around its node."""
    index, phase = _any_phase(pattern, rng)
    leaves = round(log_uniform(1, phase.repeats, rng))
    leaf = Node(phase.node, log_uniform(0.03, 1, rng) / phase.repeats, leaves)
    spread = phase._replace(node=len(pattern.nodes), repeats=phase.repeats // leaves)
    return Pattern((*pattern.nodes, leaf), pattern.phases).with_phase(index, spread)


def add_leaf(pattern: Pattern, rng: Random) -> Pattern:
    """Add a phase at a new leaf near another phase. It comes beside that one, first or last.

    The demands of one of the two phases would pay about a facility to cross the new edge.
    """
    index, phase = _any_phase(pattern, rng)
    count = round(log_uniform(1, 3 * phase.repeats, rng))
    leaf = Node(phase.node, log_uniform(0.1, 10, rng) / rng.choice([count, phase.repeats]))
    new_phase = Phase(len(pattern.nodes), count, phase.prediction)
    time = rng.choice([0, index, index + 1, len(pattern.phases)])
    phases = (*pattern.phases[:time], new_phase, *pattern.phases[time:])
    return Pattern((*pattern.nodes, leaf), phases)


def split_edge(pattern: Pattern, rng: Random) -> Pattern:
    """Put a new node on an edge, and perhaps a phase on that node."""
    index = _any_branch(pattern, rng)
    parent, length, copies = pattern.nodes[index]
    share = rng.random()
    middle = len(pattern.nodes)
    nodes = [*pattern.nodes, Node(parent, share * length)]
    nodes[index] = Node(middle, (1 - share) * length, copies)
    phases = list(pattern.phases)
    if rng.random() < 0.7:
        times = [time for time, phase in enumerate(phases) if phase.node in (index, parent)]
        time = rng.choice(times or [0])
        count = round(log_uniform(1, phases[time].repeats, rng))
        phases.insert(time + rng.randrange(2), phases[time]._replace(node=middle, repeats=count))
    else:
        phases.append(Phase(middle, 1))
    return tidy_pattern(nodes, phases)


def remove_node(pattern: Pattern, rng: Random) -> Pattern:
    return pattern.without_node(_any_branch(pattern, rng), keep_depths=rng.random() < 0.5)


def move_branch(pattern: Pattern, rng: Random) -> Pattern:
    index = _any_branch(pattern, rng)
    return pattern.with_node(index, pattern.nodes[index]._replace(parent=rng.randrange(index)))


def move_phase(pattern: Pattern, rng: Random) -> Pattern:
    """Move a phase to another node, with about as many demands in all."""
    index, phase = _any_phase(pattern, rng)
    node = rng.randrange(len(pattern.nodes))
    count = max(1, pattern.phase_sizes[index] // pattern.total_copies[node])
    return pattern.with_phase(index, phase._replace(node=node, repeats=count))


def reschedule_phase(pattern: Pattern, rng: Random) -> Pattern:
    """Move some or all of a phase's demands to another time."""
    index, phase = _any_phase(pattern, rng)
    moved, staying = _divide(phase, rng)
    phases = list(pattern.with_phase(index, *staying).phases)
    phases.insert(rng.randint(0, len(phases)), moved)
    return Pattern(pattern.nodes, tuple(phases))


def remove_phase(pattern: Pattern, rng: Random) -> Pattern:
    if len(pattern.phases) == 1:
        return pattern
    return pattern.with_phase(rng.randrange(len(pattern.phases)))


def change_prediction(pattern: Pattern, rng: Random) -> Pattern:
    """Let the first demands of a phase, or all, predict their center, their node or any node."""
    index, phase = _any_phase(pattern, rng)
    first, rest = _divide(phase, rng)
    prediction = rng.choice([None, phase.node, rng.randrange(len(pattern.nodes))])
    return pattern.with_phase(index, first._replace(prediction=prediction), *rest)


def predict_new_leaves(pattern: Pattern, rng: Random) -> Pattern:
    """Let the first demands of a phase, or all, predict leaves that have no demands."""
    index, phase = _any_phase(pattern, rng)
    first, rest = _divide(phase, rng)
    parent = rng.choice([phase.node, rng.randrange(len(pattern.nodes))])
    leaves = round(log_uniform(1, min(first.repeats, 30), rng))
    leaf = Node(parent, log_uniform(0.1 / first.repeats, 2, rng), leaves)
    first = first._replace(prediction=len(pattern.nodes))
    return Pattern((*pattern.nodes, leaf), pattern.phases).with_phase(index, first, *rest)


CHANGES: dict[Change, int] = {
    scale_length: 24,
    scale_lengths: 5,
    slide_node: 6,
    scale_count: 14,
    trade_length_for_count: 10,
    change_copies: 6,
    spread_phase: 2,
    add_leaf: 10,
    split_edge: 4,
    remove_node: 4,
    move_branch: 4,
    move_phase: 4,
    reschedule_phase: 4,
    remove_phase: 5,
}
"""How often each change is made, relative to the others."""

PREDICTION_CHANGES: dict[Change, int] = {change_prediction: 12, predict_new_leaves: 5}


def _any_branch(pattern: Pattern, rng: Random) -> int:
    """Return any node but the root."""
    return rng.randrange(1, len(pattern.nodes))


def _any_phase(pattern: Pattern, rng: Random) -> tuple[int, Phase]:
    index = rng.randrange(len(pattern.phases))
    return index, pattern.phases[index]


def _factor(rng: Random) -> float:
    """Return a factor around 1, which may be a fine adjustment or a leap."""
    return math.exp(rng.gauss(0, log_uniform(0.01, 1.5, rng)))


def _other_count(count: int, rng: Random) -> int:
    other = max(1, round(count * _factor(rng)))
    if other != count:
        return other
    return 2 if count == 1 else count + rng.choice([-1, 1])


def _with_scaled_length(pattern: Pattern, index: int, factor: float) -> Pattern:
    node = pattern.nodes[index]
    return pattern.with_node(index, node._replace(length=node.length * factor))


def _divide(phase: Phase, rng: Random) -> tuple[Phase, list[Phase]]:
    """Return a part of a phase, which is often all of it, and a list of the rest, if any."""
    count = rng.choice([phase.repeats, round(log_uniform(1, phase.repeats, rng))])
    if count == phase.repeats:
        return phase, []
    return phase._replace(repeats=count), [phase._replace(repeats=phase.repeats - count)]
