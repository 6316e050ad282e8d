"""Check the locations that a caller gives to `Online`, and name facilities in the caller's terms.

Inside predofl a location is always a row of floats. A caller gives coordinates, or else ids.
"""

from collections.abc import Mapping, Sequence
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


class CoordinateLocations:
    """The caller gives points with coordinates."""

    def __init__(self, space: Space, sites: EmbeddedSites | None, existing: Floats | None) -> None:
        self.space = space
        self.sites = sites
        self.existing = existing
        self.width = 0
        """The number of coordinates, or 0 until some location has fixed it."""
        if sites is not None:
            self.width = sites.original.shape[1]
        elif existing is not None:
            self.width = existing.shape[1]
        elif space.name == "haversine":
            self.width = 2

    def read_demand(self, demand: Any) -> Floats:
        has_flat_existing = self.existing is not None and self.width == 1
        if has_flat_existing and np.size(np.array(demand, object)) > 1:
            raise InputError(
                "the demand has several coordinates, and each existing facility has one; give "
                "existing a row for each facility, such as [[10, 5]]"
            )
        return self._read_point(demand, "the demand", self.width)

    def read_prediction(self, prediction: Any, width: int) -> Floats:
        return self._read_point(prediction, "the prediction", width)

    def read_advice(self, advice: Any) -> list[Floats]:
        try:
            first_point = advice
            while len(first_point) and np.ndim(first_point[0]):
                first_point = first_point[0]
            sets = checked_advice(advice, self.space, self.width or len(first_point))
        except (ValueError, TypeError, LookupError) as error:
            raise InputError(f"advice must be sets of sites, a row for each: {error}") from None
        self.width = sets[0].shape[1]
        return [
            np.concatenate([self._read_point(site, "the advice", self.width) for site in sites])
            for sites in sets
        ]

    def in_users_terms(self, locations: Floats) -> NDArray[Any]:
        return locations

    def _read_point(self, point: Any, what: str, width: int) -> Floats:
        """Return an array of one row. A `width` of 0 allows any number of coordinates."""
        try:
            point = np.atleast_1d(point)
            row = self.space.checked(point, (width or max(point.size, 1),), what)
        except (ValueError, TypeError) as error:
            is_our_message = what in str(error)
            raise InputError(str(error) if is_our_message else f"{what} must be numbers") from None
        if self.space.name == "haversine" and abs(row[0]) > 90:
            raise InputError(f"{what} has the latitude {row[0]:g}, which is not from -90 to 90")
        return row[None]


class IdLocations:
    """The caller gives a graph's node ids, or the numbers of a cost matrix's clients and sites."""

    width = 1

    def __init__(
        self,
        space: Any,
        sites: EmbeddedSites,
        existing: Floats | None,
        node_ids: Sequence[int | str] | None,
    ) -> None:
        """`space` is a graph with these `node_ids`, or else a cost matrix."""
        self.space: Space = space
        self.sites = sites
        self.existing = existing
        self.node_ids = node_ids
        self._demands_by_id: Mapping[Any, float]
        self._sites_by_id: Mapping[Any, float]
        if node_ids is None:
            self._site_ids = np.arange(len(space.sites))
            self._demands_by_id = dict(enumerate(space.clients[:, 0].tolist()))
            self._sites_by_id = dict(enumerate(space.sites[:, 0].tolist()))
        else:
            self._site_ids = np.array(node_ids)
            self._demands_by_id = {node: float(i) for i, node in enumerate(node_ids)}
            self._sites_by_id = self._demands_by_id

    def read_demand(self, demand: Any) -> Floats:
        row = _look_up(self._demands_by_id, demand, "the demand")
        _, distances = self.sites.locate(row)
        if distances[0] == np.inf:
            raise InputError(f"the demand {demand!r} can reach no site")
        return row

    def read_prediction(self, prediction: Any, width: int) -> Floats:
        return _look_up(self._sites_by_id, prediction, "the prediction")

    def read_advice(self, advice: Any) -> list[Floats]:
        if not _is_collection(advice) or len(advice) == 0:
            raise InputError("advice must be a list of sites, or a list of such lists")
        if not all(_is_collection(item) for item in advice):
            advice = [advice]
        sets = [sites for sites in advice if len(sites) > 0]
        if not sets:
            raise InputError("the advice must name at least one site")
        return [
            np.concatenate([_look_up(self._sites_by_id, site, "the advice") for site in sites])
            for sites in sets
        ]

    def in_users_terms(self, locations: Floats) -> NDArray[Any]:
        return self._site_ids[locations[..., 0].astype(np.int64)]


Locations = CoordinateLocations | IdLocations


def make_locations(
    *, metric: str, graph: Any, costs: Any, sites: Any, site_cost: Any, existing: Any
) -> Locations:
    """The arguments are those of `Online`."""
    if metric not in METRICS:
        raise InputError(f"there is no metric {metric!r}; {suggest(metric, METRICS)}")
    if graph is None and costs is None and sites is None:
        if site_cost is not None:
            raise InputError("site_cost needs sites, a graph or costs")
        existing_rows = None
        if existing is not None:
            existing_rows = _read(existing, kind="points", metric=metric).coordinates.copy()
        return CoordinateLocations(METRICS[metric], sites=None, existing=existing_rows)
    if [graph is not None, costs is not None, metric != "euclidean"].count(True) > 1:
        raise InputError("give only one of metric, graph and costs")

    if graph is not None:
        data = _read(graph, kind="graph", sites=sites, site_cost=site_cost, existing=existing)
    elif costs is not None:
        data = _read(costs, kind="costs", sites=sites, site_cost=site_cost, existing=existing)
    else:
        data = _read(sites, metric=metric, sites="demands", site_cost=site_cost, existing=existing)

    instance = data.instance
    assert instance.sites is not None
    embedded_sites = instance.sites.embedded_in(instance.space)
    if data.columns:
        return CoordinateLocations(instance.space, embedded_sites, instance.existing)
    return IdLocations(instance.space, embedded_sites, instance.existing, data.node_ids)


def _read(source: Any, **settings: Any) -> LoadedData:
    from orchestrator.data.read import read_data
    from orchestrator.spec.load import load_data_settings

    given = {name: value for name, value in settings.items() if value is not None}
    return read_data(source, load_data_settings(given), is_live=True)


def _is_collection(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str)


def _look_up(locations_by_id: Mapping[Any, float], given_id: Any, what: str) -> Floats:
    try:
        return np.array([[locations_by_id[given_id]]])
    except (KeyError, TypeError):
        ids = list(locations_by_id)
        raise InputError(
            f"{what} names {given_id!r:.60}, which is none of {ids[0]!r}, ..., {ids[-1]!r}"
        ) from None
