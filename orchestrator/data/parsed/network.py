"""What a format of graphs is read into."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from algorithms.arrays import Floats, Ints

DIRECTED = "directed edges are read as undirected"
GROUPED = r"^[1-9][0-9]{0,2}(?:[.,'\s][0-9]{3}){1,2}$"
WHOLE = r"^(?:0|-?[1-9][0-9]{0,17})$"


@dataclass(frozen=True)
class Network:
    label: str

    ids: pl.Series
    """Of the nodes, rising: whole numbers if all are, and text otherwise."""

    tails: Ints
    heads: Ints
    lengths: Floats
    """Of the edges, whose ends are positions among `ids`."""

    attributes: Mapping[str, Sequence[object]] = field(default_factory=dict)
    """A value for each node, or None where it has none."""

    remarks: tuple[str, ...] = ()

    crs: str | None = None
    """The coordinate system of the attributes that place the nodes, if the source names one."""


def spelled(ids: pl.Series) -> pl.Series:
    """Ids as text, so that 7000, "7000" and a spreadsheet's 7000.0 or 7,000 are one node."""
    text = ids.cast(pl.String).str.strip_chars().str.normalize("NFC")
    numbers = text.cast(pl.Float64, strict=False)
    if (
        text.str.contains(r"^-?[0-9]+\.[0-9]+(e\+[0-9]+)?$").all()
        and ((numbers % 1 == 0) & (numbers.abs() < 2**53)).all()
    ):
        text = numbers.cast(pl.Int64).cast(pl.String)
    grouped = text.str.contains(GROUPED).fill_null(False)
    if (text.str.contains(r"^[0-9]+\.[0-9]*[1-9]") & ~grouped).any():
        # Beside an id such as 2.5, the point in 1.100 separates no thousands.
        grouped &= ~text.str.contains(".", literal=True).fill_null(False)
    text = text.str.replace_all("[^0-9]", "").zip_with(grouped, text)
    text = text.str.replace(r"^(-?[0-9]+)\.0$", "${1}")
    if ids.dtype.is_float():
        text = text.set(ids.is_nan().fill_null(False), None)
    return text.set(text.eq("").fill_null(False), None)


def numbered(mentions: pl.Series) -> tuple[pl.Series, Ints]:
    """The distinct ids among some spelled ones, rising, and where each mention is among them."""
    if mentions.str.contains(WHOLE).all():
        mentions = mentions.cast(pl.Int64)
    return mentions.unique().sort(), mentions.rank("dense").to_numpy().astype(np.int64) - 1
