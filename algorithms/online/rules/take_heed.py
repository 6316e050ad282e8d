"""TakeHeed, of Almanza, Chierichetti, Lattanzi, Panconesi and Re (NeurIPS 2021).

It opens only advised sites, and judges them in a random tree whose leaves are those sites. A
request counts as if it came from the leaf of its nearest advised site. Existing facilities are
leaves too, and are open from the start.
"""

from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import FacilityStore
from algorithms.online.interface import Requests
from algorithms.online.rule_parts.random_tree import NONE, ROOT, RandomTree, embed_in_a_tree


class _State(NamedTuple):
    tree: RandomTree
    costs: Floats
    """The cost of each advised site."""
    potentials: Floats
    """For each node, what the requests below it have paid while none of its leaves was open."""
    open_depths: Floats
    """For each node, the least depth of an open leaf below it, or infinity while there is none."""


class TakeHeed:
    """Walk down a tree of the advised sites, and open one once enough was paid on the way to it."""

    name = "take-heed"
    uses_predictions = True
    needs_advice = True

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        advice = requests.context.advice
        if advice is None:
            raise ValueError("take-heed needs advice")
        if requests.start == 0:
            tree = embed_in_a_tree(advice.distances, requests.context.make_rng())
            self._state = _State(
                tree=tree,
                costs=advice.advised.costs,
                potentials=np.zeros(len(tree.depths)),
                open_depths=np.full(len(tree.depths), np.inf),
            )
            for site in range(advice.existing_count):
                _mark_open(self._state, tree.paths[site, -1])

        nearest, distances = advice.nearest(requests.demands)
        is_cut_off = distances == np.inf
        opened = np.full(len(nearest), NONE)
        _serve(self._state, np.where(is_cut_off, NONE, nearest), requests.weights, opened)

        # A demand that can reach no advised site opens its own nearest site.
        times = np.flatnonzero((opened != NONE) | is_cut_off)
        sites = advice.advised.sites[opened[times]]
        if is_cut_off.any():
            sites[is_cut_off[times]] = requests.demands.nearest_sites.sites[is_cut_off]
        facilities.open_all(requests.start + times, sites)


@kernel
def _serve(state: _State, nearest: Ints, weights: Floats, opened: Ints) -> None:
    """Write into `opened` the advised site that each request opens, if it opens one."""
    tree = state.tree
    for t, site in enumerate(nearest):
        if site == NONE or state.open_depths[tree.paths[site, -1]] < np.inf:
            continue
        leaf = _leaf_to_open(state, tree.paths[site], weights[t], state.costs[site])
        if leaf != NONE:
            opened[t] = tree.sites[leaf]
            _mark_open(state, leaf)


@kernel
def _mark_open(state: _State, leaf: int) -> None:
    node = leaf
    while node != NONE:
        state.open_depths[node] = min(state.open_depths[node], state.tree.depths[leaf])
        node = state.tree.parents[node]


@kernel
def _leaf_to_open(state: _State, path: Ints, weight: float, cost: float) -> int:
    """Return the leaf that a request opens, or NONE. `path` leads down to the request's leaf."""
    tree = state.tree
    request_depth = tree.depths[path[-1]]

    # Go down to the first node with no open leaf, and measure the tree's distance to an open one.
    level = 0
    distance = np.inf
    while state.open_depths[path[level]] < np.inf:
        node = path[level]
        distance = min(distance, request_depth + state.open_depths[node] - 2 * tree.depths[node])
        level += 1

    # If the request can reach a facility, it pays into that node, until the node can afford one.
    node = path[level]
    can_reach_facility = level > 1 or (level == 1 and not tree.is_split)
    if can_reach_facility:
        state.potentials[node] += weight * distance
        if state.potentials[node] < cost:
            return NONE

    # Go on down, always to the largest child that has a leaf near enough to the request.
    last_on_path = node
    while tree.children[node] < tree.children[node + 1]:
        level += 1
        are_children_connected = node != ROOT or not tree.is_split
        best = NONE
        for child in range(tree.children[node], tree.children[node + 1]):
            to_child = request_depth + tree.shallowest[child] - 2 * tree.depths[last_on_path]
            is_near = are_children_connected and weight * to_child <= cost / 3
            is_largest = best == NONE or tree.sizes[child] > tree.sizes[best]
            if (child == path[level] or is_near) and is_largest:
                best = child
        node = best
        if node == path[level]:
            last_on_path = node
    return node
