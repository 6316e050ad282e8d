"""Both coordinates in one cell, such as (47.1, 8.06) or lat=47.1 lon=8.06."""

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.data.columns.axis_names import AXES
from orchestrator.data.columns.column_names import is_named, words
from orchestrator.data.columns.places.angles import compass_of, read_angles
from orchestrator.data.columns.places.geometry import with_place
from orchestrator.data.columns.places.patterns import DECIMAL, KEYED, PAIR_PARTS
from orchestrator.data.parsed.table import Table

JOINED = {"latlon": 1, "latlng": 1, "latlong": 1}
JOINED |= {"lonlat": -1, "lnglat": -1, "longlat": -1}
KEYS = {"latitude": "lat(?:itude)?", "longitude": "lng|lon(?:g(?:itude)?)?", "x": "x", "y": "y"}


def as_text(cells: pl.Series) -> pl.Series | None:
    """Lists and records are written out, so that they are read like the same text."""
    if cells.dtype in (pl.String, pl.Categorical):
        return cells.cast(pl.String).str.strip_chars().str.replace_all(r"\s", " ")
    if cells.dtype.is_nested():
        return pl.Series([None if v is None else str(v) for v in cells.to_list()], dtype=pl.String)
    return None


def with_pair(table: Table, column: int, text: pl.Series, on_the_globe: bool) -> Table:
    keyed = {axis: text.str.extract(KEYED.format(name)) for axis, name in KEYS.items()}
    for names in (("latitude", "longitude"), ("x", "y")):
        if 2 * min(keyed[name].count() for name in names) > text.count():
            axes = {name: keyed[name].cast(pl.Float64).to_numpy() for name in names}
            return with_place(table, column, axes)

    groups = text.str.extract_groups(PAIR_PARTS).struct.unnest()
    halves = [
        groups["first"].fill_null(groups["left"]),
        groups["second"].fill_null(groups["right"]),
    ]
    first, second = (_numbers(half).to_numpy() for half in halves)
    step = {"latitude": 1, "longitude": -1, None: 0}[compass_of(halves[0])]
    step = step or _named_order(table.name(column))
    if not step and not on_the_globe:
        return with_place(table, column, {"x": first, "y": second})
    step = step or _order_by_size(first, second)
    if not step:
        # GeoJSON's lists and R's vectors of a geometry have the longitude first.
        name, listed = table.name(column), text.str.contains(r"^(\[|c\()").all()
        step = -1 if listed and is_named(name, "geometry") else 1
        taken, other = ("latitude", "lon_lat") if step == 1 else ("longitude", "lat_lon")
        table = table.remarking(f"{name} is read as {taken} first: if not, call it {other}")
    axes = dict(zip(["latitude", "longitude"][::step], (first, second), strict=True))
    return with_place(table, column, axes)


def _numbers(half: pl.Series) -> pl.Series:
    plain = half.str.replace(",", ".").str.replace("\u2212", "-")
    plain = plain.set(~plain.str.contains(f"^(?:{DECIMAL})$").fill_null(False), None)
    return plain.cast(pl.Float64).fill_null(read_angles(half))


def _order_by_size(first: Floats, second: Floats) -> int:
    """Only a longitude can lie beyond 90."""
    firsts, seconds = (int((np.abs(half) > 90).sum()) for half in (first, second))
    if 2 * firsts > len(first) and not seconds:
        return -1
    return int(2 * seconds > len(second))


def _named_order(name: str) -> int:
    """1 if the name puts the latitude first, -1 if second, and 0 if it does not say."""
    for word in words(name):
        if word in JOINED:
            return JOINED[word]
        if word in AXES["latitude"] | AXES["longitude"]:
            return 1 if word in AXES["latitude"] else -1
    return 0
