"""The exact diameter of some nodes, by bounding their eccentricities (Takes and Kosters, 2011).

A node's eccentricity is its greatest finite distance to another of the nodes.
"""

from itertools import cycle

import numpy as np

from algorithms.arrays import Ints
from algorithms.spaces.graph.adjacency import Adjacency


def diameter(graph: Adjacency, nodes: Ints) -> float:
    """Search in turn from the node that may be the most remote, and the most central."""
    from scipy.sparse import csgraph

    edges = graph.sparse_matrix(graph.lengths)
    lower_bounds = np.zeros(len(nodes))
    upper_bounds = np.full(len(nodes), np.inf)
    longest = 0.0
    for from_most_remote in cycle((True, False)):
        candidates = np.flatnonzero(upper_bounds > longest)
        if len(candidates) == 0:
            break
        if from_most_remote:
            source = candidates[upper_bounds[candidates].argmax()]
        else:
            source = candidates[lower_bounds[candidates].argmin()]

        distances = csgraph.dijkstra(edges, indices=nodes[source])[nodes]
        is_reached = np.isfinite(distances)
        eccentricity = float(distances[is_reached].max())
        longest = max(longest, eccentricity)

        at_least = np.maximum(distances, eccentricity - distances)
        lower_bounds[is_reached] = np.maximum(lower_bounds[is_reached], at_least[is_reached])
        upper_bounds = np.minimum(upper_bounds, eccentricity + distances)
    return longest
