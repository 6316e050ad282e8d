"""Our own rule without predictions: Fotakis's potentials, against a bar that rises with time.

An opening pays off only on the demands still to come, so it should be easy at first and hard at
the end. No competitive ratio has been proved for it.
"""

from algorithms.arrays import Floats
from algorithms.kernel_decorators import kernel
from algorithms.online.facilities import Facilities
from algorithms.online.interface import Requests
from algorithms.online.rule_parts.paced_steps import Terms, best_alone, open_if_pressing, prepare
from algorithms.online.rule_parts.potentials import Potentials, add_demand, add_site, open_site
from algorithms.spaces.interface import OpenSet


class Paced:
    """Open where the demands so far would have saved f sqrt(requests so far / requests left)."""

    name = "paced"
    uses_predictions = False
    is_random = False

    def __init__(self) -> None:
        self._potentials: Potentials | None = None

    def serve(self, requests: Requests, facilities: Facilities) -> None:
        self._potentials, terms = prepare(self._potentials, requests, 1)
        given = requests.demands.embedded, requests.weights, requests.start
        _serve(*given, terms, self._potentials, facilities.set)


@kernel
def _serve(
    demands: Floats, weights: Floats, start: int, terms: Terms, p: Potentials, facilities: OpenSet
) -> None:
    for t, weight in enumerate(weights):
        demand, p.pace[0] = demands[t], terms.paces[t]
        if terms.anywhere:
            add_site(p, facilities, demand, terms.least_cost)
        gap = facilities.nearest(demand)[1]
        site, _ = best_alone(p, terms, demand, weight, gap)
        if site >= 0:
            open_site(p, facilities, p.sites.locations[site], start + t)
            gap = facilities.nearest(demand)[1]
        add_demand(p, demand, weight, gap)
        open_if_pressing(p, terms, facilities, start + t)
