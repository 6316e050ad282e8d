"""Read points and lines from a column of geometries: WKT, WKB, GeoJSON, or records of x and y."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.data.columns.find_columns import has_column
from orchestrator.data.columns.places.coordinate_systems import is_geographic, is_in_grads
from orchestrator.data.columns.places.patterns import WKB
from orchestrator.data.columns.text_cells import matches
from orchestrator.data.parsed.table import Geometry, Place, Table
from orchestrator.errors import InputError

# Shapely's ids for types of shapes. A missing shape has the id -1.
POINT_TYPE = 0
MULTIPOINT_TYPE = 4
MULTILINE_TYPE = 5

UNSUPPORTED_TEXT = r"(?i)(collection.*){9}|CIRCULARSTRING|CURVE|SURFACE"
"""Matches text with nine collections or with a curve, which is left as an invalid cell.

GEOS follows nested brackets without a limit, and Shapely has no curves.
"""


def not_a_point_error(where: str, kind: str) -> InputError:
    """The error for a shape of another `kind`, such as "Polygon"."""
    remedy = "export points, such as the centroids, or set columns to the coordinates"
    if "line" in kind.lower():
        remedy = f'if these are roads with their end nodes, set kind = "graph"; if not, {remedy}'
    return InputError(f"{where}: the geometry is a {kind}, and only points can be read; {remedy}")


def unpack_geometry(table: Table, geometry: Geometry) -> Table:
    """Add a column for each of the x, the y and any height of a column of points."""
    points, crs_in_cells = _read_points(table, geometry.column)
    crs = geometry.crs or crs_in_cells
    in_degrees = None if crs is None else is_geographic(crs)
    if in_degrees and _are_mostly_beyond_degrees(points):
        in_degrees = False
        crs = None
        table = table.with_remarks("the coordinates are too large for degrees, so are projected")
    elif in_degrees is False:
        table = table.with_remarks("the coordinates are projected")
    elif crs and is_in_grads(crs):
        raise InputError(f"{table.label} has its angles in grads; export it in degrees (EPSG:4326)")

    x, y, height = points.T
    axes = {"longitude": x, "latitude": y} if in_degrees else {"x": x, "y": y}
    if np.isfinite(height).any():
        axes["height"] = height
    return add_place_columns(table, geometry.column, axes, in_degrees=in_degrees, crs=crs)


def add_place_columns(
    table: Table,
    origin: int,
    axes: dict[str, Floats],
    *,
    in_degrees: bool | None = None,
    crs: str | None = None,
) -> Table:
    """Add the `axes` that were unpacked from the column `origin`. The first two become the place.

    If the table already has one of their names, they all get the origin's name as a prefix.
    """
    first_added = len(table.cells)
    prefix = ""
    if any(has_column(table, name) for name in axes):
        prefix = re.sub(r"[^a-zA-Z]+", "", table.name(origin)) + "_"
    for name, numbers in axes.items():
        table = replace(table, unpacked_from=table.unpacked_from | {len(table.cells): origin})
        table = table.with_column(prefix + name, pl.Series(np.ascontiguousarray(numbers)))
    return replace(table, place=Place((first_added, first_added + 1), in_degrees, crs))


def line_ends(table: Table, column: int) -> tuple[Floats, Floats]:
    """The x and y of each line's first point, and of its last. They are NaN for other shapes."""
    import shapely

    shapes, _ = _read_shapes(table, column)
    lines = _unwrap_collections(shapes, MULTILINE_TYPE)
    first_points = _xyz(shapely.get_point(lines, 0))
    last_points = _xyz(shapely.get_point(lines, -1))
    return first_points[:, :2], last_points[:, :2]


def _are_mostly_beyond_degrees(points: Floats) -> bool:
    is_beyond = (np.abs(points[:, :2]) > 360).any(axis=1)
    return bool(2 * is_beyond.sum() > len(points))


