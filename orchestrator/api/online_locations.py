"""Where live requests are served: a space with its sites, and how a caller names its locations."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats
from algorithms.instances.sites import EmbeddedSites
from algorithms.spaces.catalog import METRICS
from algorithms.spaces.interface import Space
from orchestrator.data.loaded_data import LoadedData
from orchestrator.errors import InputError, suggest
from orchestrator.work.plugins.predictor_guard import checked_advice


class Coordinates:
    """Locations are points. The first one that is served fixes their length, unless sites have."""

    def __init__(self, space: Space, sites: EmbeddedSites | None = None) -> None:
        self.space, self.sites = space, sites
        self.width = sites.given.shape[1] if sites else 2 * (space.name == "haversine")

    def demand(self, point: Any, what: str = "the demand", width: int = 0) -> Floats:
        try:
            point = np.atleast_1d(point)
            array = self.space.checked(point, (self.width or width or max(point.size, 1),), what)
        except (ValueError, TypeError) as error:
            raise InputError(
                str(error) if what in str(error) else f"{what} must be numbers"
            ) from None
        if self.space.name == "haversine" and abs(array[0]) > 90:
            raise InputError(f"{what} has the latitude {array[0]:g}, which is not from -90 to 90")
        return array[None]

    site = demand

    def advice(self, advice: Any) -> tuple[Floats, ...]:
        try:
            first = advice
            while len(first) and np.ndim(first[0]):
                first = first[0]
            sets = checked_advice(advice, self.space, self.width or len(first))
        except (ValueError, TypeError, LookupError) as error:
            raise InputError(f"advice must be sets of sites, a row for each: {error}") from None
        self.width = sets[0].shape[1]
        return tuple(np.concatenate([self.site(s, "the advice") for s in sites]) for sites in sets)

    def names(self, locations: Floats) -> NDArray[Any]:
        return locations


class Names:
    """Locations are a graph's node ids, or the numbers of a cost matrix's clients and sites."""

    width = 1

    def __init__(self, data: LoadedData, sites: EmbeddedSites) -> None:
        self.space, self.sites = data.instance.space, sites
        if data.node_ids is None:
            self._ids = np.arange(len(data.instance.site_locations))
            self._demands = dict(enumerate(data.instance.demands[:, 0].tolist()))
            self._sites = dict(enumerate(data.instance.site_locations[:, 0].tolist()))
        else:
            self._ids = np.array(data.node_ids)
            self._demands = self._sites = {n: float(i) for i, n in enumerate(data.node_ids)}  # type: ignore[misc]

    def demand(self, name: Any) -> Floats:
        location = self._find(self._demands, name, "the demand")
        if self.sites.locate(location)[1][0] == np.inf:
            raise InputError(f"the demand {name!r} can reach no site")
        return location

    def site(self, name: Any, what: str, width: int = 1) -> Floats:
        return self._find(self._sites, name, what)

    def advice(self, advice: Any) -> tuple[Floats, ...]:
        if not hasattr(advice, "__len__") or isinstance(advice, str) or not len(advice):
            raise InputError("advice must be a list of sites, or a list of such lists")
        are_sets = all(hasattr(s, "__len__") and not isinstance(s, str) for s in advice)
        sets = [sites for sites in (advice if are_sets else [advice]) if len(sites)]
        if not sets:
            raise InputError("the advice must name at least one site")
        return tuple(np.concatenate([self.site(s, "the advice") for s in sites]) for sites in sets)

    def names(self, locations: Floats) -> NDArray[Any]:
        return self._ids[locations[..., 0].astype(np.int64)]

    def _find(self, known: dict[Any, float], name: Any, what: str) -> Floats:
        try:
            return np.array([[known[name]]])
        except (KeyError, TypeError):
            first, last = next(iter(known)), next(reversed(known))
            raise InputError(
                f"{what} names {name!r:.60}, which is none of {first!r}, ..., {last!r}"
            ) from None


def venue_of(
    metric: str, graph: Any, costs: Any, sites: Any, site_cost: Any
) -> Coordinates | Names:
    if metric not in METRICS:
        raise InputError(f"there is no metric {metric!r}; {suggest(metric, METRICS)}")
    if graph is None and costs is None and sites is None:
        if site_cost is not None:
            raise InputError("site_cost needs sites, a graph or costs")
        return Coordinates(METRICS[metric])
    if (graph is not None) + (costs is not None) + (metric != "euclidean") > 1:
        raise InputError("give only one of metric, graph and costs")

    from orchestrator.data.read import read_data
    from orchestrator.spec.load import load_data_settings

    if graph is None and costs is None:
        source, settings = sites, {"metric": metric, "sites": "demands"}
    else:
        source = costs if graph is None else graph
        settings = {"kind": "costs" if graph is None else "graph", "sites": sites}
    given = {k: v for k, v in (settings | {"site_cost": site_cost}).items() if v is not None}
    data = read_data(source, load_data_settings(given), is_live=True)
    assert data.instance.sites is not None
    placed = data.instance.sites.embedded_in(data.instance.space)
    return Coordinates(placed.space, placed) if data.columns else Names(data, placed)
