"""The node coordinates of a TSPLIB file, and the demands that VRPLIB adds."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import polars as pl

from orchestrator.data.formats.input_file import InputFile, Line
from orchestrator.data.parsed.table import Place, Table
from orchestrator.data.size_limits import check_size
from orchestrator.data.text.column_builder import Columns
from orchestrator.data.text.delimiters import SEPARATOR
from orchestrator.errors import InputError

SECTION = re.compile(r"(?i)(EOF|[A-Z_]+_SECTION)\s*:?")
DATA_SECTION = re.compile(r"(?i)(NODE_COORD|EDGE_WEIGHT|EDGE_DATA|TOUR|DEMAND)_SECTION[\s:]*")
METRIC_OF = {
    "euclidean": r"(EUC|CEIL|FLOOR|EXACT)_?[23]D",
    "manhattan": r"MAN_[23]D",
    "haversine": r"GEOM?",
}


def recognizes(source: InputFile) -> bool:
    return any(map(DATA_SECTION.fullmatch, source.filled_head))


def read(source: InputFile) -> Table:
    label, rows = source.label, source.layout.rows
    keywords, sections = _parts(source)
    if "NODE_COORD_SECTION" not in sections:
        raise InputError(f"{label} has no NODE_COORD_SECTION; only coordinates can be read")
    kind, nodes = keywords.get("EDGE_WEIGHT_TYPE", ""), sections["NODE_COORD_SECTION"][:rows]
    solid = kind.endswith("3D") or keywords.get("NODE_COORD_TYPE") == "THREED_COORDS"
    names = ["latitude", "longitude"] if kind in ("GEO", "GEOM") else [*"xyz"[: 2 + solid]]
    stated = (
        int(size) if re.fullmatch("[0-9]{1,18}", size := keywords.get("DIMENSION", "")) else None
    )
    check_size(label, max(stated or 0, len(nodes)), len(names), rows)
    if stated is not None and len(nodes) != min(stated, rows or stated):
        raise InputError(
            f"{label} has {len(nodes):,} nodes but DIMENSION is {stated:,}; "
            "get the whole file again or correct DIMENSION"
        )

    columns = Columns(len(names), ())
    columns.add_records((number, SEPARATOR.join(text.split()[1:])) for number, text in nodes)
    table = replace(columns.table(label, names), all_coordinates=True)
    if kind == "GEO":
        table = replace(table, cells=[_degrees(cells) for cells in table.cells])
        table = table.remarking("GEO degrees and minutes converted to degrees")
    if demands := sections.get("DEMAND_SECTION"):
        by_node = {words[0]: " ".join(words[1:]) for words in (text.split() for _, text in demands)}
        cells = pl.Series([by_node.get(text.split()[0]) for _, text in nodes], dtype=pl.String)
        table = table.adding("demand", cells)
    metric = next((name for name, form in METRIC_OF.items() if re.fullmatch(form, kind)), None)
    distance = (kind, metric) if kind else None
    return replace(table, place=Place(tuple(range(len(names)))), distance=distance)


def _parts(source: InputFile) -> tuple[dict[str, str], dict[str, list[Line]]]:
    """The keywords, and the lines of the sections that are of use."""
    keywords, section, layout = {}, "", source.layout
    sections: dict[str, list[Line]] = defaultdict(list)
    for number, text in source.filled_lines():
        if heading := SECTION.fullmatch(text):
            if (section := heading[1].upper()) == "EOF":
                break
            sections.setdefault(section, [])
        elif not section or re.match(r"[A-Za-z_]+\s*:", text):
            key, value = [*re.split(r"\s*:\s*|\s+", text.upper(), maxsplit=1), ""][:2]
            keywords[key] = value
        elif section in ("NODE_COORD_SECTION", "DEMAND_SECTION"):
            sections[section].append((number, text))
            enough = len(sections.get("NODE_COORD_SECTION", ())) == layout.rows
            if enough and layout.weight is None and layout.site_cost is None and not layout.columns:
                break
    return keywords, sections


def _degrees(column: pl.Series) -> pl.Series:
    """TSPLIB writes 38 degrees and 24 minutes as 38.24."""
    minutes, degrees = np.modf(column.cast(pl.Float64, strict=False).to_numpy())
    return pl.Series(degrees + minutes * 100 / 60)
