"""Pajek's networks.

NetworkX's reader is not used: it merges nodes with equal labels and skips bad lengths.
"""

import re
from dataclasses import replace
from typing import Any

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import DIRECTED_REMARK, Network
from orchestrator.data.python_objects.networkx_graphs import from_networkx
from orchestrator.data.size_limits import check_nodes
from orchestrator.data.text.number_stream import COUNT
from orchestrator.errors import InputError

VERTICES_HEADING = re.compile(rf"(?i)\*vertices\s+{COUNT}(\s+[0-9]+)?")
VERTEX_LINE = re.compile(rf'{COUNT}(?:\s+(?:"(?P<quoted>[^"]*)"|(?P<unquoted>\S+)).*)?')
EDGE_LINE = re.compile(rf"{COUNT}\s+{COUNT}(?:\s+(?![a-z]{{1,2}}\s)(?P<length>\S+))?(?:\s.*)?")


def recognizes(file: InputFile) -> bool:
    return re.match(r"(?i)\*(vertices|network)\b", file.first_content_line()) is not None


def read(file: InputFile) -> Network:
    import networkx as nx

    graph: nx.MultiGraph[int] = nx.MultiGraph()
    section = None
    has_arcs = False
    for line_number, text in file.numbered_lines():
        if text.lower().startswith(("%", "#", "*network")):
            continue
        first_word = text.split()[0].lower()
        if section is None and VERTICES_HEADING.fullmatch(text):
            section = "*vertices"
            nodes = int(text.split()[1])
            check_nodes(file.label, nodes)
            graph.add_nodes_from(range(1, nodes + 1))
        elif section is not None and first_word in ("*edges", "*arcs"):
            section = first_word
        elif section == "*vertices" and _try_to_label_node(graph, text):
            continue
        elif _try_to_add_edge(graph, text):
            if section == "*arcs":
                has_arcs = True
        else:
            raise InputError(
                f"{file.label}, line {line_number}: {text[:40]!r} is none of the *Vertices, *Edges "
                "and *Arcs of a Pajek network; correct it, or save the network as GraphML"
            )
    network = from_networkx(graph, file.settings, file.label, numbered_from=1)
    if has_arcs:
        return replace(network, remarks=(*network.remarks, DIRECTED_REMARK))
    return network


def _try_to_label_node(graph: Any, line: str) -> bool:
    vertex = VERTEX_LINE.fullmatch(line)
    if not vertex or int(vertex[1]) not in graph:
        return False
    graph.nodes[int(vertex[1])]["label"] = vertex["quoted"] or vertex["unquoted"]
    return True


def _try_to_add_edge(graph: Any, line: str) -> bool:
    edge = EDGE_LINE.fullmatch(line)
    if not edge:
        return False
    tail = int(edge[1])
    head = int(edge[2])
    if tail not in graph or head not in graph:
        return False
    graph.add_edge(tail, head, weight=edge["length"] or 1)
    return True
