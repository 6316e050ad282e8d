"""An algorithm and a predictor that use every name that plugins are given."""


class Midway:
    name = "midway"

    def __init__(self, eagerness: float = 1.0):
        self.eagerness = eagerness

    def serve(self, request, facilities):
        site = (request.demand + request.prediction) / 2
        if request.time == 0 or not len(facilities):
            facilities.open(site)
        gap = facilities.between(facilities.nearest(site), site) + facilities.distance(site)
        if request.coin < self.eagerness * gap / facilities.cost:
            facilities.open(site)


class Jitter:
    name = "jitter"

    def __init__(self, noise: float = 0.001):
        self.noise = noise

    def predict(self, instance, rng):
        aims = instance.centers if instance.own_predictions is None else instance.own_predictions
        shares = rng.random(len(aims)) * min(1, self.noise * instance.facility_cost)
        return instance.metric.towards(aims, instance.demands, shares)
