"""Pajek's networks. NetworkX's reader merges nodes with equal labels and skips bad lengths."""

import re
from dataclasses import replace

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import DIRECTED, Network
from orchestrator.data.python_objects.networkx_graphs import from_networkx
from orchestrator.data.size_limits import check_nodes
from orchestrator.data.text.number_stream import COUNT
from orchestrator.errors import InputError

VERTICES = re.compile(rf"(?i)\*vertices\s+{COUNT}(\s+[0-9]+)?")
VERTEX = re.compile(rf'{COUNT}(?:\s+(?:"([^"]*)"|(\S+)).*)?')
EDGE = re.compile(rf"{COUNT}\s+{COUNT}(?:\s+(?![a-z]{{1,2}}\s)(\S+))?(?:\s.*)?")


def recognizes(source: InputFile) -> bool:
    return re.match(r"(?i)\*(vertices|network)\b", source.first_line()) is not None


def read(source: InputFile) -> Network:
    import networkx as nx

    graph: nx.MultiGraph[int] = nx.MultiGraph()
    section, has_arcs = "", False
    for number, text in source.filled_lines():
        if text.startswith(("%", "#")) or text.lower().startswith("*network"):
            continue
        if (counts := VERTICES.fullmatch(text)) and not section:
            check_nodes(source.label, int(counts[1]))
            graph.add_nodes_from(range(1, int(counts[1]) + 1))
            section = "*vertices"
        elif section and text.split()[0].lower() in ("*edges", "*arcs"):
            section = text.split()[0].lower()
        elif section == "*vertices" and (node := VERTEX.fullmatch(text)) and int(node[1]) in graph:
            graph.nodes[int(node[1])]["label"] = node[2] or node[3]
        elif (edge := EDGE.fullmatch(text)) and all(int(edge[end]) in graph for end in (1, 2)):
            graph.add_edge(int(edge[1]), int(edge[2]), weight=edge[3] or 1)
            has_arcs = has_arcs or section == "*arcs"
        else:
            raise InputError(
                f"{source.label}, line {number}: {text[:40]!r} is none of the *Vertices, *Edges "
                "and *Arcs of a Pajek network; correct it, or save the network as GraphML"
            )
    network = from_networkx(graph, source.layout, source.label, first=1)
    return replace(network, remarks=(*network.remarks, DIRECTED)) if has_arcs else network
