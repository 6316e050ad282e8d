"""Distances in a cost matrix, where the sites are numbered from 0 and the clients follow them.

From a site to a client the distance is the matrix's entry. From site to site it is the cheapest
way through one client, and from client to client it is the cheapest way through one site.
"""

import numpy as np

from algorithms.arrays import Floats
from algorithms.kernel_decorators import kernel


@kernel
def distance_between(costs: Floats, one: float, other: float) -> float:
    site_count, client_count = costs.shape
    lower = int(min(one, other))
    higher = int(max(one, other))
    if lower == higher:
        return 0.0
    if lower < site_count <= higher:  # A site and a client.
        return costs[lower, higher - site_count]

    cheapest = np.inf
    if higher < site_count:  # Two sites.
        for client in range(client_count):
            cheapest = min(cheapest, costs[lower, client] + costs[higher, client])
    else:  # Two clients.
        one_client = lower - site_count
        other_client = higher - site_count
        for site in range(site_count):
            cheapest = min(cheapest, costs[site, one_client] + costs[site, other_client])
    return cheapest


@kernel
def fill_row_distances(costs: Floats, points: Floats, others: Floats, out: Floats) -> None:
    for row in range(len(out)):
        out[row] = distance_between(costs, points[row], others[row])
