"""A random tree whose leaves are some sites, by Fakcharoenphol, Rao and Talwar (2004).

No two sites are nearer in the tree than they really are, and in expectation they are O(log n) times
as far.
"""

import math
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel

ROOT = 0
NONE = -1
"""Stands for no node or no site, such as the root's parent."""
JUST_OVER_ONE = 1 + 1e-9


class RandomTree(NamedTuple):
    """The nodes are numbered level by level, so each node's children are consecutive."""

    parents: Ints
    children: Ints
    """The children of node i run from `children[i]` up to `children[i + 1]`."""
    depths: Floats
    """Each node's distance from the root, in the space's own unit."""
    sizes: Ints
    """The number of sites below each node."""
    shallowest: Floats
    """The least depth of a leaf below each node."""
    sites: Ints
    """The first site below each node."""
    paths: Ints
    """For each site, the nodes from the root down to its leaf, which fills the rest of the row."""
    is_split: bool
    """Whether the root's children are parts of a graph that cannot reach each other."""


def embed_in_a_tree(distances: Floats, rng: np.random.Generator) -> RandomTree:
    """Draw a tree for the sites that have this matrix of distances.

    Sites at distance 0 share a leaf. Sites that cannot reach each other are separated at the root.
    """
    site_count = len(distances)
    order = rng.permutation(site_count)
    radius_factor = 2 ** rng.random()

    positive = distances[(distances > 0) & (distances < np.inf)]
    unit = positive.min() / JUST_OVER_ONE if len(positive) else 1.0
    root_height = math.ceil(math.log2(positive.max(initial=unit) / unit))
    is_split = bool(distances.max() == np.inf)
    if is_split:
        root_height += 2  # The first radius then holds each connected part whole.

    radii = unit * radius_factor * 2.0 ** np.arange(root_height - 2, -2, -1)
    balls = np.empty((len(radii), site_count), np.int64)
    _find_balls(distances, order, radii, balls)

    # At each level, every node with several sites is split by the balls that its sites fall in.
    nodes_by_level = [np.full(site_count, ROOT, np.int64)]
    parents = [np.array([NONE])]
    depths = [np.zeros(1)]
    node_count = 1
    for height, ball in zip(range(root_height, 0, -1), balls, strict=True):
        nodes = nodes_by_level[-1].copy()
        shares_node = np.bincount(nodes)[nodes] > 1
        node_and_ball = (nodes * site_count + ball)[shares_node]
        children, child_of_site = np.unique(node_and_ball, return_inverse=True)
        nodes[shares_node] = node_count + child_of_site
        node_count += len(children)
        nodes_by_level.append(nodes)
        parents.append(children // site_count)
        depths.append(np.full(len(children), unit * (2.0 ** (root_height + 1) - 2.0**height)))

    return _make_tree(
        parents=np.concatenate(parents),
        depths=np.concatenate(depths),
        nodes_by_level=np.array(nodes_by_level),
        is_split=is_split,
    )


def _make_tree(parents: Ints, depths: Floats, nodes_by_level: Ints, is_split: bool) -> RandomTree:
    """`nodes_by_level` has a row for each level, with the node that each site lies below."""
    node_count = len(parents)
    sizes = np.zeros(node_count, np.int64)
    first_sites = np.zeros(node_count, np.int64)
    shallowest = np.full(node_count, np.inf)
    all_sites = np.arange(nodes_by_level.shape[1])
    leaf_depths = depths[nodes_by_level[-1]]
    for nodes in nodes_by_level:
        sizes[nodes] = np.bincount(nodes)[nodes]
        first_sites[nodes[::-1]] = all_sites[::-1]  # Backwards, since the last write wins.
        np.minimum.at(shallowest, nodes, leaf_depths)
    return RandomTree(
        parents=parents,
        children=np.searchsorted(parents, np.arange(node_count + 1)),
        depths=depths,
        sizes=sizes,
        shallowest=shallowest,
        sites=first_sites,
        paths=nodes_by_level.T.copy(),
        is_split=is_split,
    )


@kernel
def _find_balls(distances: Floats, order: Ints, radii: Floats, balls: Ints) -> None:
    """For each of the falling radii and each site, find the first site in `order` that is so near.

    That site's position in `order` is written into `balls`.
    """
    for site in range(len(order)):
        position = 0
        for level, radius in enumerate(radii):
            while distances[site, order[position]] > radius:
                position += 1
            balls[level, site] = position
