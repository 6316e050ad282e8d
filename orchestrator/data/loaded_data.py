"""A data set as it was read or generated: one instance, and where its parts came from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance


@dataclass(frozen=True)
class NodeCoordinates:
    points: Floats
    """Two coordinates for each node, by rising id. On the globe: latitude, and then longitude."""

    names: tuple[str, str]
    is_on_globe: bool
    edges: Ints
    """A row for each edge, with the indices of its two nodes."""


@dataclass(frozen=True)
class Standardization:
    """A coordinate as the source has it is the standardized one times `scales`, plus `means`."""

    means: Floats
    scales: Floats


@dataclass(frozen=True)
class LoadedData:
    instance: Instance
    """All the demands, in the order of the source, with a facility cost of 1."""

    rows: Ints
    """Each demand's index among the source's data rows. A dropped row's index is missing."""

    columns: tuple[str, ...]
    """The names of the coordinates. A graph or cost matrix has none."""

    site_rows: Ints | None = None
    """Each site's index among the rows that give the sites, if the instance has sites."""

    has_site_costs: bool = False
    """Whether the source prices its sites, so that the facility cost is 1 unless given."""

    node_ids: tuple[int | str, ...] | None = None
    """A graph's node ids, in rising order. A location in a graph is an index into them."""

    site_labels: tuple[str, ...] | None = None
    """What a table of costs calls its sites, if it names them."""

    sorted_order: Ints | None = None
    """The indices of the demands by rising `sort_by` value, with ties in the source's order."""

    times: NDArray[np.datetime64] | None = None
    """Each demand's `sort_by` time, in the time zone that batches go by, if those are times."""

    node_coordinates: NodeCoordinates | None = None
    """Where a graph's nodes lie, if its source says so."""

    standardization: Standardization | None = None
    """How the coordinates were standardized, if they were."""

    official: bool | None = None
    """Whether a public data set was verified as its publisher's file, or None for other data."""

    caveat: str | None = None
    """What must be said wherever a result from these data is shown."""

    @property
    def coordinates(self) -> Floats:
        return self.instance.demands

    @property
    def predictions(self) -> Floats | None:
        return self.instance.own_predictions
