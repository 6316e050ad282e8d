"""Shapefiles, GeoPackage, FlatGeobuf, KML and GPX, read through GDAL.

GDAL picks a driver by a file's name and first bytes, and some of its drivers follow addresses and
paths. So it sees only a copy in an empty folder, whose name and start suit just one driver.
"""

import re
import shutil
import tempfile
import warnings
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from orchestrator.data.formats.compression import ZIP_SIGNATURE, open_member, visible_members
from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.table import Geometry, Table
from orchestrator.data.python_objects.data_frames import from_arrow
from orchestrator.data.size_limits import MAX_ROWS
from orchestrator.errors import InputError

SUFFIX_BY_SIGNATURE = {b"\x00\x00\x27\x0a": ".shp", b"SQLite f": ".gpkg", b"fgb\x03": ".fgb"}
ALLOWED_DRIVERS = "ESRI Shapefile", "GPKG", "FlatGeobuf", "LIBKML", "KML", "GPX"
SHAPEFILE_SUFFIXES = ".shp", ".shx", ".dbf", ".cpg", ".prj"
XML_ROOT_TAG = re.compile(r"<(?P<name>kml|gpx)(?:\s[^<>]*)?>")
SAFE_ROOT_TAGS = {
    "kml": '<kml xmlns="http://www.opengis.net/kml/2.2">',
    "gpx": '<gpx version="1.1">',
}
XML_PADDING = f"<!--{' ' * (1 << 15)}-->"
"""A long comment, which keeps a file's own text beyond what GDAL looks at to pick a driver."""


def recognizes(file: InputFile) -> bool:
    if file.first_bytes.startswith(ZIP_SIGNATURE):
        return bool(_zipped_shapefiles(file))
    return _binary_suffix(file.first_bytes) is not None or file.xml_root() in SAFE_ROOT_TAGS


def read(file: InputFile) -> Table:
    from pyogrio.errors import DataLayerError, DataSourceError

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        copy = _copy(file, Path(folder, "layer"))
        try:
            return _read_copy(file, copy)
        except (DataSourceError, DataLayerError, OSError, ValueError) as error:
            message = str(error).replace(str(copy), file.label)
            reason = re.split(r"\.?;|\n", message)[0][:200]
            raise InputError(f"GDAL cannot read {file.label} ({reason}); export it again") from None


def _read_copy(file: InputFile, copy: Path) -> Table:
    import pyogrio

    layers = {name: pyogrio.read_info(copy, layer=name) for name, _ in pyogrio.list_layers(copy)}
    if not layers or any(info["driver"] not in ALLOWED_DRIVERS for info in layers.values()):
        raise InputError(f"{file.label} has no layer of places; export the table as CSV")
    layer = file.choose_sheet(list(layers), _likely_layers(file, copy, layers), "layer")
    table = _read_layer(file, copy, layer)
    return table.with_remarks(f"layer {layer}") if len(layers) > 1 else table


def _likely_layers(file: InputFile, copy: Path, layers: dict[str, Any]) -> list[str]:
    """The layers that may hold the wanted kind of geometry, or else all that are not empty."""
    import pyogrio

    wanted_type = "LineString" if file.settings.kind == "graph" and not file.role else "Point"
    nonempty = []
    for name in layers:
        feature_ids, _ = pyogrio.read_bounds(copy, name, max_features=1)
        if len(feature_ids):
            nonempty.append(name)
    fitting = [name for name in nonempty if wanted_type in (layers[name]["geometry_type"] or "")]
    untyped = [name for name in nonempty if layers[name]["geometry_type"] == "Unknown"]
    return (fitting + untyped) or nonempty


