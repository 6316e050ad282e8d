"""An instance from a user's file, array, data frame or graph."""

from collections.abc import Callable
from pathlib import Path

from orchestrator.data.formats.catalog import Content, read_file
from orchestrator.data.formats.edge_list import from_edge_list
from orchestrator.data.formats.objects import read_object
from orchestrator.data.kinds.cost_table import from_cost_table
from orchestrator.data.kinds.costs import assemble_costs
from orchestrator.data.kinds.graph import assemble_graph
from orchestrator.data.kinds.points import assemble_points
from orchestrator.data.kinds.reading import Reading
from orchestrator.data.layout import Kind, Layout
from orchestrator.data.matrix import Matrix
from orchestrator.data.model import Data
from orchestrator.data.network import Network
from orchestrator.errors import InputError


def read_data(
    source: object,
    layout: Layout,
    label: str | None = None,
    *,
    resolve: Callable[[str], Path] = Path,
    is_live: bool = False,
) -> Data:
    """Read a path, an array, nested lists, a frame, a sparse matrix or a NetworkX graph.

    One notice for each file says how it was read. `label` names the source there and in errors.
    `resolve` finds the files that `demands` and `sites` name.
    """
    # The rows of an edge list or a cost matrix are not its demands.
    whole = layout if layout.kind in (None, "points") else layout.model_copy(update={"rows": None})
    if isinstance(source, Path | str):
        content = read_file(Path(source), whole, label or Path(source).name)
    else:
        content = read_object(source, whole, label)
    return assemble(content, Reading(layout, resolve, is_live=is_live))


def assemble(content: Content, reading: Reading) -> Data:
    layout = reading.layout
    if isinstance(content, Network):
        reading.admit("graph", content.label)
        return assemble_graph(content, reading)
    if isinstance(content, Matrix):
        reading.admit("costs", content.label)
        if layout.site_cost is not None or layout.columns or layout.clients:
            raise InputError(
                f"{content.label} has its own opening costs and layout; "
                "drop the settings site_cost, columns and clients"
            )
        return assemble_costs(content, reading)
    kind: Kind = "graph" if content.is_edge_list else layout.kind or "points"
    reading.admit(kind, content.label)
    if kind == "graph":
        return assemble_graph(from_edge_list(content, layout), reading)
    if kind == "costs":
        return assemble_costs(from_cost_table(content, layout), reading)
    return assemble_points(content, reading)
