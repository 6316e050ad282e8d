"""What a file of costs is read into."""

from dataclasses import dataclass

import polars as pl

from algorithms.arrays import Floats


@dataclass(frozen=True)
class Matrix:
    """The cost of serving each client from each site. Only `label` and `costs` are required.

    A format returns the whole matrix. The setting `rows` is applied to its clients later. The
    settings `site_cost`, `columns` and `clients` are refused for such a format.
    """

    label: str
    """What messages call the source. A format passes on `InputFile.label`."""

    costs: Floats
    """A row for each site and a column for each client. A pair with no route costs infinity.

    The format must refuse a cost that is negative or above `size_limits.MAX_MAGNITUDE`.
    """

    opening_costs: Floats | None = None
    """The cost of opening each site. If it is None, every site costs the same."""

    weights: Floats | None = None
    """The weight by which each client's costs are multiplied, if the source has weights."""

    site_labels: pl.Series | None = None
    """The name of each site, as text, if the source has names."""

    client_labels: pl.Series | None = None
    """The name of each client, as text, if the source has names."""

    remarks: tuple[str, ...] = ()
    """Short phrases on what the reader skipped or assumed, for the notice about the source.

    One that starts with "warning: " is shown as a warning, in a line of its own.
    """
