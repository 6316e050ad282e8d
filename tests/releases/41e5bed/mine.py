"""An algorithm, a predictor and a generator that use every name that plugins are given."""

import numpy as np


class Trusting:
    name = "trusting"
    needs_advice = True

    def serve(self, request, facilities):
        advised = np.vstack(request.advice)
        site = facilities.site(min(advised, key=lambda a: facilities.between(a, request.demand)))
        gap = request.weight * facilities.distance(site) * (1 + request.time / request.total)
        if not len(facilities) or request.coin < gap / facilities.cost_at(site):
            facilities.open(site)


class Yesterday:
    name = "yesterday"
    is_honest = needs_history = True
    needs_axes = False

    def advise(self, instance, rng):
        past = instance.history
        assert past.weights is None or len(past.weights) == len(past.demands)
        assert (instance.weights is None) == (past.weights is None)
        if instance.sites is None:
            return [past.centers[-1]]
        return [past.centers[-1], instance.sites.locations[[instance.sites.factors.argmin()]]]


class Blobs:
    name = "blobs"

    def __init__(self, clusters: int = 3):
        self.clusters = clusters

    def generate(self, rng):
        points = rng.normal(rng.choice(rng.random((self.clusters, 2)), 30), 0.03)
        return {"data": points, "metric": "manhattan", "facility_cost": 0.4}
