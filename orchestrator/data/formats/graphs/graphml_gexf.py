"""GraphML and GEXF, read through NetworkX."""

import io
import re
import warnings
from typing import Any
from xml.etree import ElementTree

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import Network
from orchestrator.data.python_objects.networkx_graphs import from_networkx
from orchestrator.errors import InputError


def recognizes(file: InputFile) -> bool:
    return file.xml_root() in ("graphml", "gexf")


def read(file: InputFile) -> Network:
    is_gexf = file.xml_root() == "gexf"
    text = "\n".join(file.lines()).lstrip()
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = _parse_gexf(text) if is_gexf else _parse_graphml(text, file.label)
    except InputError:
        raise
    except Exception as error:  # NetworkX's parsers raise many kinds.
        format_name = "GEXF" if is_gexf else "GraphML"
        reason = str(error).partition("\n")[0][:200]
        raise InputError(
            f"{file.label} is not valid {format_name} ({reason}); correct it"
        ) from None
    return from_networkx(graph, file.settings, file.label)


def _parse_graphml(text: str, label: str) -> Any:
    import networkx as nx

    # NetworkX would silently skip nested graphs, apart from yEd's groups.
    root = ElementTree.fromstring(text)
    yed_groups = root.findall(".//{*}node[@yfiles.foldertype='group']/{*}graph")
    if len(root.findall(".//{*}graph")) > 1 + len(yed_groups):
        raise InputError(
            f"{label} is GraphML with nested or several graphs; save it as one flat graph"
        )
    graph = nx.parse_graphml(text, force_multigraph=True)
    # NetworkX also skips a default that holds for nodes and edges alike.
    for key in root.findall("{*}key[{*}default]"):
        if key.get("for", "all") == "all":
            for defaults in ("node_default", "edge_default"):
                graph.graph[defaults][key.get("attr.name")] = key.findtext("{*}default")
    return graph


def _parse_gexf(text: str) -> Any:
    import networkx as nx

    without_declaration = re.sub(r"^<\?xml.*?\?>", "", text)
    graph = nx.read_gexf(io.BytesIO(without_declaration.encode()))
    # GEXF leaves out a weight of 1.
    if any("weight" in attributes for _, _, attributes in graph.edges(data=True)):
        graph.graph["edge_default"] = {"weight": 1} | graph.graph.get("edge_default", {})
    return graph