def _read_layer(file: InputFile, copy: Path, layer: str) -> Table:
    import pyarrow
    import pyogrio

    encoding = file.settings.encoding if copy.suffix == ".shp" else None
    row_limit = file.settings.rows or MAX_ROWS + 1
    batches = []
    rows_read = 0
    with pyogrio.open_arrow(copy, layer, encoding, use_pyarrow=True) as (metadata, reader):
        for batch in reader:
            batches.append(batch)
            rows_read += batch.num_rows
            if rows_read >= row_limit:
                break
        features = pyarrow.Table.from_batches(batches, reader.schema)
    table = from_arrow(features, file.settings.rows, file.label)
    table = replace(table, line_format="feature {} (from 0)")
    if not metadata["geometry_type"]:
        return table
    column = features.column_names.index(metadata["geometry_name"] or "wkb_geometry")
    names = list(table.names or [])
    names[column] = "geometry"
    return replace(table, names=names, geometry=Geometry(column, metadata["crs"]))


def _copy(file: InputFile, stem: Path) -> Path:
    """Copy the file, and a shapefile's other parts, to `stem` with the suffixes that suit them."""
    if file.first_bytes.startswith(ZIP_SIGNATURE):
        _unpack_shapefile(file, stem)
        return _checked_shapefile(stem, file.label)
    suffix = _binary_suffix(file.first_bytes)
    if suffix is None:
        return _copy_xml(file, stem)
    copy = stem.with_suffix(suffix)
    with copy.open("wb") as target:
        shutil.copyfileobj(file.stream, target)
    if suffix != ".shp":
        return copy
    for part in file.path.parent.iterdir():
        if _is_part_of_shapefile(part, file.path):
            shutil.copyfile(part, stem.with_suffix(part.suffix.lower()))
    return _checked_shapefile(stem, file.label)


def _copy_xml(file: InputFile, stem: Path) -> Path:
    """Copy KML or GPX without its comments, and replace everything up to its root's content."""
    text = re.sub(r"(?s)<!--.*?-->", "", "\n".join(file.lines()))
    root = XML_ROOT_TAG.search(text)
    if not root:
        raise InputError(f"{file.label} is neither valid KML nor valid GPX; export it again")
    copy = stem.with_suffix(f".{root['name']}")
    copy.write_text(SAFE_ROOT_TAGS[root["name"]] + XML_PADDING + text[root.end() :], "utf-8")
    return copy


def _unpack_shapefile(file: InputFile, stem: Path) -> None:
    shapefiles = _zipped_shapefiles(file)
    layer = file.choose_sheet(list(shapefiles), list(shapefiles), "layer")
    with zipfile.ZipFile(file.stream) as archive:
        for name in archive.namelist():
            if _is_part_of_shapefile(Path(name), shapefiles[layer]):
                with open_member(archive, name, file.label) as member:
                    stem.with_suffix(Path(name).suffix.lower()).write_bytes(member.read())


def _zipped_shapefiles(file: InputFile) -> dict[str, Path]:
    """The .shp members of a zip archive, each under its path without the suffix."""
    with zipfile.ZipFile(file.stream) as archive:
        paths = [Path(name) for name in visible_members(archive)]
    return {str(path.with_suffix("")): path for path in paths if path.suffix.lower() == ".shp"}


def _binary_suffix(first_bytes: bytes) -> str | None:
    for signature, suffix in SUFFIX_BY_SIGNATURE.items():
        if first_bytes.startswith(signature):
            return suffix
    return None


def _is_part_of_shapefile(path: Path, shapefile: Path) -> bool:
    has_same_name = path.parent == shapefile.parent and path.stem == shapefile.stem
    return has_same_name and path.suffix.lower() in SHAPEFILE_SUFFIXES


def _checked_shapefile(stem: Path, label: str) -> Path:
    shapefile = stem.with_suffix(".shp")
    with shapefile.open("rb") as stream:
        has_signature = _binary_suffix(stream.read(4)) == ".shp"
    if not has_signature or not stem.with_suffix(".shx").exists():
        raise InputError(
            f"{label} is not a whole shapefile; keep its .shp, .shx, .dbf and .prj together"
        )
    return shapefile
