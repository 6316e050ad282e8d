"""The node coordinates of a TSPLIB file, and the demands that VRPLIB adds."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from orchestrator.data.formats.input_file import InputFile, NumberedLine
from orchestrator.data.parsed.table import Place, Table
from orchestrator.data.size_limits import check_size
from orchestrator.data.text.column_builder import ColumnBuilder
from orchestrator.data.text.delimiters import SEPARATOR
from orchestrator.errors import InputError

NODES = "NODE_COORD_SECTION"
DEMANDS = "DEMAND_SECTION"
ANY_HEADING = re.compile(r"(?i)(EOF|[A-Z_]+_SECTION)\s*:?")
KNOWN_HEADING = re.compile(r"(?i)(NODE_COORD|EDGE_WEIGHT|EDGE_DATA|TOUR|DEMAND)_SECTION[\s:]*")
KEYWORD_LINE = re.compile(r"[A-Za-z_]+\s*:")
WEIGHT_TYPES_BY_METRIC = {
    "euclidean": r"(EUC|CEIL|FLOOR|EXACT)_?[23]D",
    "manhattan": r"MAN_[23]D",
    "haversine": r"GEOM?",
}


def recognizes(file: InputFile) -> bool:
    return any(map(KNOWN_HEADING.fullmatch, file.head))


def read(file: InputFile) -> Table:
    keywords, sections = _read_keywords_and_sections(file)
    if NODES not in sections:
        raise InputError(f"{file.label} has no NODE_COORD_SECTION; only coordinates can be read")
    node_lines = sections[NODES][: file.settings.rows]
    weight_type = keywords.get("EDGE_WEIGHT_TYPE", "")
    names = _coordinate_names(weight_type, keywords.get("NODE_COORD_TYPE"))
    _check_node_count(file, len(node_lines), keywords.get("DIMENSION", ""), width=len(names))

    builder = ColumnBuilder(len(names))
    builder.add_records((number, SEPARATOR.join(text.split()[1:])) for number, text in node_lines)
    table = replace(
        builder.build(file.label, names),
        is_bare_matrix=True,
        place=Place(columns=tuple(range(len(names)))),
        declared_distance=(weight_type, _metric(weight_type)) if weight_type else None,
    )
    if weight_type == "GEO":
        table = replace(table, cells=[_decimal_degrees(cells) for cells in table.cells])
        table = table.with_remarks("GEO degrees and minutes converted to degrees")
    if demand_lines := sections.get(DEMANDS):
        table = table.with_column("demand", _demands(node_lines, demand_lines))
    return table


def _read_keywords_and_sections(
    file: InputFile,
) -> tuple[dict[str, str], dict[str, list[NumberedLine]]]:
    """The value of each keyword, and the lines of the sections of nodes and of demands."""
    settings = file.settings
    may_need_demands = (
        settings.weight is not None or settings.site_cost is not None or bool(settings.columns)
    )
    keywords = {}
    sections: dict[str, list[NumberedLine]] = {}
    section = None
    for line_number, text in file.numbered_lines():
        if heading := ANY_HEADING.fullmatch(text):
            section = heading[1].upper()
            if section == "EOF":
                break
            sections.setdefault(section, [])
        elif section is None or KEYWORD_LINE.match(text):
            keyword, *value = re.split(r"\s*:\s*|\s+", text.upper(), maxsplit=1)
            keywords[keyword] = value[0] if value else ""
        elif section in (NODES, DEMANDS):
            sections[section].append((line_number, text))
            has_enough_nodes = len(sections.get(NODES, ())) == settings.rows
            if has_enough_nodes and not may_need_demands:
                break
    return keywords, sections


def _coordinate_names(weight_type: str, coordinate_type: str | None) -> list[str]:
    if weight_type in ("GEO", "GEOM"):
        return ["latitude", "longitude"]
    if weight_type.endswith("3D") or coordinate_type == "THREED_COORDS":
        return ["x", "y", "z"]
    return ["x", "y"]


def _check_node_count(file: InputFile, nodes_read: int, dimension: str, width: int) -> None:
    """Refuse too many nodes, or another number than the keyword DIMENSION states."""
    row_limit = file.settings.rows
    stated = int(dimension) if re.fullmatch("[0-9]{1,18}", dimension) else nodes_read
    check_size(file.label, max(stated, nodes_read), width, row_limit)
    expected = min(stated, row_limit) if row_limit else stated
    if nodes_read != expected:
        raise InputError(
            f"{file.label} has {nodes_read:,} nodes but DIMENSION is {stated:,}; "
            "get the whole file again or correct DIMENSION"
        )


def _metric(weight_type: str) -> str | None:
    for metric, weight_types in WEIGHT_TYPES_BY_METRIC.items():
        if re.fullmatch(weight_types, weight_type):
            return metric
    return None


def _demands(node_lines: list[NumberedLine], demand_lines: list[NumberedLine]) -> pl.Series:
    demand_by_node = {}
    for _, text in demand_lines:
        node, *demand = text.split()
        demand_by_node[node] = " ".join(demand)
    nodes = [text.split()[0] for _, text in node_lines]
    return pl.Series([demand_by_node.get(node) for node in nodes], dtype=pl.String)


def _decimal_degrees(column: pl.Series) -> pl.Series:
    """Convert from TSPLIB's notation, in which 38.24 is 38 degrees and 24 minutes."""
    fraction, degrees = np.modf(column.cast(pl.Float64, strict=False).to_numpy())
    return pl.Series(degrees + fraction * 100 / 60)