def _read_points(table: Table, column: int) -> tuple[Floats, str | None]:
    """A row of x, y and height for each cell, and the coordinate system that the cells name.

    A missing coordinate is NaN. A cell names a system by its SRID, which is an EPSG code.
    """
    import shapely

    cells = table.cells[column]
    if isinstance(cells.dtype, pl.Struct) and {"x", "y"} <= set(cells.struct.fields):
        return _xyz_of_records(cells), None
    shapes, srids = _read_shapes(table, column)
    shapes = _unwrap_collections(shapes, MULTIPOINT_TYPE)
    is_other_shape = shapely.get_type_id(shapes) > POINT_TYPE
    if is_other_shape.any():
        row = int(is_other_shape.argmax())
        raise not_a_point_error(table.where(row, column), shapes[row].geom_type)
    distinct_srids = np.unique(srids[srids > 0])
    if len(distinct_srids) > 1:
        raise InputError(
            f"{table.label}: {table.name(column)} mixes the SRIDs {distinct_srids[0]} and "
            f"{distinct_srids[1]}; export all points in one"
        )
    crs = f"EPSG:{distinct_srids[0]}" if len(distinct_srids) else None
    return _xyz(shapes), crs


def _xyz_of_records(cells: pl.Series) -> Floats:
    fields = cells.struct.unnest().select(pl.col("^[xyz]$").cast(pl.Float64, strict=False))
    height = fields["z"].to_numpy() if "z" in fields else np.full(len(cells), np.nan)
    return np.array([fields["x"].to_numpy(), fields["y"].to_numpy(), height]).T


def _xyz(points: np.ndarray) -> Floats:
    import shapely

    return np.array([shapely.get_x(points), shapely.get_y(points), shapely.get_z(points)]).T


def _unwrap_collections(shapes: np.ndarray, collection_type: int) -> np.ndarray:
    """Replace, in place, each collection of one shape by that shape, and an empty shape by None."""
    import shapely

    is_collection = shapely.get_type_id(shapes) == collection_type
    is_single = is_collection & (shapely.get_num_geometries(shapes) == 1)
    shapes[is_single] = shapely.get_geometry(shapes[is_single], 0)
    shapes[shapely.is_empty(shapes)] = None
    return shapes


def _read_shapes(table: Table, column: int) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's shape, or None if it is invalid, and each cell's SRID, or 0 if it has none."""
    import shapely

    cells = table.cells[column]
    if cells.dtype not in (pl.Binary, pl.String):
        raise InputError(f"{table.label}: {table.name(column)} holds no geometry; export it again")
    try:
        with np.errstate(all="ignore"):
            if cells.dtype == pl.String:
                return _read_shapes_from_text(cells)
            shapes = shapely.from_wkb(np.array(cells.to_list(), object), on_invalid="ignore")
            return shapes, shapely.get_srid(shapes)
    except NotImplementedError:  # Shapely has no curves, and does not say which cell is one.
        raise not_a_point_error(f"{table.label}, column {table.name(column)}", "curve") from None


def _read_shapes_from_text(cells: pl.Series) -> tuple[np.ndarray, np.ndarray]:
    import shapely

    text = cells.str.strip_chars().str.replace_all(r"\s", " ")
    # Shapely reads neither the "SRID=4326;" before WKT nor the "\x" or "0x" before WKB.
    srids = text.str.extract(r"(?i)^SRID=([0-9]{1,9});").cast(pl.Int64).fill_null(0).to_numpy()
    text = text.str.replace(r"(?i)^(SRID=[0-9]+;\s*|\\x|0x)", "")
    text = text.set(text.str.contains(UNSUPPORTED_TEXT).fill_null(False), None)

    is_wkb = matches(text, WKB).to_numpy()
    is_geojson = text.str.starts_with("{").fill_null(False).to_numpy()
    is_wkt = ~is_wkb & ~is_geojson
    strings = np.array(text.to_list(), object)
    shapes = np.full(len(text), None, object)
    shapes[is_wkb] = shapely.from_wkb(strings[is_wkb], on_invalid="ignore")
    shapes[is_geojson] = shapely.from_geojson(strings[is_geojson], on_invalid="ignore")
    shapes[is_wkt] = shapely.from_wkt(strings[is_wkt], on_invalid="ignore")
    return shapes, np.maximum(srids, shapely.get_srid(shapes))
