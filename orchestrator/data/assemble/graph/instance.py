"""The instance on a graph: which nodes are demands, and which are sites."""

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.spaces.graph.space import Graph
from orchestrator.data.assemble.context import AssemblyContext
from orchestrator.data.assemble.graph.pick_nodes import Nodes, has_attribute, pick_nodes
from orchestrator.data.columns.weights_and_costs import is_column
from orchestrator.data.loaded_data import LoadedData
from orchestrator.data.parsed.network import Network
from orchestrator.data.parsed.table import counted
from orchestrator.errors import InputError


def assemble_graph(network: Network, reading: AssemblyContext) -> LoadedData:
    layout, label = reading.layout, network.label
    graph = Graph.of(len(network.ids), network.tails, network.heads, network.lengths)
    priced_rows = layout.sites_are("demands") or (
        layout.sites is None
        and layout.demands is not None
        and is_column(layout.site_cost)
        and not has_attribute(network, layout.site_cost)
    )
    settings = ["weight", "sort_by", "predictions"] + ["site_cost"] * priced_rows
    demands = pick_nodes(network, reading, "demands", settings)
    sites = demands if priced_rows else pick_nodes(network, reading, "sites", ["site_cost"])
    factors = sites.amounts.get("site_cost", np.ones(len(sites.rows)))
    kept = _cheapest_at_each_node(sites.positions, factors)
    parts = _parts(graph)
    if not reading.is_live:
        served = np.isin(parts[demands.positions], parts[sites.positions])
        _refuse_stranded(network, demands, served)

    edges, loops = len(graph.heads) // 2, int((network.tails == network.heads).sum())
    repeats = len(network.tails) - loops - edges
    reading.announce(
        label,
        f"a graph of {counted(len(network.ids), 'node')} and {counted(edges, 'edge')}"
        + f", in {parts.max() + 1:,} parts" * bool(parts.max()),
        *network.remarks,
        f"of repeated edges the shortest counts ({repeats:,} left out)" * bool(repeats),
        f"left out {counted(loops, 'loop')}" * bool(loops),
        f"{counted(len(demands.rows), 'demand')} and " * (not reading.is_live)
        + counted(len(kept), "site"),
    )
    instance = Instance(
        graph,
        _locations(demands.positions),
        weights=demands.amounts.get("weight"),
        sites=Sites(_locations(sites.positions[kept]), factors[kept]),
        own_predictions=None if demands.predictions is None else _locations(demands.predictions),
    )
    return LoadedData(
        instance,
        demands.rows,
        columns=(),
        site_rows=sites.rows[kept],
        has_site_costs=layout.site_cost is not None,
        node_ids=tuple(network.ids.to_list()),
        sorted_order=demands.order.positions if demands.order else None,
        times=demands.order.times if demands.order else None,
    )


def _locations(positions: Ints) -> Floats:
    return positions.astype(np.float64)[:, None]


def _cheapest_at_each_node(positions: Ints, factors: Floats) -> Ints:
    order = np.lexsort((factors, positions))
    return order[np.diff(positions[order], prepend=-1) != 0]


def _parts(graph: Graph) -> Ints:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    shape = (len(graph.starts) - 1,) * 2
    links = csr_array((np.ones(len(graph.heads)), graph.heads, graph.starts), shape)
    return connected_components(links, directed=False)[1]


def _refuse_stranded(network: Network, demands: Nodes, served: np.ndarray) -> None:
    if not served.all():
        node = network.ids[int(demands.positions[served.argmin()])]
        raise InputError(
            f"{network.label}: the demand at node {node} can reach no site "
            f"({(~served).sum():,} of {len(served):,} cannot); add an edge or a site, "
            "or leave it out of demands"
        )
