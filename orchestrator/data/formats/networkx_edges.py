"""NetworkX's own edge lists: `from to {'weight': 3}`."""

import re
from ast import literal_eval

from orchestrator.data.formats.attributed import NUMPY_NUMBER, from_networkx
from orchestrator.data.formats.source import Source
from orchestrator.data.network import Network
from orchestrator.errors import InputError

EDGE = re.compile(r"[^\s,;]+\s+[^\s,;]+\s+\{('.*)?\}")


def recognizes(source: Source) -> bool:
    return source.layout.kind != "points" and EDGE.fullmatch(source.first_line()) is not None


def read(source: Source) -> Network:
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
