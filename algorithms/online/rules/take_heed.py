"""TakeHeed, of Almanza, Chierichetti, Lattanzi, Panconesi and Re (NeurIPS 2021).

It opens only advised sites, and judges them in a random tree over those sites.
"""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import Facilities
from algorithms.online.interface import Requests
from algorithms.online.rule_parts.random_tree import RandomTree, embed_in_a_tree


class _State(NamedTuple):
    tree: RandomTree
    costs: Floats
    potentials: Floats
    open_depths: Floats
    """The least depth of an open leaf below each node. It is infinite while there is none."""


class TakeHeed:
    """Walk down a tree of the advised sites, and open one once enough was paid on the way to it."""

    name = "take-heed"
    uses_predictions = needs_advice = True

    def serve(self, requests: Requests, facilities: Facilities) -> None:
        if (advice := requests.context.advice) is None:
            raise ValueError("take-heed needs advice")
        if requests.start == 0:
            tree = embed_in_a_tree(advice.distances, requests.context.make_rng())
            blank = np.zeros(len(tree.depths)), np.full(len(tree.depths), np.inf)
            self._state = _State(tree, advice.nearest_sites.costs, *blank)
        nearest, distances = advice.nearest(requests.demands)
        opened = np.full(len(nearest), -1)
        _serve(self._state, np.where(distances < np.inf, nearest, -1), requests.weights, opened)
        times = np.flatnonzero((opened >= 0) | (distances == np.inf))
        sites = advice.nearest_sites.sites[opened[times]]
        if (cut_off := distances[times] == np.inf).any():  # No advised site can serve these.
            sites[cut_off] = requests.demands.nearest_sites.sites[times[cut_off]]
        facilities.open_all(requests.start + times, sites)


@kernel
def _serve(state: _State, nearest: Ints, weights: Floats, opened: Ints) -> None:
    tree = state.tree
    for t, q in enumerate(nearest):
        if q >= 0 and state.open_depths[tree.paths[q, -1]] == np.inf:
            leaf = _walk(state, tree.paths[q], weights[t], state.costs[q])
            if leaf >= 0:
                opened[t], node = tree.sites[leaf], leaf
                while node >= 0:
                    state.open_depths[node] = min(state.open_depths[node], tree.depths[leaf])
                    node = tree.parents[node]


@kernel
def _walk(state: _State, path: Ints, weight: float, cost: float) -> int:
    """The leaf that a request reaches, or -1. `path` leads to q, its nearest advised site."""
    tree, depth, level, gap = state.tree, state.tree.depths[path[-1]], 0, np.inf
    while state.open_depths[path[level]] < np.inf:
        gap = min(gap, depth + state.open_depths[path[level]] - 2 * tree.depths[path[level]])
        level += 1
    if level > 1 or (level and not tree.is_split):
        state.potentials[path[level]] += weight * gap
        if state.potentials[path[level]] < cost:
            return -1

    node = fork = path[level]
    while tree.children[node] < tree.children[node + 1]:
        level, best = level + 1, -1
        for child in range(tree.children[node], tree.children[node + 1]):
            away = weight * (depth + tree.shallowest[child] - 2 * tree.depths[fork])
            is_near = child == path[level] or (away <= cost / 3 and (node or not tree.is_split))
            if is_near and (best < 0 or tree.sizes[child] > tree.sizes[best]):
                best = child
        node, fork = best, best if best == path[level] else fork
    return node
