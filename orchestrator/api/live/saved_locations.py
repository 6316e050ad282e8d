"""The space, sites and existing facilities of a saved run, as plain arrays."""

from typing import Any

import numpy as np

from algorithms.instances.sites import Sites
from algorithms.spaces.catalog import KINDS, METRICS
from orchestrator.api.live.archive import Arrays, Header
from orchestrator.api.live.locations import CoordinateLocations, IdLocations, Locations


def pack_locations(locations: Locations) -> tuple[Header, Arrays]:
    space: Any = locations.space
    header: Header = {"space": space.name}
    arrays: Arrays = {}
    if isinstance(locations, CoordinateLocations):
        header["width"] = locations.width
    elif locations.node_ids is None:
        arrays["cost_matrix"] = space.costs
    else:
        header["node_ids"] = list(locations.node_ids)
        tails = np.repeat(np.arange(space.node_count), np.diff(space.starts))
        is_forward = tails < space.heads  # The graph holds each edge in both directions.
        arrays["edge_tails"] = tails[is_forward]
        arrays["edge_heads"] = space.heads[is_forward]
        arrays["edge_lengths"] = space.lengths[is_forward]

    if locations.sites is not None:
        arrays["site_locations"] = locations.sites.given.locations
        arrays["site_factors"] = locations.sites.given.factors
    if locations.existing is not None:
        arrays["existing"] = locations.existing
    return header, arrays


def unpack_locations(header: Header, arrays: Arrays) -> Locations:
    space = _unpack_space(header, arrays)
    sites = None
    if "site_locations" in arrays:
        sites = Sites(arrays["site_locations"], arrays["site_factors"]).embedded_in(space)
    existing = arrays.get("existing")

    if header["space"] in METRICS:
        locations = CoordinateLocations(space, sites, existing)
        locations.width = header["width"]
        return locations
    assert sites is not None
    return IdLocations(space, sites, existing, header.get("node_ids"))


def _unpack_space(header: Header, arrays: Arrays) -> Any:
    if header["space"] == "costs":
        return KINDS["costs"](arrays["cost_matrix"])
    if header["space"] == "graph":
        graph_class: Any = KINDS["graph"]
        return graph_class.of(
            nodes=len(header["node_ids"]),
            tails=arrays["edge_tails"],
            heads=arrays["edge_heads"],
            lengths=arrays["edge_lengths"],
        )
    return METRICS[header["space"]]
