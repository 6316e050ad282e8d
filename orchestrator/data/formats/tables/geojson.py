"""GeoJSON: a collection of features, or one feature in each line."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from orchestrator.data.columns.places.coordinate_systems import WGS84
from orchestrator.data.columns.places.geometry import not_a_point
from orchestrator.data.formats.input_file import COMMENT, InputFile
from orchestrator.data.parsed.table import Geometry, Table
from orchestrator.data.size_limits import check_size
from orchestrator.errors import InputError

MARK = re.compile(r'"type"\s*:\s*"(Feature|(Multi)?(Point|LineString|Polygon)|Geometry)|"features"')
KINDS = ["Point", "LineString", "Polygon", "GeometryCollection"]
KINDS += ["MultiPoint", "MultiLineString", "MultiPolygon"]
GAP = re.compile(r"[\s\x1e]*")


def recognizes(source: InputFile) -> bool:
    is_json = re.match(r'[{\[]\s*([{"]|$)', source.first_line()) is not None
    return is_json and any(map(MARK.search, source.filled_head))


def read(source: InputFile) -> Table:
    label, lines = source.label, ("" if COMMENT.match(line) else line for line in source.lines())
    try:
        documents = list(_documents("\n".join(lines)))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{label}, line {error.lineno}: not valid GeoJSON ({error.msg}); export it again"
        ) from None
    except (ValueError, RecursionError):
        raise InputError(
            f"{label} is nested too deep or has a huge number; export it again"
        ) from None
    features = [f for document in documents for f in _features(document, label)][
        : source.layout.rows
    ]
    if not features:
        raise InputError(f"{label} has no features; it needs one for each point")
    properties = [p if isinstance(p := f.get("properties"), dict) else {} for f in features]
    names = list(dict.fromkeys(name for given in properties for name in given))
    check_size(label, len(features), len(names) + 2, None)
    geometries = [
        f if "coordinates" in f or "geometries" in f else f.get("geometry") for f in features
    ]
    cells = [_series([given.get(name) for given in properties]) for name in names]
    names = [_printable(name) for name in names]
    table = Table(label, cells, names, np.arange(len(features)), "feature {} (from 0)")
    needs_points = source.layout.kind != "graph" and not source.layout.columns
    shapes = [_as_text(shape, table, row, needs_points) for row, shape in enumerate(geometries)]
    geometry = Geometry(len(cells), _crs(documents[0]))
    return replace(table.adding("geometry", pl.Series(shapes, dtype=pl.String)), geometry=geometry)


def _documents(text: str) -> Iterator[Any]:
    decoder, at = json.JSONDecoder(), 0
    while (gap := GAP.match(text, at)) and (at := gap.end()) < len(text):
        document, at = decoder.raw_decode(text, at)
        yield document


def _features(document: Any, label: str) -> list[dict[str, Any]]:
    found = document.get("features", [document]) if isinstance(document, dict) else document
    if not isinstance(found, list) or not all(
        isinstance(feature, dict) and {"type", "geometry"} & set(feature) for feature in found
    ):
        raise InputError(f"{label} is JSON, but not GeoJSON; export the points as GeoJSON or CSV")
    return found


def _as_text(shape: Any, table: Table, row: int, needs_points: bool) -> str | None:
    """A point becomes WKT, since some files have its numbers in quotes, which Shapely refuses."""
    if not isinstance(shape, dict):
        return None
    kind, position = shape.get("type"), shape.get("coordinates")
    if kind == "MultiPoint" and isinstance(position, list) and len(position) == 1:
        kind, position = "Point", position[0]
    if kind not in KINDS:
        raise InputError(
            f'{table.where(row)}: {kind!a:.40} is no type of GeoJSON geometry; write "Point"'
        )
    if kind != "Point" and needs_points:
        raise not_a_point(table.where(row), kind)
    if kind != "Point" or not isinstance(position, list):
        return json.dumps(shape)
    numbers = [*position[:2], *(height or 0 for height in position[2:3])]
    return _printable(f"POINT ({' '.join(map(str, numbers))})")


def _crs(document: Any) -> str:
    """The standard allows only degrees, but GIS tools still name other systems in `crs`."""
    crs = json.dumps(document.get("crs") if isinstance(document, dict) else None)
    if code := re.search(r"(?i)(EPSG|ESRI)\D*(?:[\d.]+[:/])?([0-9]{4,6})\b", crs):
        return f"{code[1]}:{code[2]}"
    if code := re.search(r"CRS:?(84|83|27)", crs):
        return f"OGC:CRS{code[1]}"
    return WGS84 if crs in ("null", "{}") else crs


def _series(values: list[Any]) -> pl.Series:
    if all(v is None or (type(v) in (int, float) and abs(v) < 2**53) for v in values):
        return pl.Series([v if v is None else float(v) for v in values], dtype=pl.Float64)
    return pl.Series([v if v is None else _printable(str(v)) for v in values], dtype=pl.String)


def _printable(text: str) -> str:
    """JSON can spell half a character."""
    return text.encode(errors="replace").decode()
