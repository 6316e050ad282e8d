"""Read both coordinates from one cell, such as (47.1, 8.06) or lat=47.1 lon=8.06."""

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.data.columns.axis_names import AXIS_WORDS, LATITUDE_LONGITUDE, X_Y
from orchestrator.data.columns.column_names import is_named, words
from orchestrator.data.columns.places.angles import axis_of_letters, read_angles
from orchestrator.data.columns.places.geometry import add_place_columns
from orchestrator.data.columns.places.patterns import DECIMAL, PAIR_HALVES, keyed_number
from orchestrator.data.columns.text_cells import null_unless_matching
from orchestrator.data.parsed.table import Table

LATITUDE_FIRST_WORDS = AXIS_WORDS["latitude"] | {"latlon", "latlng", "latlong"}
LONGITUDE_FIRST_WORDS = AXIS_WORDS["longitude"] | {"lonlat", "lnglat", "longlat"}

KEY_PATTERNS = {
    "latitude": "lat(?:itude)?",
    "longitude": "lng|lon(?:g(?:itude)?)?",
    "x": "x",
    "y": "y",
}
"""The keys that mark each axis's number within a cell."""


def as_text(cells: pl.Series) -> pl.Series | None:
    """The cells as text, or None if their type cannot hold a pair.

    Lists and records are written out, so that they are read like the same text.
    """
    if cells.dtype in (pl.String, pl.Categorical):
        return cells.cast(pl.String).str.strip_chars().str.replace_all(r"\s", " ")
    if cells.dtype.is_nested():
        texts = [None if cell is None else str(cell) for cell in cells.to_list()]
        return pl.Series(texts, dtype=pl.String)
    return None


def unpack_pair(table: Table, column: int, text: pl.Series, *, on_globe: bool) -> Table:
    """Add a column for each half of the pairs in `text`, which is the column as text.

    `on_globe` says that the pairs are a latitude and a longitude, even if nothing else does.
    """
    if keyed_axes := _read_keyed_axes(text):
        return add_place_columns(table, column, keyed_axes)

    halves = text.str.extract_groups(PAIR_HALVES).struct.unnest()
    first_text = halves["first"].fill_null(halves["first_with_comma"])
    second_text = halves["second"].fill_null(halves["second_with_comma"])
    first = _parse_half(first_text)
    second = _parse_half(second_text)

    name = table.name(column)
    first_axis = axis_of_letters(first_text) or _first_axis_by_name(name)
    if first_axis is None and not on_globe:
        return add_place_columns(table, column, {"x": first, "y": second})
    if first_axis is None:
        first_axis = _first_axis_by_size(first, second)
    if first_axis is None:
        first_axis = _first_axis_by_convention(name, text)
        other_name = "lon_lat" if first_axis == "latitude" else "lat_lon"
        remark = f"{name} is read as {first_axis} first: if not, call it {other_name}"
        table = table.with_remarks(remark)
    second_axis = "longitude" if first_axis == "latitude" else "latitude"
    return add_place_columns(table, column, {first_axis: first, second_axis: second})


def _read_keyed_axes(text: pl.Series) -> dict[str, Floats] | None:
    """The two axes, if most cells mark each number with a key, as lat=47.1 lon=8.06 does."""
    for pair in (LATITUDE_LONGITUDE, X_Y):
        extracted = {name: text.str.extract(keyed_number(KEY_PATTERNS[name])) for name in pair}
        if all(2 * cells.count() > text.count() for cells in extracted.values()):
            return {name: cells.cast(pl.Float64).to_numpy() for name, cells in extracted.items()}
    return None


def _parse_half(half: pl.Series) -> Floats:
    normalized = half.str.replace(",", ".").str.replace("\u2212", "-")
    numbers = null_unless_matching(normalized, DECIMAL).cast(pl.Float64)
    return numbers.fill_null(read_angles(half)).to_numpy()


def _first_axis_by_name(name: str) -> str | None:
    """The axis that a name such as `lon_lat` mentions first."""
    for word in words(name):
        if word in LATITUDE_FIRST_WORDS:
            return "latitude"
        if word in LONGITUDE_FIRST_WORDS:
            return "longitude"
    return None


def _first_axis_by_size(first: Floats, second: Floats) -> str | None:
    """Tell the first axis from the fact that only a longitude can lie beyond 90."""
    first_beyond_90 = (np.abs(first) > 90).sum()
    second_beyond_90 = (np.abs(second) > 90).sum()
    if 2 * first_beyond_90 > len(first) and second_beyond_90 == 0:
        return "longitude"
    if 2 * second_beyond_90 > len(second):
        return "latitude"
    return None


def _first_axis_by_convention(name: str, text: pl.Series) -> str:
    """The latitude comes first, except in a geometry as GeoJSON's [8, 47] or R's c(8, 47)."""
    are_lists = text.str.contains(r"^(\[|c\()").all()
    return "longitude" if are_lists and is_named(name, "geometry") else "latitude"
