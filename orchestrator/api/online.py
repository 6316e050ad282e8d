"""`predofl.Online`: serve live requests, one at a time, with the decisions of a sweep."""

from collections.abc import Sequence
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats
from algorithms.instances.instance import nearest_centers
from algorithms.online.running.live_run import Decision
from algorithms.random_streams import Purpose, stream
from algorithms.spaces.check_locations import LARGEST
from orchestrator.api.live.locations import make_locations
from orchestrator.api.live.recorded_run import RecordedRun
from orchestrator.api.live.run_settings import RunSettings
from orchestrator.api.live.saved_run import load_run, save_run
from orchestrator.errors import InputError
from orchestrator.spec.expand_variants import variants_of
from orchestrator.spec.registry import load_registry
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
        n: How many requests will come. `paced`, `advised` and their safe forms use it, and run
            without it too. Only `safe-paced` and `safe-advised` accept more requests than `n`.
        graph: A graph to serve on: a file, a NetworkX graph or a SciPy sparse matrix. Demands,
            predictions, advice and facilities are then node ids.
        costs: A cost matrix to serve on. A demand is then a client's number, and predictions,
            advice and facilities are numbers of sites.
        sites: The only locations at which facilities may stand, as in a spec's data set.
        site_cost: Each site's cost in units of `facility_cost`, or the column that holds it.
        existing: Facilities that are open before the first demand and cost nothing. They are given
            as `sites` is, and in a cost matrix as the numbers of sites.
        advice: A list of sets of sites, which are known before the first request.
        **parameters: The algorithm's own parameters, as in a spec. If it has one that is named
            like one of the six keywords above, that keyword goes to the algorithm.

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
        >>> online.save("run.predofl")
        >>> predofl.Online.load("run.predofl").cost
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
        existing: Any = None,
        advice: Any = None,
        **parameters: Any,
    ) -> None:
        listed_plugins = _list_plugins(plugins)
        if isinstance(algorithm, type):
            listed_plugins.append(algorithm)
        registry = load_registry(listed_plugins)
        name = getattr(algorithm, "name", algorithm)
        settings = {
            "graph": graph,
            "costs": costs,
            "sites": sites,
            "site_cost": site_cost,
            "existing": existing,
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
        variant = variants[0]

        if facility_cost is None:
            if settings["costs"] is None and settings["site_cost"] is None:
                raise InputError("Online needs a facility_cost, or sites with their own costs")
            facility_cost = 1.0
        try:
            facility_cost = positive_cost(facility_cost)
            stream(seed, Purpose.COINS)  # This refuses a bad seed.
        except (ValueError, TypeError) as error:
            raise InputError(f"facility_cost or seed: {error}") from None
        if n is not None and not (isinstance(n, Integral) and n > 0):
            raise InputError(f"n must be a whole number above 0, not {n!r}")

        locations = make_locations(
            metric=metric,
            graph=settings["graph"],
            costs=settings["costs"],
            sites=settings["sites"],
            site_cost=settings["site_cost"],
            existing=settings["existing"],
        )
        advice_sets = []
        if settings["advice"] is not None:
            advice_sets = locations.read_advice(settings["advice"])
        elif variant.needs_advice:
            raise InputError(f"{variant} needs advice: give Online advice=[sites, ...]")

        self._run = RecordedRun(
            RunSettings(
                variant=variant,
                facility_cost=facility_cost,
                seed=np.asarray(seed).tolist(),
                total=None if n is None else int(n),
                locations=locations,
                advice_sets=advice_sets,
            )
        )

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
            InputError: If the request is not valid, or is one more than `n` and the algorithm is
                not one of the safe rules. A request that is refused changes nothing.
        """
        settings = self._run.settings
        if prediction is None and settings.variant.uses_predictions and not settings.advice_sets:
            raise InputError(f"{settings.variant} needs a prediction with each demand")
        if not (isinstance(weight, Real) and 0 <= float(weight) <= LARGEST):
            raise InputError(f"the weight must be a number from 0 up, not {weight!r}")
        accepts_more = getattr(settings.variant.component.origin, "accepts_more_than_n", False)
        if self._run.time == settings.total and not accepts_more:
            raise InputError(
                f"all n = {settings.total:,} requests were served; leave n out to serve more"
            )

        demand_row, prediction_row = self._read_request(demand, prediction)
        decision = self._run.serve(demand_row, prediction_row, float(weight))
        return Decision(
            opened=settings.locations.in_users_terms(decision.opened),
            facility=settings.locations.in_users_terms(decision.facility),
            distance=decision.distance,
        )

    @property
    def cost(self) -> float:
        """The total cost of the facilities and assignments so far."""
        return self._run.cost

    @property
    def facilities(self) -> NDArray[Any]:
        """The location of each open facility: the existing ones, and then the others as opened."""
        return self._run.settings.locations.in_users_terms(self._run.facilities())

    def save(self, path: str | Path) -> None:
        """Write the run to one file, from which `Online.load` continues it.

        The file holds the settings, the space, the plugins' code and the requests so far. It is
        replaced atomically: if saving fails or is killed, the earlier file stays whole.

        Args:
            path: The file. Its folder is created if it is missing.

        Raises:
            InputError: If `path` cannot be a file, if a request is being served, or if the
                algorithm raised an exception that serving the requests again does not repeat.
            WorkError: If the file cannot be written, as on a full disk.
        """
        save_run(self._run, path)

    @classmethod
    def load(
        cls, path: str | Path, *, plugins: Sequence[str | Path | type] | Path | type = ()
    ) -> Self:
        """Continue a run that `save` wrote, in this release or an earlier one.

        The saved requests are served again, and must give the saved facilities and cost. If the
        run has plugins, the file holds code that this method runs: load only files that you trust.

        Args:
            path: The file.
            plugins: Python files or classes, which replace the saved plugins of the same names.

        Returns:
            The run, which goes on as if it had never stopped.

        Raises:
            InputError: If the file is missing, damaged or of a later format, or if the algorithm
                does not repeat its saved decisions.
        """
        online = cls.__new__(cls)
        online._run = load_run(path, _list_plugins(plugins))
        return online

    def _read_request(self, demand: Any, prediction: Any) -> tuple[Floats, Floats]:
        """Return the demand and its prediction, checked, each as an array of one row."""
        locations = self._run.settings.locations
        advice_sets = self._run.settings.advice_sets
        space = locations.space
        demand_row = locations.read_demand(demand)
        if prediction is not None:
            prediction_row = locations.read_prediction(prediction, demand_row.shape[1])
            if space.parts(prediction_row)[0] != space.parts(demand_row)[0]:
                raise InputError(
                    f"no path leads from the demand {demand!r} to its prediction {prediction!r}"
                )
            return demand_row, prediction_row
        if advice_sets:
            return demand_row, nearest_centers(demand_row, np.concatenate(advice_sets), space)
        return demand_row, demand_row


def _list_plugins(plugins: Any) -> list[Path | type]:
    return [
        plugin if isinstance(plugin, type) else Path(str(plugin)) for plugin in as_list(plugins)
    ]
