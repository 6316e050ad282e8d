"""Coordinate systems, through PROJ. A system is given as text: a code, WKT or PROJJSON."""

import re
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from algorithms.arrays import Floats

if TYPE_CHECKING:
    from pyproj import CRS

WGS84 = "OGC:CRS84"
NAMES_A_FILE = re.compile(
    r'(?i)init\s*=(?!epsg:)|grids\s*=(?!@null[\s"])|(file|model)\s*=|parameterfile|"value":\s*"'
)
"""PROJ would open the grid or list that such a definition names."""


def is_geographic(crs: str) -> bool:
    """Whether a system has angles. One that PROJ does not know goes by its first keyword."""
    if crs == WGS84:
        return True
    if system := _load(crs):
        return system.is_geographic
    keyword = re.search(r"\b(?:(GEOG|Geographic)|PROJ|Projected)CR?S", crs)
    return bool(keyword and keyword[1])


def is_in_grads(crs: str) -> bool:
    system = None if crs == WGS84 else _load(crs)
    return system is not None and system.axis_info[0].unit_name.lower() in ("grad", "gon")


def describe(crs: str) -> str:
    if not (system := _load(crs)):
        return repr(crs[:40])
    code = system.to_authority()
    return f"{':'.join(code)} ({system.name})" if code else system.name


def convert(points: Floats, source: str, target: str) -> Floats:
    """Points have x or the longitude first. One that cannot be converted is not finite."""
    from pyproj import Transformer, exceptions, network

    was_enabled = network.is_network_enabled()
    network.set_network_enabled(False)
    try:
        transformer = Transformer.from_crs(_load(source), _load(target), always_xy=True)
        return np.array(transformer.transform(*points.T.tolist())).T
    except exceptions.ProjError:
        return np.full(points.shape, np.nan)
    finally:
        network.set_network_enabled(was_enabled)


@lru_cache(16)
def _load(crs: str) -> "CRS | None":
    from pyproj import CRS, exceptions

    # PROJ takes a bare word for a part of any system's name.
    if NAMES_A_FILE.search(crs) or not re.search(r"[:\[=]", crs):
        return None
    try:
        return CRS.from_user_input(crs)
    except (exceptions.CRSError, UnicodeError):
        return None
