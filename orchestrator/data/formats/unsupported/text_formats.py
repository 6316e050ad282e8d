"""Text formats that are known but not read, so that none is taken for a table."""

import re
from itertools import dropwhile
from typing import NoReturn

from orchestrator.data.formats.input_file import InputFile
from orchestrator.errors import InputError

REFUSAL_BY_FIRST_LINE = {
    r'<(?:!doctype|!--|html|\?xml|osm|svg|table)|[\[{]\s*(?:[\[{"]|$)': (
        "HTML, XML or JSON, not a table; save the points as CSV"
    ),
    r"(?:strict\s+)?(?:di)?graph\b[^{,;]*\{": "a DOT graph; save it as GML or an edge list",
    r"33d32945 stp|section (?:graph|comment)$": "a SteinLib graph; save it as an edge list",
    r"(?:ply|c?off|\$meshformat)$": "a mesh; save its points as CSV",
    r"ncols\s+\d+$": "a raster; save its points as CSV",
    r"(?:param|set)\s.*:=": "AMPL data; save the points or costs as CSV",
    r"dl\s+n\s*=": "a UCINET graph; save it as GraphML or an edge list",
}
KONECT_BIPARTITE = re.compile(r"%\s*bip\b")
KONECT_OR_SNAP = re.compile(r"%\s*a?sym\b|(?s:#.*Nodes: \d+ Edges: \d+)")
METIS_COUNTS = re.compile(
    r"(?P<nodes>[0-9]{1,9})\s+(?P<edges>[0-9]{1,12})"
    r"(?:\s+(?P<flags>[01]{1,3})(?:\s+(?P<weights_per_node>[0-9]{1,3}))?)?"
)
METIS_LINES_CHECKED = 20_000


def recognizes(file: InputFile) -> bool:
    return _refusal(file) is not None


def read(file: InputFile) -> NoReturn:
    raise InputError(f"{file.label} is {_refusal(file)}")


def _refusal(file: InputFile) -> str | None:
    """What the file is and what to do about it, or None if it is in none of these formats."""
    first_line = file.first_content_line().lower()
    for pattern, refusal in REFUSAL_BY_FIRST_LINE.items():
        if re.match(pattern, first_line):
            return refusal
    if file.role or file.settings.kind == "points":
        return None
    start = "\n".join(file.head[:5])
    if KONECT_BIPARTITE.match(start):
        return (
            "a bipartite KONECT graph, whose two sides each count from 1; give every node an id "
            "of its own, and remove the line '% bip'"
        )
    if file.settings.kind is None and KONECT_OR_SNAP.match(start):
        return 'a list of edges from KONECT or SNAP; set kind = "graph"'
    if _is_lgl(file):
        return "a graph in the LGL format; save it as GraphML or an edge list"
    if _is_metis(file):
        return "a graph in the METIS format; save it as GraphML or an edge list"
    return None


def _is_lgl(file: InputFile) -> bool:
    """Whether lines `# node` stand above that node's neighbours, and are more than comments."""
    rows = [line.split() for line in file.head]
    if not rows or rows[0][0] != "#" or any(len(row) > 2 for row in rows):
        return False
    if file.path.suffix == ".lgl":
        return True
    nodes = {row[-1] for row in rows if row[0] == "#"}
    nodes_also_neighbours = nodes & {row[0] for row in rows}
    if not nodes_also_neighbours or len(nodes) <= 1:
        return False
    return file.settings.kind == "graph" or not all(map(str.isdecimal, nodes_also_neighbours))


def _is_metis(file: InputFile) -> bool:
    """Whether line i lists the neighbours of node i, each of which lists i in turn."""
    counts = METIS_COUNTS.fullmatch(file.first_content_line())
    if not counts:
        return False
    first_lines = file.read_ahead(METIS_LINES_CHECKED)
    uncommented = [line for line in first_lines if not line.startswith("%")]
    node_lines = list(dropwhile(lambda line: line.strip() != counts[0], uncommented))[1:]
    arcs = _metis_arcs(node_lines, counts)

    is_whole_file = len(first_lines) < METIS_LINES_CHECKED
    if is_whole_file:
        fits_counts = len(arcs) == 2 * int(counts["edges"])
    else:
        fits_counts = len(node_lines) <= int(counts["nodes"])
    nodes_read = set(map(str, range(1, len(node_lines) + 1)))
    checkable = {(node, neighbour) for node, neighbour in arcs if neighbour in nodes_read}
    if not checkable or not fits_counts:
        return False
    return all(
        node != neighbour and (neighbour, node) in checkable for node, neighbour in checkable
    )


def _metis_arcs(node_lines: list[str], counts: re.Match[str]) -> set[tuple[str, str]]:
    """The pairs (node, neighbour). The flags in `counts` say which other numbers a line has."""
    size_flag, weight_flag, length_flag = list((counts["flags"] or "").zfill(3))
    first_neighbour = 0
    if size_flag == "1":
        first_neighbour += 1
    if weight_flag == "1":
        first_neighbour += int(counts["weights_per_node"] or 1)
    step = 2 if length_flag == "1" else 1
    arcs = set()
    for node, line in enumerate(node_lines, 1):
        for neighbour in line.split()[first_neighbour::step]:
            arcs.add((str(node), neighbour))
    return arcs
