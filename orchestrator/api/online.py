"""Serve live requests, one at a time, with the decisions that a sweep would make."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.instances.instance import center_of_each
from algorithms.instances.prepared_points import PreparedPoints
from algorithms.instances.site_lookup import make_site_lookup
from algorithms.online.advice import Advice
from algorithms.online.interface import Requests, RunContext
from algorithms.online.running.live_run import Decision, LiveRun
from algorithms.random_streams import Purpose, run_stream, stream
from algorithms.spaces.input_checks import LARGEST
from orchestrator.api.online_locations import venue_of
from orchestrator.errors import InputError
from orchestrator.spec.expand_variants import variants_of
from orchestrator.spec.registry import load_registry
from orchestrator.spec.value_types import as_list, positive_cost

SETTINGS = "graph", "costs", "sites", "site_cost", "advice"
"""Keywords of `Online`, unless its algorithm has a parameter of that name."""


class Online:
    """One run of an algorithm, named and parametrised as in a spec, or given as a class.

    The keywords `graph`, `costs`, `sites` and `site_cost` say where it is served, and `advice`
    gives sets of sites. `n` is the number of requests, if that is known.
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
        **parameters: Any,
    ) -> None:
        listed = as_list(plugins) + [algorithm] * isinstance(algorithm, type)
        registry = load_registry(p if isinstance(p, type) else Path(str(p)) for p in listed)
        name = getattr(algorithm, "name", algorithm)
        own = component.defaults if (component := registry["algorithm"].get(str(name))) else {}
        *where, advice = (None if key in own else parameters.pop(key, None) for key in SETTINGS)
        self._variant, *others = variants_of(
            {"name": name, **parameters}, "algorithm", registry, "Online"
        )
        if others:
            raise InputError("Online runs one algorithm; give each parameter one value")
        *_, costs, _, site_cost = where
        if facility_cost is None and costs is None and site_cost is None:
            raise InputError("Online needs a facility_cost, or sites with their own costs")
        facility_cost = 1.0 if facility_cost is None else facility_cost
        try:
            cost, self._coins = positive_cost(facility_cost), stream(seed, Purpose.COINS)
        except (ValueError, TypeError) as error:
            raise InputError(f"facility_cost or seed: {error}") from None
        if n is not None and not (isinstance(n, Integral) and n > 0):
            raise InputError(f"n must be a whole number above 0, not {n!r}")

        self._venue = venue_of(metric, *where)
        space, site_lookup = self._venue.space, make_site_lookup(cost, self._venue.sites)
        sets = () if advice is None else self._venue.advice(advice)
        if self._variant.needs_advice and not sets:
            raise InputError(f"{self._variant} needs advice: give Online advice=[sites, ...]")
        advised = Advice(sets, space, site_lookup) if sets else None
        self._context = RunContext(
            space, site_lookup, n and int(n), advised, partial(run_stream, seed, 0)
        )
        self._server: LiveRun | None = None
        self._time = 0

    def serve(self, demand: Any, prediction: Any = None, weight: float = 1.0) -> Decision:
        """With advice, the prediction defaults to the nearest advised site.

        A request that is refused changes nothing.
        """
        venue, (space, site_lookup, total, advice, *_) = self._venue, self._context
        if prediction is None and self._variant.uses_predictions and not advice:
            raise InputError(f"{self._variant} needs a prediction with each demand")
        if not (isinstance(weight, Real) and 0 <= float(weight) <= LARGEST):
            raise InputError(f"the weight must be a number from 0 up, not {weight!r}")
        if self._time == total:
            raise InputError(f"all n = {total:,} requests were served; leave n out to serve more")
        demands = predictions = venue.demand(demand)
        if prediction is not None:
            predictions = venue.site(prediction, "the prediction", demands.shape[1])
            if space.parts(predictions)[0] != space.parts(demands)[0]:
                raise InputError(
                    f"no path leads from the demand {demand!r} to its prediction {prediction!r}"
                )
        elif advice:
            predictions = center_of_each(demands, np.concatenate(advice.sets), space)
        places = (
            PreparedPoints(demands, space, site_lookup),
            PreparedPoints(predictions, space, site_lookup),
        )
        if self._server is None:
            self._server = LiveRun(self._variant.factory, space.index(places[0].embedded))
            venue.width = demands.shape[1]
        chance = np.array([float(weight)]), self._coins.random(1)
        request = Requests(self._context, *places, *chance, self._time)
        self._time += 1
        made = self._server.serve(request)
        return replace(made, opened=venue.names(made.opened), facility=venue.names(made.facility))

    @property
    def cost(self) -> float:
        """Of the facilities and assignments so far."""
        return self._server.cost if self._server else 0.0

    @property
    def facilities(self) -> NDArray[Any]:
        """Each open facility, in the order of opening."""
        if self._server is None:
            return self._venue.names(np.empty((0, self._venue.width)))
        opened = self._server.facilities.openings().locations
        return self._venue.names(self._venue.space.restore(opened))
