"""Assemble the instance on a graph, with some nodes as the demands and some as the sites."""

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.spaces.graph.space import Graph
from orchestrator.data.assemble.context import AssemblyContext, counted_in_role
from orchestrator.data.assemble.existing import distinct_locations
from orchestrator.data.assemble.graph.node_coordinates import find_node_coordinates
from orchestrator.data.assemble.graph.pick_nodes import Nodes, has_attribute, pick_nodes
from orchestrator.data.columns.weights_and_costs import is_column
from orchestrator.data.loaded_data import LoadedData
from orchestrator.data.parsed.network import Network
from orchestrator.data.parsed.table import counted
from orchestrator.errors import InputError

DEMAND_SETTINGS = ["weight", "sort_by", "predictions"]
SITE_SETTINGS = ["site_cost"]


def assemble_graph(network: Network, context: AssemblyContext) -> LoadedData:
    graph = Graph.of(len(network.ids), network.tails, network.heads, network.lengths)
    demands, sites = _pick_demands_and_sites(network, context)
    site_costs = sites.amounts.get("site_cost", np.ones(len(sites.rows)))
    kept_sites = _cheapest_at_each_node(sites.node_indices, site_costs)
    existing = _pick_existing(network, context)
    part_of_node = _connected_parts(graph)

    sizes = counted(len(kept_sites), "site")
    if not context.is_live:
        _refuse_unreachable_demands(
            network, demands, sites, part_of_node, has_existing=existing is not None
        )
        sizes = f"{counted(len(demands.rows), 'demand')} and {sizes}"
    remarks = _describe_graph(network, graph, part_count=part_of_node.max() + 1)
    remarks.append(sizes)
    if existing is not None:
        remarks.append(counted_in_role(len(existing), "existing"))
    context.announce(network.label, remarks)

    instance = Instance(
        graph,
        _as_locations(demands.node_indices),
        weights=demands.amounts.get("weight"),
        sites=Sites(_as_locations(sites.node_indices[kept_sites]), site_costs[kept_sites]),
        own_predictions=None if demands.predictions is None else _as_locations(demands.predictions),
        existing=existing,
    )
    return LoadedData(
        instance=instance,
        rows=demands.rows,
        columns=(),
        site_rows=sites.rows[kept_sites],
        has_site_costs=context.settings.site_cost is not None,
        node_ids=tuple(network.ids.to_list()),
        sorted_order=demands.order.positions if demands.order else None,
        times=demands.order.times if demands.order else None,
        node_coordinates=find_node_coordinates(network),
    )


def _pick_demands_and_sites(network: Network, context: AssemblyContext) -> tuple[Nodes, Nodes]:
    """The demands are also the sites if `sites` says so, or if their table has the site costs."""
    settings = context.settings
    has_costs_in_demand_table = (
        settings.sites is None
        and settings.demands is not None
        and is_column(settings.site_cost)
        and not has_attribute(network, settings.site_cost)
    )
    if settings.sites_are("demands") or has_costs_in_demand_table:
        demands = pick_nodes(network, context, "demands", DEMAND_SETTINGS + SITE_SETTINGS)
        return demands, demands
    demands = pick_nodes(network, context, "demands", DEMAND_SETTINGS)
    sites = pick_nodes(network, context, "sites", SITE_SETTINGS)
    return demands, sites


def _pick_existing(network: Network, context: AssemblyContext) -> Floats | None:
    if context.settings.existing is None:
        return None
    nodes = pick_nodes(network, context, "existing", setting_names=[])
    return distinct_locations(_as_locations(nodes.node_indices))


def _describe_graph(network: Network, graph: Graph, part_count: int) -> list[str]:
    edge_count = len(graph.heads) // 2  # The graph stores each edge in both directions.
    loop_count = int((network.tails == network.heads).sum())
    repeat_count = len(network.tails) - loop_count - edge_count

    size = f"a graph of {counted(len(network.ids), 'node')} and {counted(edge_count, 'edge')}"
    if part_count > 1:
        size += f", in {part_count:,} parts"
    remarks = [size, *network.remarks]
    if repeat_count:
        remarks.append(f"of repeated edges the shortest counts ({repeat_count:,} left out)")
    if loop_count:
        remarks.append(f"left out {counted(loop_count, 'loop')}")
    return remarks


def _as_locations(node_indices: Ints) -> Floats:
    """A location on a graph is a row with one number, which is the index of its node."""
    return node_indices.astype(np.float64)[:, None]


def _cheapest_at_each_node(node_indices: Ints, costs: Floats) -> Ints:
    """The index of the cheapest site at each node that has a site, in the order of the nodes."""
    by_node_then_cost = np.lexsort((costs, node_indices))
    is_first_at_node = np.diff(node_indices[by_node_then_cost], prepend=-1) != 0
    return by_node_then_cost[is_first_at_node]


def _connected_parts(graph: Graph) -> Ints:
    """For each node, the number of the connected part that it is in, from 0."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    node_count = len(graph.starts) - 1
    adjacency = csr_array(
        (np.ones(len(graph.heads)), graph.heads, graph.starts), shape=(node_count, node_count)
    )
    _, part_of_node = connected_components(adjacency, directed=False)
    return part_of_node


def _refuse_unreachable_demands(
    network: Network, demands: Nodes, sites: Nodes, part_of_node: Ints, *, has_existing: bool
) -> None:
    reaches_site = np.isin(part_of_node[demands.node_indices], part_of_node[sites.node_indices])
    if not reaches_site.all():
        node = network.ids[int(demands.node_indices[reaches_site.argmin()])]
        despite_existing = (
            ", which it must even beside an existing facility" if has_existing else ""
        )
        raise InputError(
            f"{network.label}: the demand at node {node} can reach no site{despite_existing} "
            f"({(~reaches_site).sum():,} of {len(reaches_site):,} cannot); add an edge or a site, "
            "or leave it out of demands"
        )
