"""Making a network of a NetworkX graph, whose nodes and edges carry attributes."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from orchestrator.data.parsed.network import (
    DIRECTED_REMARK,
    UNIT_LENGTHS_REMARK,
    Network,
    index_ids,
    normalize_ids,
)
from orchestrator.data.settings import DataSettings
from orchestrator.data.size_limits import MAX_MAGNITUDE, check_nodes
from orchestrator.errors import InputError, suggest

LENGTH_ATTRIBUTES = "length", "distance", "dist", "weight", "cost", "value"
"""The edge attributes that are taken for the length unless `columns` names one, best first."""

NUMPY_NUMBER = re.compile(r"(?i)\bnp\.(?:float|u?int)[0-9]+\(([^()]*)\)")


@dataclass(slots=True)
class _Edge:
    tail: object
    head: object
    attributes: dict[str, Any]


def from_networkx(
    graph: Any, settings: DataSettings, label: str, numbered_from: int | None = None
) -> Network:
    """Convert a graph of any of NetworkX's classes.

    The writers of some formats number the nodes and keep their real ids as labels. For such a
    format, `numbered_from` is the first of those numbers.
    """
    check_nodes(label, len(graph))
    ids_in_labels = None if numbered_from is None else _ids_in_labels(graph, numbered_from)
    raw_ids = ids_in_labels or [str(node) for node in graph]
    spelled_ids = normalize_ids(pl.Series(raw_ids, dtype=pl.String))
    if spelled_ids.has_nulls() or spelled_ids.n_unique() < len(graph):
        raise InputError(f"{label}: the ids of two nodes read the same, or one is empty; rename it")
    ids, indices = index_ids(spelled_ids)
    index_of_node = dict(zip(graph, indices.tolist(), strict=True))

    edges = [
        _Edge(tail, head, _with_defaults(attributes, graph, "edge_default"))
        for tail, head, attributes in graph.edges(data=True)
    ]
    lengths, length_remark = _edge_lengths(edges, settings, label)
    remarks = [length_remark]
    if graph.is_directed():
        remarks.append(DIRECTED_REMARK)
    if ids_in_labels:
        remarks.append("the labels are taken as the node ids")
    crs = graph.graph.get("crs")  # OSMnx records it there.
    return Network(
        label=label,
        ids=ids,
        tails=np.array([index_of_node[edge.tail] for edge in edges], np.int64),
        heads=np.array([index_of_node[edge.head] for edge in edges], np.int64),
        lengths=np.array(lengths),
        attributes=_node_attributes(graph, index_of_node),
        remarks=tuple(remarks),
        crs=str(crs) if crs else None,
    )


def unwrap_numpy_numbers(text: str) -> str:
    """Turn np.float64(2.5), which is how NetworkX writes a number of NumPy 2, into 2.5."""
    return NUMPY_NUMBER.sub(r"\1", text)


def _ids_in_labels(graph: Any, numbered_from: int) -> list[str] | None:
    """The labels, if the nodes only count up and a label might be mistaken for such a number."""
    consecutive = [str(numbered_from + i) for i in range(len(graph))]
    labels = [str(label) for _, label in graph.nodes(data="label") if label is not None]
    nodes_count_up = list(map(str, graph)) == consecutive
    labels_are_distinct_ids = len(set(labels)) == len(graph) and labels != consecutive
    if nodes_count_up and labels_are_distinct_ids and any(map(str.isdecimal, labels)):
        return labels
    return None


def _node_attributes(graph: Any, index_of_node: dict[Any, int]) -> dict[str, list[object]]:
    values_by_name: dict[str, list[object]] = {}
    for node, attributes in graph.nodes(data=True):
        for name, value in _with_defaults(attributes, graph, "node_default").items():
            if name not in values_by_name:
                values_by_name[name] = [None] * len(graph)
            values_by_name[name][index_of_node[node]] = value
    return values_by_name


def _with_defaults(attributes: dict[Any, Any], graph: Any, defaults_name: str) -> dict[str, Any]:
    """Add the defaults that GraphML gives once for the whole graph, and make every name text."""
    defaults = graph.graph.get(defaults_name)
    if isinstance(defaults, dict):
        attributes = defaults | attributes
    return {str(name): value for name, value in attributes.items()}


def _edge_lengths(
    edges: list[_Edge], settings: DataSettings, label: str
) -> tuple[list[float], str]:
    """The length of each edge, and a remark that says where they come from."""
    names = list(dict.fromkeys(name for edge in edges for name in edge.attributes))
    length_name = _choose_length_attribute(names, settings, label)
    if length_name is None:
        lengths = [1.0] * len(edges)
        remark = UNIT_LENGTHS_REMARK
    else:
        lengths = [_length(edge, length_name, label) for edge in edges]
        remark = f"lengths from {length_name}"
    if other_names := [name for name in names if name != length_name]:
        remark += f" (columns can name {', '.join(other_names[:6])})"
    return lengths, remark


def _choose_length_attribute(names: list[str], settings: DataSettings, label: str) -> str | None:
    by_lower_case = {name.lower(): name for name in names}
    if not settings.columns:
        for name in LENGTH_ATTRIBUTES:
            if name in by_lower_case:
                return by_lower_case[name]
        return None
    if len(settings.columns) == 2:  # They name the ends of an edge, and no length.
        return None
    wanted = str(settings.columns[-1])
    if wanted.lower() not in by_lower_case:
        raise InputError(
            f"{label} has no edge attribute {wanted}, which columns names; {suggest(wanted, names)}"
        )
    return wanted if wanted in names else by_lower_case[wanted.lower()]


def _length(edge: _Edge, name: str, label: str) -> float:
    with suppress(KeyError, TypeError, ValueError, OverflowError):
        length = float(edge.attributes[name])
        if 0 <= length <= MAX_MAGNITUDE:
            return length
    flaw = f"the {name} {edge.attributes[name]!r:.40}" if name in edge.attributes else f"no {name}"
    raise InputError(
        f"{label}: the edge from {edge.tail} to {edge.head} has {flaw}; "
        "give it a number from 0 to 1e150, never negative"
    )
