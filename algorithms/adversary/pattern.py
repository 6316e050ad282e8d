"""A pattern: the short description of an instance on a tree, which the search changes.

Every node is a site, and the facility cost is 1. A branch may be repeated, so a pattern of a few
nodes can stand for a tree of thousands.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

ROOT = 0
NO_PARENT = -1


class Node(NamedTuple):
    parent: int
    length: float
    """The length of the edge to the parent."""

    copies: int = 1
    """How many times this node, with all that is below it, hangs from each copy of its parent."""


ROOT_NODE = Node(NO_PARENT, length=0.0)


class Phase(NamedTuple):
    """Consecutive requests: `repeats` demands at each copy of a node, one copy after another."""

    node: int
    repeats: int
    prediction: int | None = None
    """The node that is predicted, or None if each demand's optimal center is."""


@dataclass(frozen=True)
class Pattern:
    nodes: tuple[Node, ...]
    """The root comes first, and every node comes after its parent."""

    phases: tuple[Phase, ...]

    @cached_property
    def children(self) -> list[list[int]]:
        return _children_of(self.nodes)

    @cached_property
    def total_copies(self) -> list[int]:
        """How often each node occurs in the whole tree."""
        totals = [1]
        for node in self.nodes[1:]:
            totals.append(totals[node.parent] * node.copies)
        return totals

    @property
    def tree_size(self) -> int:
        return sum(self.total_copies)

    @property
    def diameter(self) -> float:
        """The greatest distance between two nodes of the whole tree."""
        heights = [0.0] * len(self.nodes)
        diameter = 0.0
        for index in reversed(range(1, len(self.nodes))):
            parent, length, copies = self.nodes[index]
            height = heights[index] + length
            diameter = max(diameter, height + heights[parent], 2 * height if copies > 1 else 0.0)
            heights[parent] = max(heights[parent], height)
        return diameter

    @cached_property
    def phase_sizes(self) -> list[int]:
        """The number of requests in each phase."""
        return [phase.repeats * self.total_copies[phase.node] for phase in self.phases]

    @property
    def request_count(self) -> int:
        return sum(self.phase_sizes)

    def with_node(self, index: int, node: Node) -> "Pattern":
        return Pattern((*self.nodes[:index], node, *self.nodes[index + 1 :]), self.phases)

    def with_phase(self, index: int, *phases: Phase) -> "Pattern":
        """Return the pattern with these phases, which may be none, in place of one."""
        return Pattern(self.nodes, (*self.phases[:index], *phases, *self.phases[index + 1 :]))

    def without_node(self, index: int, *, keep_depths: bool) -> "Pattern":
        """Merge a node into its parent. Its children either stay where they are, or move up."""
        removed = self.nodes[index]
        nodes = list(self.nodes)
        for child in self.children[index]:
            length = nodes[child].length + (removed.length if keep_depths else 0.0)
            nodes[child] = Node(removed.parent, length, nodes[child].copies * removed.copies)
        phases = []
        for node, count, prediction in self.phases:
            if prediction == index:
                prediction = removed.parent
            if node == index:
                phases.append(Phase(removed.parent, count * removed.copies, prediction))
            else:
                phases.append(Phase(node, count, prediction))
        return tidy_pattern(nodes, phases)


def tidy_pattern(nodes: Sequence[Node], phases: Sequence[Phase]) -> Pattern:
    """Make a pattern of nodes in any order, the root first, without the unused branches."""
    used = {ROOT}
    for phase in phases:
        for index in (phase.node, phase.prediction or ROOT):
            while index not in used:
                used.add(index)
                index = nodes[index].parent

    children = _children_of(nodes)
    new_indices = {NO_PARENT: NO_PARENT}
    kept: list[Node] = []
    to_visit = [ROOT]
    while to_visit:
        index = to_visit.pop()
        new_indices[index] = len(kept)
        parent, length, copies = nodes[index]
        kept.append(Node(new_indices[parent], length, copies))
        to_visit += [child for child in reversed(children[index]) if child in used]

    renumbered = [
        Phase(new_indices[node], count, None if prediction is None else new_indices[prediction])
        for node, count, prediction in phases
    ]
    return Pattern(tuple(kept), tuple(renumbered))


def with_request_count(pattern: Pattern, requests: int) -> Pattern | None:
    """Change a pattern a little so that it has so many requests, or return None if that fails.

    The largest phase makes up the difference. What its copies cannot share evenly goes to a phase
    at a node that has no copies.
    """
    missing = requests - pattern.request_count
    if missing == 0:
        return pattern
    if not pattern.phases:
        return None

    sizes = pattern.phase_sizes
    largest = sizes.index(max(sizes))
    phase = pattern.phases[largest]
    copies = pattern.total_copies[phase.node]
    count = phase.repeats + missing // copies
    if count >= 1:
        pattern = pattern.with_phase(largest, phase._replace(repeats=count))
    else:
        node = pattern.nodes[phase.node]
        fewer_copies = node.copies + missing * node.copies // sizes[largest]
        if fewer_copies < 1:
            return None
        pattern = pattern.with_node(phase.node, node._replace(copies=fewer_copies))
    return _with_extra_requests(pattern, requests - pattern.request_count)


def _with_extra_requests(pattern: Pattern, extra: int) -> Pattern:
    if extra == 0:
        return pattern
    phases = pattern.phases
    single = [i for i, phase in enumerate(phases) if pattern.total_copies[phase.node] == 1]
    if not single:
        return Pattern(pattern.nodes, (*phases, Phase(ROOT, extra)))
    largest = max(single, key=lambda i: phases[i].repeats)
    phase = phases[largest]
    return pattern.with_phase(largest, phase._replace(repeats=phase.repeats + extra))


def round_to_digits(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _children_of(nodes: Sequence[Node]) -> list[list[int]]:
    children: list[list[int]] = [[] for _ in nodes]
    for index in range(1, len(nodes)):
        children[nodes[index].parent].append(index)
    return children
