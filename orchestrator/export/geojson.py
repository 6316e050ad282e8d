"""Write facilities as points and assignments as lines, in GeoJSON (RFC 7946)."""

import json
from collections.abc import Iterable
from typing import Any

import polars as pl

from algorithms.arrays import Floats

START = '{"type": "FeatureCollection", "generator": "predofl", "features": [\n'


def facility_points(facilities: pl.DataFrame, places: Floats) -> str:
    """`places` has the latitude and longitude of each facility."""
    points = ({"type": "Point", "coordinates": point} for point in _positions(places))
    return _collection(facilities, points)


def assignment_lines(requests: pl.DataFrame, demands: Floats, facilities: Floats) -> str:
    """Each line leads from a request's demand to the place of the facility that served it."""
    ends = zip(_positions(demands), _positions(facilities), strict=True)
    lines = ({"type": "LineString", "coordinates": pair} for pair in ends)
    return _collection(requests, lines)


def _positions(places: Floats) -> list[list[float]]:
    """GeoJSON has the longitude first, and from -180 to 180."""
    positions = places[:, ::-1].copy()
    positions[positions[:, 0] > 180, 0] -= 360
    return positions.tolist()


def _collection(table: pl.DataFrame, geometries: Iterable[dict[str, Any]]) -> str:
    # Polars writes null for an infinity, which JSON cannot hold.
    properties = table.write_ndjson().removesuffix("\n").split("\n")
    features = (
        f'{{"type": "Feature", "geometry": {json.dumps(geometry)}, "properties": {row}}}'
        for geometry, row in zip(geometries, properties, strict=True)
    )
    return START + ",\n".join(features) + "\n]}\n"
