"""GraphML and GEXF, through NetworkX."""

import io
import re
import warnings
from typing import Any
from xml.etree import ElementTree

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import Network
from orchestrator.data.python_objects.networkx_graphs import from_networkx
from orchestrator.errors import InputError


def recognizes(source: InputFile) -> bool:
    return source.xml_root() in ("graphml", "gexf")


def read(source: InputFile) -> Network:
    is_gexf = source.xml_root() == "gexf"
    text = "\n".join(source.lines()).lstrip()
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = _parse_gexf(text) if is_gexf else _parse_graphml(text, source.label)
    except InputError:
        raise
    except Exception as error:  # NetworkX's parsers let many kinds through.
        name, reason = "GEXF" if is_gexf else "GraphML", str(error).partition("\n")[0][:200]
        raise InputError(f"{source.label} is not valid {name} ({reason}); correct it") from None
    return from_networkx(graph, source.layout, source.label)


def _parse_graphml(text: str, label: str) -> Any:
    """NetworkX skips nested graphs, apart from yEd's groups, and defaults that are for all."""
    import networkx as nx

    root = ElementTree.fromstring(text)
    groups = root.findall(".//{*}node[@yfiles.foldertype='group']/{*}graph")
    if len(root.findall(".//{*}graph")) > 1 + len(groups):
        raise InputError(
            f"{label} is GraphML with nested or several graphs; save it as one flat graph"
        )
    graph = nx.parse_graphml(text, force_multigraph=True)
    for key in root.findall("{*}key[{*}default]"):
        if key.get("for", "all") == "all":
            for defaults in ("node_default", "edge_default"):
                graph.graph[defaults][key.get("attr.name")] = key.findtext("{*}default")
    return graph


def _parse_gexf(text: str) -> Any:
    """GEXF leaves out a weight of 1."""
    import networkx as nx

    graph = nx.read_gexf(io.BytesIO(re.sub(r"^<\?xml.*?\?>", "", text).encode()))
    if any("weight" in attributes for *_, attributes in graph.edges(data=True)):
        graph.graph["edge_default"] = {"weight": 1} | graph.graph.get("edge_default", {})
    return graph
