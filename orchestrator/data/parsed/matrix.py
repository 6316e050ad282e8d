"""What a format of cost matrices is read into."""

from dataclasses import dataclass

import polars as pl

from algorithms.arrays import Floats


@dataclass(frozen=True)
class Matrix:
    label: str

    costs: Floats
    """A row for each site and a column for each client. A pair with no route costs infinity."""

    opening_costs: Floats | None = None
    weights: Floats | None = None
    site_labels: pl.Series | None = None
    client_labels: pl.Series | None = None
    remarks: tuple[str, ...] = ()
