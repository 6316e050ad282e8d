"""What a file of a graph is read into, and how its node ids are compared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from algorithms.arrays import Floats, Ints
from orchestrator.errors import InputError

DIRECTED_REMARK = "directed edges are read as undirected"
UNIT_LENGTHS_REMARK = "every length is 1"

GROUPED_THOUSANDS = r"^[1-9][0-9]{0,2}(?:[.,'\s][0-9]{3}){1,2}$"
"""A pattern for a whole number with thousands separators, such as 7,000 or 1.234.567."""

WHOLE_NUMBER = r"^(?:0|-?[1-9][0-9]{0,17})$"
DECIMAL_NUMBER = r"^-?[0-9]+\.[0-9]+(e\+[0-9]+)?$"
NUMBER_WITH_FRACTION = r"^[0-9]+\.[0-9]*[1-9]"


@dataclass(frozen=True)
class Network:
    """An undirected graph: edge i joins `ids[tails[i]]` and `ids[heads[i]]`, at `lengths[i]`.

    A format returns the whole graph, and checks its size with `size_limits.check_nodes`. Loops and
    repeated edges may stay: loops are dropped later, and of repeated edges the shortest counts.
    `from_networkx` makes a Network of a NetworkX graph.
    """

    label: str
    """What messages call the source. A format passes on `InputFile.label`."""

    ids: pl.Series
    """The distinct node ids in rising order: integers if all are whole numbers, and else text.

    `index_ids(normalize_ids(ids))` gives them in this form, and the indices of the edges' ends.
    """

    tails: Ints
    """One end of each edge, as an index into `ids`."""

    heads: Ints
    """The other end of each edge, as an index into `ids`."""

    lengths: Floats
    """The length of each edge. The format must refuse any outside 0 to `MAX_MAGNITUDE`."""

    attributes: Mapping[str, Sequence[object]] = field(default_factory=dict)
    """The node attributes by name, each with a value or None for every node, in the order of `ids`.

    Settings such as `weight` and `site_cost` can name them.
    """

    remarks: tuple[str, ...] = ()
    """Short phrases on what the reader skipped or assumed, for the notice about the source.

    One that starts with "warning: " is shown as a warning, in a line of its own.
    """

    crs: str | None = None
    """The coordinate system of the attributes that place the nodes, if the source names one."""


def normalize_ids(ids: pl.Series) -> pl.Series:
    """Ids as text, so that 7000, "7000" and a spreadsheet's 7000.0 or 7,000 are one node.

    An id that is empty or NaN becomes null.
    """
    try:
        text = ids.cast(pl.String)
    except pl.exceptions.PolarsError:
        raise InputError(
            f"{ids.name or 'a column of ids'} holds values of the type {ids.dtype}, and ids must "
            "be text or numbers; convert that column, or remove it"
        ) from None
    text = text.str.strip_chars().str.normalize("NFC")
    text = _whole_floats_as_integers(text)
    text = _without_thousands_separators(text)
    text = text.str.replace(r"^(-?[0-9]+)\.0$", "${1}")
    if ids.dtype.is_float():
        text = text.set(ids.is_nan().fill_null(False), None)
    return text.set(text.eq("").fill_null(False), None)


def index_ids(spelled_ids: pl.Series) -> tuple[pl.Series, Ints]:
    """The distinct ids in rising order, and the index among them of each of `spelled_ids`."""
    ids = spelled_ids
    if ids.str.contains(WHOLE_NUMBER).all():
        ids = ids.cast(pl.Int64)
    indices = ids.rank("dense").to_numpy().astype(np.int64) - 1
    return ids.unique().sort(), indices


def _whole_floats_as_integers(text: pl.Series) -> pl.Series:
    """Respell the ids as integers if every one is a whole number written as a float."""
    if not text.str.contains(DECIMAL_NUMBER).all():
        return text
    numbers = text.cast(pl.Float64, strict=False)
    is_exact_integer = (numbers % 1 == 0) & (numbers.abs() < 2**53)
    return numbers.cast(pl.Int64).cast(pl.String) if is_exact_integer.all() else text


def _without_thousands_separators(text: pl.Series) -> pl.Series:
    is_grouped = text.str.contains(GROUPED_THOUSANDS).fill_null(False)
    if (text.str.contains(NUMBER_WITH_FRACTION) & ~is_grouped).any():
        # Beside an id such as 2.5, the point in 1.100 separates no thousands.
        is_grouped &= ~text.str.contains(".", literal=True).fill_null(False)
    return text.str.replace_all("[^0-9]", "").zip_with(is_grouped, text)
