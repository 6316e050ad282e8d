"""Text formats that are known but not read, so that none is taken for a table."""

import re
from itertools import dropwhile
from typing import NoReturn

from orchestrator.data.formats.input_file import InputFile
from orchestrator.errors import InputError

FIRST_LINES = {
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
METIS_COUNTS = re.compile(r"([0-9]{1,9})\s+([0-9]{1,12})(?:\s+([01]{1,3})(?:\s+([0-9]{1,3}))?)?")
METIS_LINES_CHECKED = 20_000


def recognizes(source: InputFile) -> bool:
    return _what(source) is not None


def read(source: InputFile) -> NoReturn:
    raise InputError(f"{source.label} is {_what(source)}")


def _what(source: InputFile) -> str | None:
    first = source.first_line().lower()
    for pattern, what in FIRST_LINES.items():
        if re.match(pattern, first):
            return what
    if source.role or source.layout.kind == "points":
        return None
    top = "\n".join(source.filled_head[:5])
    if re.match(r"%\s*bip\b", top):
        return (
            "a bipartite KONECT graph, whose two sides each count from 1; give every node an id "
            "of its own, and remove the line '% bip'"
        )
    if source.layout.kind is None and re.match(r"%\s*a?sym\b|(?s:#.*Nodes: \d+ Edges: \d+)", top):
        return 'a list of edges from KONECT or SNAP; set kind = "graph"'
    if _is_lgl(source):
        return "a graph in the LGL format; save it as GraphML or an edge list"
    if _is_metis(source):
        return "a graph in the METIS format; save it as GraphML or an edge list"
    return None


def _is_lgl(source: InputFile) -> bool:
    """Whether lines `# node` stand above neighbours, and are more than comments."""
    rows = [line.split() for line in source.filled_head]
    if not rows or rows[0][0] != "#" or any(len(row) > 2 for row in rows):
        return False
    nodes = {row[-1] for row in rows if row[0] == "#"}
    recurring = nodes & {row[0] for row in rows}
    is_likely = source.layout.kind == "graph" or not all(map(str.isdecimal, recurring))
    return source.path.suffix == ".lgl" or (bool(recurring) and len(nodes) > 1 and is_likely)


def _is_metis(source: InputFile) -> bool:
    """Whether line i lists the neighbours of node i, each of which lists i in turn."""
    if not (counts := METIS_COUNTS.fullmatch(source.first_line())):
        return False
    nodes, edges = int(counts[1]), int(counts[2])
    has_sizes, has_weights, has_lengths = map(int, (counts[3] or "").zfill(3))
    skipped = has_sizes + has_weights * int(counts[4] or 1)
    lines = [line for line in source.read_ahead(METIS_LINES_CHECKED) if not line.startswith("%")]
    lines = list(dropwhile(lambda line: line.strip() != counts[0], lines))[1:]
    pairs = {
        (str(node), neighbour)
        for node, line in enumerate(lines, 1)
        for neighbour in line.split()[skipped :: 1 + has_lengths]
    }
    seen = set(map(str, range(1, len(lines) + 1)))
    inner = {(node, neighbour) for node, neighbour in pairs if neighbour in seen}
    is_whole = len(source.head) < METIS_LINES_CHECKED
    if not inner or (len(pairs) != 2 * edges if is_whole else nodes < len(lines)):
        return False
    return all(node != neighbour and (neighbour, node) in inner for node, neighbour in inner)
