"""Inspect coordinate systems and convert between them, through PROJ.

A system (`crs`) is given as text: a code such as EPSG:4326, WKT or PROJJSON.
"""

import re
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from algorithms.arrays import Floats

if TYPE_CHECKING:
    from pyproj import CRS

WGS84 = "OGC:CRS84"
"""Degrees of longitude and latitude, as GPS and GeoJSON have them."""

NAMES_A_FILE = re.compile(
    r"(?i)init\s*=(?!epsg:)"  # +init=my_list:1, but not +init=epsg:4326
    r'|grids\s*=(?!@null[\s"])'  # +nadgrids=my.gsb, but not +nadgrids=@null
    r"|(file|model)\s*="  # +file=my.json
    r"|parameterfile"  # PARAMETERFILE[...] in WKT
    r'|"value":\s*"'  # A parameter in PROJJSON whose value is text
)
"""Matches a definition that is never loaded, since PROJ would open the file that it names."""


def is_geographic(crs: str) -> bool:
    """Whether a system's coordinates are angles, and not projected."""
    if crs == WGS84:
        return True
    if system := _load(crs):
        return system.is_geographic
    # A system that PROJ does not know goes by its first keyword, such as GEOGCS or ProjectedCRS.
    keyword = re.search(r"\b(GEOG|Geographic|PROJ|Projected)CR?S", crs)
    return keyword is not None and keyword[1] in ("GEOG", "Geographic")


def is_in_grads(crs: str) -> bool:
    """Whether a system's angles are in grads, of which a full turn has 400."""
    system = None if crs == WGS84 else _load(crs)
    return system is not None and system.axis_info[0].unit_name.lower() in ("grad", "gon")


def describe_crs(crs: str) -> str:
    """A system's name for a message, such as "EPSG:4326 (WGS 84)"."""
    system = _load(crs)
    if not system:
        return repr(crs[:40])
    code = system.to_authority()
    return f"{':'.join(code)} ({system.name})" if code else system.name


def convert_points(points: Floats, source_crs: str, target_crs: str) -> Floats:
    """Convert points, with x or the longitude first, to another system without using the network.

    A point that cannot be converted comes out as NaN or infinite.
    """
    from pyproj import Transformer, exceptions, network

    was_enabled = network.is_network_enabled()
    network.set_network_enabled(False)
    try:
        transformer = Transformer.from_crs(_load(source_crs), _load(target_crs), always_xy=True)
        xs, ys = points.T.tolist()
        return np.array(transformer.transform(xs, ys)).T
    except exceptions.ProjError:
        return np.full(points.shape, np.nan)
    finally:
        network.set_network_enabled(was_enabled)


@lru_cache(16)
def _load(crs: str) -> "CRS | None":
    from pyproj import CRS, exceptions

    # PROJ would match a bare word against a part of any system's name.
    is_bare_word = not re.search(r"[:\[=]", crs)
    if NAMES_A_FILE.search(crs) or is_bare_word:
        return None
    try:
        return CRS.from_user_input(crs)
    except (exceptions.CRSError, UnicodeError):
        return None
