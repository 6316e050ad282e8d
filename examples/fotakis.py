"""Fotakis's rule: open the site that would have saved the demands so far more than its cost."""

import numpy as np


class PlainFotakis:
    name = "plain-fotakis"
    uses_predictions = False

    def serve(self, request, facilities):
        if request.time == 0:
            self.seen, self.table = [], np.empty((0, 0))  # The table is from sites to demands.
        site, cost = facilities.site(request.demand), facilities.cost_at(request.demand)
        self.seen.append((request.demand, request.weight, site, cost or 1e-9 * facilities.cost))
        demands, weights, sites, costs = map(np.array, zip(*self.seen, strict=True))
        self.table = np.pad(self.table, (0, 1))
        self.table[-1:, :] = facilities.distances(site, demands)
        self.table[:, -1:] = facilities.distances(sites, request.demand)
        if facilities.distance(request.demand) == np.inf:
            facilities.open(request.demand)
        paid = facilities.distances(demands, facilities.locations).min(axis=1)
        ratios = np.maximum(paid - self.table, 0) @ weights / costs
        if ratios.max() > 1:  # Of sites that tie, the earliest opens.
            facilities.open(sites[np.argmax(ratios >= ratios.max() * (1 - 1e-9))])
