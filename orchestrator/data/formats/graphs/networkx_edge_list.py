"""NetworkX's own edge lists, whose lines are `from to {'weight': 3}`."""

import re
from ast import literal_eval

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import Network
from orchestrator.data.python_objects.networkx_graphs import from_networkx, unwrap_numpy_numbers
from orchestrator.errors import InputError

EDGE_LINE = re.compile(r"[^\s,;]+\s+[^\s,;]+\s+\{('.*)?\}")


def recognizes(file: InputFile) -> bool:
    if file.settings.kind == "points":
        return False
    return EDGE_LINE.fullmatch(file.first_content_line()) is not None


def read(file: InputFile) -> Network:
    import networkx as nx

    graph: nx.MultiGraph[str] = nx.MultiGraph()
    for line_number, text in file.numbered_lines():
        if text.startswith("#"):
            continue
        try:
            if not EDGE_LINE.fullmatch(text):
                raise ValueError(text)
            tail, head, attribute_text = text.split(maxsplit=2)
            attributes = dict(literal_eval(unwrap_numpy_numbers(attribute_text)))
            graph.add_edges_from([(tail, head, attributes)])
        except (TypeError, ValueError, SyntaxError, RecursionError, MemoryError):
            raise InputError(
                f"{file.label}, line {line_number}: expected \"from to {{'name': value}}\"; "
                "correct it"
            ) from None
    return from_networkx(graph, file.settings, file.label)
