"""GeoJSON: a collection of features, or one feature in each line."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from orchestrator.data.columns.places.coordinate_systems import WGS84
from orchestrator.data.columns.places.geometry import not_a_point_error
from orchestrator.data.formats.input_file import COMMENT, InputFile
from orchestrator.data.parsed.table import Geometry, Table
from orchestrator.data.size_limits import check_size
from orchestrator.errors import InputError

JSON_START = re.compile(r'[{\[]\s*([{"]|$)')
GEOJSON_KEYWORD = re.compile(
    r'"type"\s*:\s*"(Feature|(Multi)?(Point|LineString|Polygon)|Geometry)|"features"'
)
GEOMETRY_TYPES = (
    "Point",
    "LineString",
    "Polygon",
    "GeometryCollection",
    "MultiPoint",
    "MultiLineString",
    "MultiPolygon",
)
DOCUMENT_START = re.compile(r"[^\s\x1e]")
"""Documents are separated by blanks, or by the record separator of a GeoJSON sequence."""

Feature = dict[str, Any]


def recognizes(file: InputFile) -> bool:
    is_json = JSON_START.match(file.first_content_line()) is not None
    return is_json and any(map(GEOJSON_KEYWORD.search, file.head))


def read(file: InputFile) -> Table:
    documents = _read_documents(file)
    features = []
    for document in documents:
        features += _features(document, file.label)
    features = features[: file.settings.rows]
    if not features:
        raise InputError(f"{file.label} has no features; it needs one for each point")

    table = _table_of_properties(features, file.label)
    needs_points = file.settings.kind != "graph" and not file.settings.columns
    shapes = [
        _geometry_as_text(_geometry(feature), table, row, needs_points=needs_points)
        for row, feature in enumerate(features)
    ]
    geometry = Geometry(column=len(table.cells), crs=_crs(documents[0]))
    table = table.with_column("geometry", pl.Series(shapes, dtype=pl.String))
    return replace(table, geometry=geometry)


def _read_documents(file: InputFile) -> list[Any]:
    lines = ("" if COMMENT.match(line) else line for line in file.lines())
    try:
        return list(_parse_documents("\n".join(lines)))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{file.label}, line {error.lineno}: not valid GeoJSON ({error.msg}); export it again"
        ) from None
    except (ValueError, RecursionError):
        raise InputError(
            f"{file.label} is nested too deep or has a huge number; export it again"
        ) from None


def _parse_documents(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder()
    end = 0
    while start := DOCUMENT_START.search(text, end):
        document, end = decoder.raw_decode(text, start.start())
        yield document


def _features(document: Any, label: str) -> list[Feature]:
    """The features of a collection, of a list, or of a lone feature or geometry."""
    features = document.get("features", [document]) if isinstance(document, dict) else document
    if not isinstance(features, list) or not all(map(_is_feature, features)):
        raise InputError(f"{label} is JSON, but not GeoJSON; export the points as GeoJSON or CSV")
    return features


def _is_feature(value: Any) -> bool:
    return isinstance(value, dict) and ("type" in value or "geometry" in value)


def _table_of_properties(features: list[Feature], label: str) -> Table:
    rows = [_properties(feature) for feature in features]
    names = list(dict.fromkeys(name for row in rows for name in row))
    check_size(label, len(rows), len(names) + 2)  # The geometry adds two coordinates.
    return Table(
        label=label,
        cells=[_property_column(rows, name) for name in names],
        names=[_valid_unicode(name) for name in names],
        line_numbers=np.arange(len(rows)),
        line_format="feature {} (from 0)",
    )


def _properties(feature: Feature) -> dict[str, Any]:
    properties = feature.get("properties")
    return properties if isinstance(properties, dict) else {}


def _property_column(rows: list[dict[str, Any]], name: str) -> pl.Series:
    """Floats if every value of the property fits one exactly, and text otherwise."""
    values = [row.get(name) for row in rows]
    present = (value for value in values if value is not None)
    if all(type(value) in (int, float) and abs(value) < 2**53 for value in present):
        numbers = [None if value is None else float(value) for value in values]
        return pl.Series(numbers, dtype=pl.Float64)
    texts = [None if value is None else _valid_unicode(str(value)) for value in values]
    return pl.Series(texts, dtype=pl.String)


def _geometry(feature: Feature) -> Any:
    is_bare_geometry = "coordinates" in feature or "geometries" in feature
    return feature if is_bare_geometry else feature.get("geometry")


def _geometry_as_text(geometry: Any, table: Table, row: int, *, needs_points: bool) -> str | None:
    """A point as WKT, and any other geometry as JSON.

    Some files have a point's numbers in quotes, which Shapely refuses in JSON.
    """
    if not isinstance(geometry, dict):
        return None
    kind = geometry.get("type")
    coordinates = geometry.get("coordinates")
    if kind == "MultiPoint" and isinstance(coordinates, list) and len(coordinates) == 1:
        kind = "Point"
        coordinates = coordinates[0]
    if kind not in GEOMETRY_TYPES:
        raise InputError(
            f'{table.where(row)}: {kind!a:.40} is no type of GeoJSON geometry; write "Point"'
        )
    if kind != "Point" and needs_points:
        raise not_a_point_error(table.where(row), kind)
    if kind != "Point" or not isinstance(coordinates, list):
        return json.dumps(geometry)
    numbers = coordinates[:2]
    if len(coordinates) > 2:
        numbers.append(coordinates[2] or 0)  # The height may be null.
    return _valid_unicode(f"POINT ({' '.join(map(str, numbers))})")


def _crs(document: Any) -> str:
    """The coordinate system. The standard allows only degrees, but GIS tools still name others."""
    crs = json.dumps(document.get("crs") if isinstance(document, dict) else None)
    if code := re.search(r"(?i)(EPSG|ESRI)\D*(?:[\d.]+[:/])?([0-9]{4,6})\b", crs):
        return f"{code[1]}:{code[2]}"
    if code := re.search(r"CRS:?(84|83|27)", crs):
        return f"OGC:CRS{code[1]}"
    return WGS84 if crs in ("null", "{}") else crs


def _valid_unicode(text: str) -> str:
    """Replace any lone half of a surrogate pair, which JSON can spell."""
    return text.encode(errors="replace").decode()
