"""Run a user's algorithm, which is plain Python and sees one request at a time."""

from copy import copy
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from algorithms.arrays import Floats
from algorithms.instances.instance import History
from algorithms.online.facilities import FacilityStore
from algorithms.online.interface import Requests, RunContext
from algorithms.online.running.plugin_facilities import Facilities, mirror


@dataclass(slots=True)  # A frozen one would take several times as long to make.
class Request:
    """One request, as the `serve` method of an algorithm plugin is given it.

    A location is a NumPy vector in the data's own coordinates. On a graph it holds one number, the
    node's position by rising id. In a cost matrix the sites count from 0, and the clients follow.

    Attributes:
        time: The number of earlier requests in this instance.
        demand: The location of the demand.
        prediction: The predicted location of the demand's center. With no predictor, it is the
            demand itself.
        coin: A uniform random number in [0, 1). Under one seed, every algorithm gets the same coin.
        weight: What the demand pays for each unit of distance.
        advice: Arrays of advised sites, the same in every request. It may be empty.
        total: The number of requests that the horizon tells, which may be too few. It is None if
            the horizon is unknown, and in a live run without `n`.
        history: The `History` of the time before this instance, or None.

    Example:
        >>> import predofl
        >>> class OpenFirst:
        ...     name = "open-first"
        ...     uses_predictions = False
        ...
        ...     def serve(self, request: predofl.Request, facilities: predofl.Facilities) -> None:
        ...         if request.time == 0:
        ...             facilities.open(request.demand)
        >>> online = predofl.Online(OpenFirst, facility_cost=10)
        >>> [online.serve(demand).distance for demand in ([0, 0], [3, 4])]
        [0.0, 5.0]
    """

    time: int
    demand: Floats
    prediction: Floats
    coin: float
    weight: float
    advice: tuple[Floats, ...]
    total: int | None
    history: History | None


class PluginRule(Protocol):
    def serve(self, request: Request, facilities: Facilities) -> None: ...


@dataclass
class PluginAdapter:
    """Gives a plugin's algorithm the interface of a built-in one."""

    rule: PluginRule

    def serve(self, requests: Requests, facilities: FacilityStore) -> None:
        if requests.start == 0:
            self._start_run(requests.context, facilities, width=requests.demands.original.shape[1])

        # The plugin gets copies of the rows, since a view would give away the later demands.
        rows = zip(
            mirror(requests.demands.original, self._axis_signs),
            mirror(requests.predictions.original, self._axis_signs),
            requests.coins.tolist(),
            requests.weights.tolist(),
            strict=True,
        )
        for time, (demand, prediction, coin, weight) in enumerate(rows, requests.start):
            self._facilities._time = time
            request = Request(
                time=time,
                demand=demand.copy(),
                prediction=prediction.copy(),
                coin=coin,
                weight=weight,
                advice=self._advice,
                total=requests.context.total,
                history=self._history,
            )
            try:
                self.rule.serve(request, self._facilities)
            except BaseException as error:
                error.add_note(f"at request {time} (from 0)")
                raise

    def _start_run(self, context: RunContext, store: FacilityStore, width: int) -> None:
        if context.is_mirrored:
            self._axis_signs = context.make_rng().choice([-1.0, 1.0], width)
        else:
            self._axis_signs = np.ones(width)
        advice_sets = context.advice.sets if context.advice else ()
        self._advice = tuple(mirror(sites, self._axis_signs) for sites in advice_sets)
        self._history = copy(context.history)  # A mirrored instance has no history.
        self._facilities = Facilities(store, context, self._axis_signs)
