"""A NetworkX graph, whose nodes and edges carry attributes."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
import polars as pl

from orchestrator.data.parsed.network import DIRECTED, Network, numbered, spelled
from orchestrator.data.settings import DataSettings
from orchestrator.data.size_limits import MAX_MAGNITUDE, check_nodes
from orchestrator.errors import InputError, suggest

LENGTH_NAMES = "length", "distance", "dist", "weight", "cost", "value"
NUMPY_NUMBER = re.compile(r"(?i)\bnp\.(?:float|u?int)[0-9]+\(([^()]*)\)")
"""NetworkX writes the numbers of NumPy 2 as np.float64(2.5)."""


def from_networkx(
    graph: Any, layout: DataSettings, label: str, first: int | None = None
) -> Network:
    """Some formats' writers count the nodes from `first`, and keep their ids as labels."""
    check_nodes(label, len(graph))
    own_ids = None if first is None else _ids_in_labels(graph, first)
    mentions = spelled(pl.Series(own_ids or [str(node) for node in graph], dtype=pl.String))
    if mentions.has_nulls() or mentions.n_unique() < len(graph):
        raise InputError(f"{label}: the ids of two nodes read the same, or one is empty; rename it")
    ids, positions = numbered(mentions)
    position = dict(zip(graph, positions.tolist(), strict=True))
    attributes: dict[str, list[object]] = {}
    for node, given in graph.nodes(data=True):
        for name, value in _with_defaults(graph, "node", given).items():
            if name not in attributes:
                attributes[name] = [None] * len(graph)
            attributes[name][position[node]] = value

    edges = [(u, v, _with_defaults(graph, "edge", given)) for u, v, given in graph.edges(data=True)]
    names = list(dict.fromkeys(name for *_, given in edges for name in given))
    chosen = _length_name(names, layout, label)
    lengths = [1.0 if chosen is None else _length(*edge, chosen, label) for edge in edges]
    remark = "every length is 1" if chosen is None else f"lengths from {chosen}"
    if others := [name for name in names if name != chosen]:
        remark += f" (columns can name {', '.join(others[:6])})"
    tails, heads = (np.array([position[edge[end]] for edge in edges], np.int64) for end in (0, 1))
    remarks = [remark]
    if graph.is_directed():
        remarks.append(DIRECTED)
    if own_ids:
        remarks.append("the labels are taken as the node ids")
    crs = str(graph.graph.get("crs") or "") or None  # As OSMnx records it.
    return Network(label, ids, tails, heads, np.array(lengths), attributes, (*remarks,), crs)


def _ids_in_labels(graph: Any, first: int) -> list[str] | None:
    """The labels, if the nodes only count up and a label might be mistaken for such a count."""
    counts = [str(first + at) for at in range(len(graph))]
    labels = [str(label) for _, label in graph.nodes(data="label") if label is not None]
    if list(map(str, graph)) != counts or labels == counts or len(set(labels)) < len(graph):
        return None
    return labels if any(map(str.isdecimal, labels)) else None


def _with_defaults(graph: Any, part: str, given: dict[Any, Any]) -> dict[str, Any]:
    """GraphML gives its defaults once, for the whole graph."""
    defaults = graph.graph.get(f"{part}_default")
    merged = defaults | given if isinstance(defaults, dict) else given
    return {str(name): value for name, value in merged.items()}


def _length_name(names: list[str], layout: DataSettings, label: str) -> str | None:
    by_lower_case = {name.lower(): name for name in names}
    if not layout.columns:
        return next((by_lower_case[name] for name in LENGTH_NAMES if name in by_lower_case), None)
    if len(layout.columns) == 2:
        return None
    wanted = str(layout.columns[-1])
    if wanted.lower() not in by_lower_case:
        raise InputError(
            f"{label} has no edge attribute {wanted}, which columns names; {suggest(wanted, names)}"
        )
    return wanted if wanted in names else by_lower_case[wanted.lower()]


def _length(tail: object, head: object, given: dict[str, Any], name: str, label: str) -> float:
    with suppress(KeyError, TypeError, ValueError, OverflowError):
        if 0 <= (length := float(given[name])) <= MAX_MAGNITUDE:
            return length
    found = f"the {name} {given[name]!r:.40}" if name in given else f"no {name}"
    raise InputError(
        f"{label}: the edge from {tail} to {head} has {found}; "
        "give it a number from 0 to 1e150, never negative"
    )
