"""NetworkX's own edge lists: `from to {'weight': 3}`."""

import re
from ast import literal_eval

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import Network
from orchestrator.data.python_objects.networkx_graphs import NUMPY_NUMBER, from_networkx
from orchestrator.errors import InputError

EDGE = re.compile(r"[^\s,;]+\s+[^\s,;]+\s+\{('.*)?\}")


def recognizes(source: InputFile) -> bool:
    return source.layout.kind != "points" and EDGE.fullmatch(source.first_line()) is not None


def read(source: InputFile) -> Network:
    import networkx as nx

    graph: nx.MultiGraph[str] = nx.MultiGraph()
    for number, text in source.filled_lines():
        if text.startswith("#"):
            continue
        try:
            if not EDGE.fullmatch(text):
                raise ValueError(text)
            tail, head, attributes = text.split(maxsplit=2)
            attributes = NUMPY_NUMBER.sub(r"\1", attributes)
            graph.add_edges_from([(tail, head, dict(literal_eval(attributes)))])
        except (TypeError, ValueError, SyntaxError, RecursionError, MemoryError):
            raise InputError(
                f"{source.label}, line {number}: expected \"from to {{'name': value}}\"; correct it"
            ) from None
    return from_networkx(graph, source.layout, source.label)
