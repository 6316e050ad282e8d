"""Solve the history, and open each of its centers only when a demand first wants it."""

import math


class Lazy:
    name = "lazy"
    uses_predictions = False

    def serve(self, request, facilities):
        demand, history = request.demand, request.history
        if request.time == 0:
            self.plan = []
            if history is not None:
                self.plan = facilities.solve(history.demands, weights=history.weights)
        [to_plan] = facilities.distances(demand, self.plan)
        if to_plan.min(initial=math.inf) < facilities.distance(demand):
            facilities.open(self.plan[to_plan.argmin()])

        # Where the plan is of no use, a demand opens its own site if that pays at once.
        distance = facilities.distance(demand)
        saving = distance - facilities.between(demand, facilities.site(demand))
        if distance == math.inf or request.weight * saving > facilities.cost_at(demand):
            facilities.open(demand)
