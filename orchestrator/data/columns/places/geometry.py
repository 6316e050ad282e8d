"""Points and lines from a column of geometries: WKT, WKB, GeoJSON, or records of x and y."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from algorithms.arrays import Floats
from orchestrator.data.columns.column_names import has_column
from orchestrator.data.columns.places.coordinate_systems import is_geographic, is_in_grads
from orchestrator.data.columns.places.patterns import WKB
from orchestrator.data.parsed.table import Geometry, Place, Table
from orchestrator.errors import InputError

POINT, MULTIPOINT, MULTILINE = 0, 4, 5
CURVED = r"CIRCULARSTRING|CURVE|SURFACE"


def not_a_point(where: str, kind: str) -> InputError:
    remedy = "export points, such as the centroids, or set columns to the coordinates"
    if "line" in kind.lower():
        remedy = f'if these are roads with their end nodes, set kind = "graph"; if not, {remedy}'
    return InputError(f"{where}: the geometry is a {kind}, and only points can be read; {remedy}")


def with_points(table: Table, geometry: Geometry) -> Table:
    """The table with x, y and any height of a column of points in columns of their own."""
    points, srid = _read_points(table, geometry.column)
    crs = geometry.crs or srid
    degrees = None if crs is None else is_geographic(crs)
    if degrees and 2 * (np.abs(points[:, :2]) > 360).any(axis=1).sum() > len(points):
        degrees, crs = False, None
        table = table.remarking("the coordinates are too large for degrees, so are projected")
    elif degrees is False:
        table = table.remarking("the coordinates are projected")
    elif crs and is_in_grads(crs):
        raise InputError(f"{table.label} has its angles in grads; export it in degrees (EPSG:4326)")
    names = ["longitude", "latitude"] if degrees else ["x", "y"]
    if np.isfinite(points[:, 2]).any():
        names.append("height")
    axes = dict(zip(names, points.T, strict=False))
    return with_place(table, geometry.column, axes, degrees, crs)


def with_place(
    table: Table,
    origin: int,
    axes: dict[str, Floats],
    degrees: bool | None = None,
    crs: str | None = None,
) -> Table:
    """The first two of `axes` become the table's coordinates."""
    place = Place((len(table.cells), len(table.cells) + 1), degrees, crs)
    prefix = ""
    if any(has_column(table, name) for name in axes):
        prefix = f"{re.sub(r'[^a-zA-Z]+', '', table.name(origin))}_"
    for name, numbers in axes.items():
        table = replace(table, origins=table.origins | {len(table.cells): origin})
        table = table.adding(prefix + name, pl.Series(np.ascontiguousarray(numbers)))
    return replace(table, place=place)


def line_ends(table: Table, column: int) -> tuple[Floats, Floats]:
    """The x and y of each line's first point, and of its last. NaN where there is no line."""
    import shapely

    lines = _unwrapped(_shapes(table, column)[0], MULTILINE)
    first, last = shapely.get_point(lines, 0), shapely.get_point(lines, -1)
    return _axes(first)[:, :2], _axes(last)[:, :2]


def _read_points(table: Table, column: int) -> tuple[Floats, str | None]:
    """x, y and height, NaN where there is none, and the system that an SRID names."""
    import shapely

    cells = table.cells[column]
    if isinstance(cells.dtype, pl.Struct) and {"x", "y"} <= set(cells.struct.fields):
        fields = cells.struct.unnest().select(pl.col("^[xyz]$").cast(pl.Float64, strict=False))
        nothing = np.full(len(cells), np.nan)
        return np.array([fields[a].to_numpy() if a in fields else nothing for a in "xyz"]).T, None
    shapes, srids = _shapes(table, column)
    shapes = _unwrapped(shapes, MULTIPOINT)
    if (other := shapely.get_type_id(shapes) > POINT).any():
        row = int(other.argmax())
        raise not_a_point(table.where(row, column), shapes[row].geom_type)
    if len(systems := np.unique(srids[srids > 0])) > 1:
        raise InputError(
            f"{table.label}: {table.name(column)} mixes the SRIDs {systems[0]} and {systems[1]}; "
            "export all points in one"
        )
    return _axes(shapes), f"EPSG:{systems[0]}" if len(systems) else None


def _axes(points: np.ndarray) -> Floats:
    import shapely

    return np.array([get(points) for get in (shapely.get_x, shapely.get_y, shapely.get_z)]).T


def _unwrapped(shapes: np.ndarray, collection: int) -> np.ndarray:
    """A collection of one shape becomes that shape, and an empty shape becomes None."""
    import shapely

    single = (shapely.get_type_id(shapes) == collection) & (shapely.get_num_geometries(shapes) == 1)
    shapes[single] = shapely.get_geometry(shapes[single], 0)
    shapes[shapely.is_empty(shapes)] = None
    return shapes


def _shapes(table: Table, column: int) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's shape, or None, and its SRID, or 0."""
    import shapely

    cells = table.cells[column]
    if cells.dtype not in (pl.Binary, pl.String):
        raise InputError(f"{table.label}: {table.name(column)} holds no geometry; export it again")
    try:
        with np.errstate(all="ignore"):
            if cells.dtype == pl.String:
                return _shapes_of_text(cells)
            shapes = shapely.from_wkb(np.array(cells.to_list(), object), on_invalid="ignore")
            return shapes, shapely.get_srid(shapes)
    except NotImplementedError:  # Shapely has no curves, and does not say which cell is one.
        raise not_a_point(f"{table.label}, column {table.name(column)}", "curve") from None


def _shapes_of_text(cells: pl.Series) -> tuple[np.ndarray, np.ndarray]:
    import shapely

    text = cells.str.strip_chars().str.replace_all(r"\s", " ")
    srids = text.str.extract(r"(?i)^SRID=([0-9]{1,9});").cast(pl.Int64).fill_null(0).to_numpy()
    text = text.str.replace(r"(?i)^(SRID=[0-9]+;\s*|\\x|0x)", "")
    # GEOS follows nested brackets without a limit. A curve is left as an invalid cell.
    text = text.set(text.str.contains(f"(?i)(collection.*){{9}}|{CURVED}").fill_null(False), None)
    is_hex = text.str.contains(f"^(?:{WKB})$").fill_null(False).to_numpy()
    is_json = text.str.starts_with("{").fill_null(False).to_numpy()
    words, shapes = np.array(text.to_list(), object), np.full(len(text), None, object)
    readers = shapely.from_wkb, shapely.from_geojson, shapely.from_wkt
    for parse, rows in zip(readers, (is_hex, is_json, ~is_hex & ~is_json), strict=True):
        shapes[rows] = parse(words[rows], on_invalid="ignore")
    return shapes, np.maximum(srids, shapely.get_srid(shapes))
