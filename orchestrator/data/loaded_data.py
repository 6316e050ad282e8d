"""What every source of data yields."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance


@dataclass(frozen=True)
class LoadedData:
    instance: Instance
    """All the demands, in the order of the source, with a facility cost of 1."""

    rows: Ints
    """Each demand's place among the source's data rows, from 0. Dropped rows leave gaps."""

    columns: tuple[str, ...]
    """The names of the coordinates. A graph or cost matrix has none."""

    site_rows: Ints | None = None
    """The same as `rows` for the instance's sites, if it has any."""

    has_site_costs: bool = False
    """Whether the source prices its sites, so that the facility cost is 1 unless given."""

    node_ids: tuple[int | str, ...] | None = None
    """A graph's ids, rising. A location is a position among them."""

    site_labels: tuple[str, ...] | None = None
    """What a table of costs calls its sites, if it names them."""

    sorted_order: Ints | None = None
    """The positions of the demands by rising `sort_by` value, ties in the source's order."""

    times: NDArray[np.datetime64] | None = None
    """Each demand's `sort_by` value on the clock that batches go by, if those values are times."""

    official: bool | None = None
    """Whether a public data set was verified as its publisher's file. None for other data."""

    caveat: str | None = None
    """What must be said wherever a result from these data is shown."""

    @property
    def coordinates(self) -> Floats:
        return self.instance.demands

    @property
    def predictions(self) -> Floats | None:
        return self.instance.own_predictions
