"""The usual names of axes."""

from collections.abc import Iterable

from orchestrator.data.columns.column_names import words

_COORDINATE = ("coord", "coords", "coordinate", "cord", "coor", "pos", "koord", "koordinate", "loc")


def _spellings(letter: str) -> set[str]:
    joined = [letter + word for word in _COORDINATE] + [word + letter for word in _COORDINATE]
    return {letter, f"point{letter}", f"utm{letter}", *joined}


AXES = {
    "latitude": {"lat", "lats", "latitude", "latitud", "latitudine", "lattitude", "latdd", "declat"}
    | {"ylat", "gpslat", "intptlat", "decimallatitude", "breite", "breitengrad", "широта", "纬度"},
    "longitude": {"lon", "lons", "lng", "long", "longitude", "longitud", "longitudine"}
    | {"longtitude", "londd", "longdd", "declon", "declong", "xlon", "xlong", "gpslon", "intptlon"}
    | {"intptlong", "decimallongitude", "länge", "längengrad", "долгота", "经度"},
    "x": _spellings("x") | {"easting", "eastings", "rechtswert"},
    "y": _spellings("y") | {"northing", "northings", "hochwert"},
    "z": _spellings("z"),
}
FILLERS = {*_COORDINATE, "point", "position", "geo", "gps", "deg", "degrees", "decimal", "dd"}
FILLERS |= {"wgs", "84"}
ON_THE_MAP = {"latitude": "latitude", "longitude": "longitude", "y": "latitude", "x": "longitude"}


def axis(name: str) -> str | None:
    """The axis that some word of a name stands for."""
    return next((which for which, names in AXES.items() if not names.isdisjoint(words(name))), None)


def is_only_axis(name: str) -> bool:
    """Whether a name says nothing else, as `POINT_X` does and `long_name` does not."""
    return axis(name) not in (None, "z") and len(set(words(name)) - FILLERS) == 1


def named_pair(names: Iterable[str]) -> str | None:
    """Whether some names are a latitude and a longitude ("compass"), or else x and y ("plane")."""
    found = set(map(axis, names))
    return (
        "compass"
        if {"latitude", "longitude"} <= found
        else "plane"
        if {"x", "y"} <= found
        else None
    )


def compass(name: str, by_axis: bool = False) -> str | None:
    """Whether a name means latitude or longitude. On a map, y is the one and x the other."""
    which = axis(name)
    return ON_THE_MAP.get(which or "") if by_axis or which not in ("x", "y") else None
