"""Recognize the names of axes, such as `lat`, `POINT_X` and `easting`."""

from collections.abc import Iterable

from orchestrator.data.columns.column_names import words

LATITUDE_LONGITUDE = ("latitude", "longitude")
X_Y = ("x", "y")

# fmt: off
_COORDINATE_WORDS = {
    "coord", "coords", "coordinate", "cord", "coor", "koord", "koordinate", "pos", "loc",
}
_LATITUDE_WORDS = {
    "lat", "lats", "latitude", "lattitude",
    "latdd", "declat", "ylat", "gpslat", "intptlat", "decimallatitude",
    "latitud", "latitudine", "breite", "breitengrad", "широта", "纬度",
}
_LONGITUDE_WORDS = {
    "lon", "lons", "lng", "long", "longitude", "longtitude",
    "londd", "longdd", "declon", "declong", "xlon", "xlong", "gpslon", "intptlon", "intptlong",
    "decimallongitude",
    "longitud", "longitudine", "länge", "längengrad", "долгота", "经度",
}
FILLER_WORDS = _COORDINATE_WORDS | {
    "point", "position", "geo", "gps", "deg", "degrees", "decimal", "dd", "wgs", "84",
}
"""Words that add nothing to the name of an axis, as in `gps_lat` and `lon (WGS 84)`."""
# fmt: on


def _spellings(letter: str) -> set[str]:
    """The one-word names that are built on an axis's letter, such as x, xcoord, posx and utmx."""
    letter_first = [letter + word for word in _COORDINATE_WORDS]
    letter_last = [word + letter for word in _COORDINATE_WORDS]
    return {letter, f"point{letter}", f"utm{letter}", *letter_first, *letter_last}


AXIS_WORDS = {
    "latitude": _LATITUDE_WORDS,
    "longitude": _LONGITUDE_WORDS,
    "x": _spellings("x") | {"easting", "eastings", "rechtswert"},
    "y": _spellings("y") | {"northing", "northings", "hochwert"},
    "z": _spellings("z"),
}
"""The words that stand for each axis, with common misspellings and other languages."""


def axis(name: str) -> str | None:
    """The axis that some word of a name stands for: latitude, longitude, x, y or z."""
    name_words = words(name)
    for axis_name, axis_words in AXIS_WORDS.items():
        if not axis_words.isdisjoint(name_words):
            return axis_name
    return None


def is_only_axis(name: str) -> bool:
    """Whether a name is a horizontal axis and no more, as `POINT_X` is and `long_name` is not."""
    return axis(name) not in (None, "z") and len(set(words(name)) - FILLER_WORDS) == 1


def named_axis_pair(names: Iterable[str]) -> tuple[str, str] | None:
    """The pair of axes that the names include: `LATITUDE_LONGITUDE`, or else `X_Y`, or None."""
    axes = {axis(name) for name in names}
    for pair in (LATITUDE_LONGITUDE, X_Y):
        if axes.issuperset(pair):
            return pair
    return None


def geographic_axis(name: str, *, accept_xy: bool = False) -> str | None:
    """Return "latitude" or "longitude" if the name means one of them.

    With `accept_xy`, x counts as the longitude and y as the latitude, as on a map.
    """
    axis_name = axis(name)
    if axis_name in LATITUDE_LONGITUDE:
        return axis_name
    if accept_xy and axis_name == "x":
        return "longitude"
    if accept_xy and axis_name == "y":
        return "latitude"
    return None


def standard_name(name: str) -> str:
    """One name for all the spellings of an axis, so that `lng` matches `POINT_X`."""
    return geographic_axis(name, accept_xy=True) or axis(name) or name
