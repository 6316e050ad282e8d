"""A random tree over some sites, by Fakcharoenphol, Rao and Talwar (2004).

No two sites are nearer in it than they really are, and in expectation O(log n) times as far.
"""

import math
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel

JUST_OVER_ONE = 1 + 1e-9


class RandomTree(NamedTuple):
    """The root is node 0, and each node's children are consecutive."""

    parents: Ints
    children: Ints
    """Those of node i run from `children[i]` up to `children[i + 1]`."""

    depths: Floats
    """The distance from the root, in the space's own unit."""

    sizes: Ints
    shallowest: Floats
    """How many leaves lie below each node, and the least depth of one."""

    sites: Ints
    """The first site below each node."""

    paths: Ints
    """For each site, the nodes from the root down to its leaf, which fills the rest of the row."""

    is_split: bool
    """Whether the root's children are parts of a graph that cannot reach each other."""


def embed_in_a_tree(distances: Floats, rng: np.random.Generator) -> RandomTree:
    """Sites at distance 0 share a leaf. Those that cannot reach each other part at the root."""
    order, spread = rng.permutation(len(distances)), 2 ** rng.random()
    apart = distances[(distances > 0) & (distances < np.inf)]
    unit = apart.min() / JUST_OVER_ONE if len(apart) else 1.0
    is_split = bool(distances.max() == np.inf)
    top = math.ceil(math.log2(apart.max(initial=unit) / unit)) + 2 * is_split
    radii = unit * spread * 2.0 ** np.arange(top - 2, -2, -1)
    labels = np.empty((len(radii), len(order)), np.int64)
    _label(distances, order, radii, labels)

    paths, parents, depths = [np.zeros(len(order), np.int64)], [np.array([-1])], [np.zeros(1)]
    count = 1
    for height, label in zip(range(top, 0, -1), labels, strict=True):
        nodes = paths[-1].copy()
        several = np.bincount(nodes)[nodes] > 1
        parts, part = np.unique((nodes * len(order) + label)[several], return_inverse=True)
        nodes[several], count = count + part, count + len(parts)
        paths.append(nodes)
        parents.append(parts // len(order))
        depths.append(np.full(len(parts), unit * (2.0 ** (top + 1) - 2.0**height)))
    return _summed_up(np.concatenate(parents), np.concatenate(depths), np.array(paths), is_split)


def _summed_up(parents: Ints, depths: Floats, levels: Ints, is_split: bool) -> RandomTree:
    sizes, sites = np.zeros((2, len(parents)), np.int64)
    shallowest, every = np.full(len(parents), np.inf), np.arange(levels.shape[1])
    for nodes in levels:
        sizes[nodes], sites[nodes[::-1]] = np.bincount(nodes)[nodes], every[::-1]
        np.minimum.at(shallowest, nodes, depths[levels[-1]])
    children = np.searchsorted(parents, np.arange(len(parents) + 1))
    return RandomTree(
        parents, children, depths, sizes, shallowest, sites, levels.T.copy(), is_split
    )


@kernel
def _label(distances: Floats, order: Ints, radii: Floats, labels: Ints) -> None:
    """For each of the falling radii and each site, the first in the order that is within it."""
    for site in range(len(order)):
        rank = 0
        for level, radius in enumerate(radii):
            while distances[site, order[rank]] > radius:
                rank += 1
            labels[level, site] = rank
