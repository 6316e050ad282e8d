"""`predofl.Online`: serve live requests, one at a time, with the decisions of a sweep."""

from collections.abc import Sequence
from functools import partial
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats
from algorithms.instances.instance import nearest_centers
from algorithms.instances.prepared_points import PreparedPoints
from algorithms.instances.site_lookup import make_site_lookup
from algorithms.online.advice import Advice
from algorithms.online.interface import Requests, RunContext
from algorithms.online.running.live_run import Decision, LiveRun
from algorithms.random_streams import Purpose, algorithm_stream, stream
from algorithms.spaces.check_locations import LARGEST
from orchestrator.api.online_locations import make_locations
from orchestrator.errors import InputError
from orchestrator.spec.expand_variants import variants_of
from orchestrator.spec.registry import Registry, load_registry
from orchestrator.spec.value_types import as_list, positive_cost


class Online:
    """One live run of an algorithm, to which requests are given one at a time.

    With the same seed and requests, it makes the decisions that a sweep makes on one instance.

    Args:
        algorithm: The name of a built-in or plugin algorithm, or a plugin's class.
        facility_cost: The cost of a facility. With `site_cost` or `costs` the default is 1.
        metric: "euclidean", "manhattan", or "haversine" for degrees of latitude and longitude.
        seed: The seed of the algorithm's random coins.
        plugins: Python files or classes that define more algorithms.
        n: How many requests will come. `paced` and `advised` use it, and run without it too.
        graph: A graph to serve on: a file, a NetworkX graph or a SciPy sparse matrix. Demands,
            predictions, advice and facilities are then node ids.
        costs: A cost matrix to serve on. A demand is then a client's number, and predictions,
            advice and facilities are numbers of sites.
        sites: The only locations at which facilities may stand, as in a spec's data set.
        site_cost: Each site's cost in units of `facility_cost`, or the column that holds it.
        advice: A list of sets of sites, which are known before the first request.
        **parameters: The algorithm's own parameters, as in a spec. If it has one that is named
            like one of the five keywords above, that keyword goes to the algorithm.

    Raises:
        InputError: If an argument is wrong.

    Example:
        >>> import predofl
        >>> online = predofl.Online("predofl", facility_cost=10)
        >>> decision = online.serve([3, 4], prediction=[0, 0])
        >>> decision.facility.tolist(), decision.distance
        ([0.0, 0.0], 5.0)
        >>> online.cost
        15.0
    """

    def __init__(
        self,
        algorithm: str | type,
        facility_cost: float | None = None,
        *,
        metric: str = "euclidean",
        seed: int = 0,
        plugins: Sequence[str | Path | type] | Path | type = (),
        n: int | None = None,
        graph: Any = None,
        costs: Any = None,
        sites: Any = None,
        site_cost: Any = None,
        advice: Any = None,
        **parameters: Any,
    ) -> None:
        registry = _load_registry(plugins, algorithm)
        name = getattr(algorithm, "name", algorithm)
        settings = {
            "graph": graph,
            "costs": costs,
            "sites": sites,
            "site_cost": site_cost,
            "advice": advice,
        }
        if component := registry["algorithm"].get(str(name)):
            for keyword in settings.keys() & component.defaults.keys():
                if settings[keyword] is not None:
                    parameters[keyword] = settings[keyword]
                    settings[keyword] = None

        variants = variants_of({"name": name, **parameters}, "algorithm", registry, "Online")
        if len(variants) > 1:
            raise InputError("Online runs one algorithm; give each parameter one value")
        self._variant = variants[0]

        if facility_cost is None:
            if settings["costs"] is None and settings["site_cost"] is None:
                raise InputError("Online needs a facility_cost, or sites with their own costs")
            facility_cost = 1.0
        try:
            facility_cost = positive_cost(facility_cost)
            self._coins = stream(seed, Purpose.COINS)
        except (ValueError, TypeError) as error:
            raise InputError(f"facility_cost or seed: {error}") from None
        if n is not None and not (isinstance(n, Integral) and n > 0):
            raise InputError(f"n must be a whole number above 0, not {n!r}")

        self._locations = make_locations(
            metric=metric,
            graph=settings["graph"],
            costs=settings["costs"],
            sites=settings["sites"],
            site_cost=settings["site_cost"],
        )
        space = self._locations.space
        site_lookup = make_site_lookup(facility_cost, self._locations.sites)
        checked_advice = None
        if settings["advice"] is not None:
            advice_sets = self._locations.read_advice(settings["advice"])
            checked_advice = Advice(advice_sets, space, site_lookup)
        elif self._variant.needs_advice:
            raise InputError(f"{self._variant} needs advice: give Online advice=[sites, ...]")

        self._context = RunContext(
            space=space,
            site_lookup=site_lookup,
            total=None if n is None else int(n),
            advice=checked_advice,
            make_rng=partial(algorithm_stream, seed, 0),
        )
        self._run: LiveRun | None = None
        self._time = 0

    def serve(self, demand: Any, prediction: Any = None, weight: float = 1.0) -> Decision:
        """Serve the next request.

        Args:
            demand: The location of the demand.
            prediction: The predicted location of the demand's center. An algorithm that uses
                predictions needs it, unless there is advice: then the default is the advised site
                that is nearest to the demand.
            weight: What the demand pays for each unit of distance.

        Returns:
            The facilities that were opened, and the one that serves the demand.

        Raises:
            InputError: If the request is not valid, or is one more than `n`. A request that is
                refused changes nothing.
        """
        context = self._context
        if prediction is None and self._variant.uses_predictions and context.advice is None:
            raise InputError(f"{self._variant} needs a prediction with each demand")
        if not (isinstance(weight, Real) and 0 <= float(weight) <= LARGEST):
            raise InputError(f"the weight must be a number from 0 up, not {weight!r}")
        if self._time == context.total:
            raise InputError(
                f"all n = {context.total:,} requests were served; leave n out to serve more"
            )

        demand_row, prediction_row = self._read_request(demand, prediction)
        request = Requests(
            context=context,
            demands=PreparedPoints(demand_row, context.space, context.site_lookup),
            predictions=PreparedPoints(prediction_row, context.space, context.site_lookup),
            weights=np.array([float(weight)]),
            coins=self._coins.random(1),
            start=self._time,
        )
        if self._run is None:
            index = context.space.index(request.demands.embedded)
            self._run = LiveRun(self._variant.factory, index)
            self._locations.width = demand_row.shape[1]

        self._time += 1
        decision = self._run.serve(request)
        return Decision(
            opened=self._locations.in_users_terms(decision.opened),
            facility=self._locations.in_users_terms(decision.facility),
            distance=decision.distance,
        )

    @property
    def cost(self) -> float:
        """The total cost of the facilities and assignments so far."""
        if self._run is None:
            return 0.0
        return self._run.cost

    @property
    def facilities(self) -> NDArray[Any]:
        """The location of each open facility, in the order of opening."""
        if self._run is None:
            return self._locations.in_users_terms(np.empty((0, self._locations.width)))
        embedded = self._run.facilities.openings().locations
        return self._locations.in_users_terms(self._context.space.restore(embedded))

    def _read_request(self, demand: Any, prediction: Any) -> tuple[Floats, Floats]:
        """Return the demand and its prediction, checked, each as an array of one row."""
        space = self._context.space
        advice = self._context.advice
        demand_row = self._locations.read_demand(demand)
        if prediction is not None:
            prediction_row = self._locations.read_prediction(prediction, demand_row.shape[1])
            if space.parts(prediction_row)[0] != space.parts(demand_row)[0]:
                raise InputError(
                    f"no path leads from the demand {demand!r} to its prediction {prediction!r}"
                )
            return demand_row, prediction_row
        if advice is not None:
            return demand_row, nearest_centers(demand_row, np.concatenate(advice.sets), space)
        return demand_row, demand_row


def _load_registry(plugins: Any, algorithm: str | type) -> Registry:
    listed = as_list(plugins)
    if isinstance(algorithm, type):
        listed = [*listed, algorithm]
    return load_registry(
        plugin if isinstance(plugin, type) else Path(str(plugin)) for plugin in listed
    )
