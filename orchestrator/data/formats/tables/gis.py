"""Shapefiles, GeoPackage, FlatGeobuf, KML and GPX, through GDAL.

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

from orchestrator.data.formats.compression import ZIP, open_member, visible_members
from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.table import Geometry, Table
from orchestrator.data.python_objects.data_frames import from_arrow
from orchestrator.data.size_limits import MAX_ROWS
from orchestrator.errors import InputError

SUFFIXES = {b"\x00\x00\x27\x0a": ".shp", b"SQLite f": ".gpkg", b"fgb\x03": ".fgb"}
DRIVERS = "ESRI Shapefile", "GPKG", "FlatGeobuf", "LIBKML", "KML", "GPX"
SHAPEFILE_PARTS = ".shp", ".shx", ".dbf", ".cpg", ".prj"
XML_ROOT = re.compile(r"<(kml|gpx)(?:\s[^<>]*)?>")
XML_STARTS = {"kml": '<kml xmlns="http://www.opengis.net/kml/2.2">', "gpx": '<gpx version="1.1">'}
PADDING = f"<!--{' ' * (1 << 15)}-->"
"""It keeps a file's own text beyond what GDAL's drivers look at to recognize theirs."""


def recognizes(source: InputFile) -> bool:
    if source.start.startswith(ZIP):
        return bool(_zipped_shapefiles(source))
    return source.start.startswith(tuple(SUFFIXES)) or source.xml_root() in XML_STARTS


def read(source: InputFile) -> Table:
    from pyogrio.errors import DataLayerError, DataSourceError

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        copy = _copy(source, Path(folder, "layer"))
        try:
            return _read_layer(source, copy)
        except (DataSourceError, DataLayerError, OSError, ValueError) as error:
            reason = str(error).replace(str(copy), source.label)
            reason = re.split(r"\.?;|\n", reason)[0][:200]
            raise InputError(
                f"GDAL cannot read {source.label} ({reason}); export it again"
            ) from None


def _read_layer(source: InputFile, copy: Path) -> Table:
    import pyarrow
    import pyogrio

    wanted = "LineString" if source.layout.kind == "graph" and not source.role else "Point"
    layers = {name: pyogrio.read_info(copy, layer=name) for name, _ in pyogrio.list_layers(copy)}
    if not layers or any(info["driver"] not in DRIVERS for info in layers.values()):
        raise InputError(f"{source.label} has no layer of places; export the table as CSV")
    filled = [name for name in layers if len(pyogrio.read_bounds(copy, name, max_features=1)[0])]
    fitting = [name for name in filled if wanted in (layers[name]["geometry_type"] or "")]
    untyped = [name for name in filled if layers[name]["geometry_type"] == "Unknown"]
    layer = source.choose_part(list(layers), fitting + untyped or filled, "layer")
    encoding = source.layout.encoding if copy.suffix == ".shp" else None
    batches, count = [], 0
    with pyogrio.open_arrow(copy, layer, encoding, use_pyarrow=True) as (about, reader):
        for batch in reader:
            batches.append(batch)
            count += batch.num_rows
            if count >= (source.layout.rows or MAX_ROWS + 1):
                break
        features = pyarrow.Table.from_batches(batches, reader.schema)
    table = from_arrow(features, source.layout.rows, source.label)
    table = replace(table, line_format="feature {} (from 0)")
    if len(layers) > 1:
        table = table.remarking(f"layer {layer}")
    if not about["geometry_type"]:
        return table
    column = features.column_names.index(about["geometry_name"] or "wkb_geometry")
    names = ["geometry" if at == column else name for at, name in enumerate(table.names or [])]
    return replace(table, names=names, geometry=Geometry(column, about["crs"]))


def _copy(source: InputFile, stem: Path) -> Path:
    """Copy the file, and a shapefile's other parts, to this name with their own suffixes."""
    if source.start.startswith(ZIP):
        shapefiles = _zipped_shapefiles(source)
        chosen = shapefiles[source.choose_part(list(shapefiles), list(shapefiles), "layer")]
        with zipfile.ZipFile(source.stream) as archive:
            for name in archive.namelist():
                if _is_part_of(chosen, Path(name)):
                    with open_member(archive, name, source.label) as member:
                        stem.with_suffix(Path(name).suffix.lower()).write_bytes(member.read())
        return _checked_shapefile(source, stem)
    suffix = next((s for start, s in SUFFIXES.items() if source.start.startswith(start)), None)
    if suffix is None:
        text = re.sub(r"(?s)<!--.*?-->", "", "\n".join(source.lines()))
        if not (root := XML_ROOT.search(text)):
            raise InputError(f"{source.label} is neither valid KML nor valid GPX; export it again")
        copy = stem.with_suffix(f".{root[1]}")
        copy.write_text(XML_STARTS[root[1]] + PADDING + text[root.end() :], "utf-8")
        return copy
    with stem.with_suffix(suffix).open("wb") as file:
        shutil.copyfileobj(source.stream, file)
    if suffix != ".shp":
        return stem.with_suffix(suffix)
    for part in source.path.parent.iterdir():
        if _is_part_of(source.path, part):
            shutil.copyfile(part, stem.with_suffix(part.suffix.lower()))
    return _checked_shapefile(source, stem)


def _zipped_shapefiles(source: InputFile) -> dict[str, Path]:
    with zipfile.ZipFile(source.stream) as archive:
        paths = [Path(name) for name in visible_members(archive)]
    return {str(path.with_suffix("")): path for path in paths if path.suffix.lower() == ".shp"}


def _is_part_of(shapefile: Path, path: Path) -> bool:
    is_beside = (path.parent, path.stem) == (shapefile.parent, shapefile.stem)
    return is_beside and path.suffix.lower() in SHAPEFILE_PARTS


def _checked_shapefile(source: InputFile, stem: Path) -> Path:
    with stem.with_suffix(".shp").open("rb") as file:
        is_shapefile = SUFFIXES.get(file.read(4)) == ".shp"
    if not is_shapefile or not stem.with_suffix(".shx").exists():
        raise InputError(
            f"{source.label} is not a whole shapefile; keep its .shp, .shx, .dbf and .prj together"
        )
    return stem.with_suffix(".shp")
