"""An instance from a user's file, array, data frame or graph."""

from collections.abc import Callable
from pathlib import Path

from orchestrator.data.assemble.context import AssemblyContext
from orchestrator.data.assemble.costs.instance import assemble_costs
from orchestrator.data.assemble.costs.matrix_form import from_cost_table
from orchestrator.data.assemble.graph.edge_list import from_edge_list
from orchestrator.data.assemble.graph.instance import assemble_graph
from orchestrator.data.assemble.points.instance import assemble_points
from orchestrator.data.formats.catalog import Content, read_file
from orchestrator.data.loaded_data import LoadedData
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.parsed.network import Network
from orchestrator.data.python_objects.read_object import read_object
from orchestrator.data.settings import DataSettings, Kind
from orchestrator.errors import InputError


def read_data(
    source: object,
    layout: DataSettings,
    label: str | None = None,
    *,
    resolve: Callable[[str], Path] = Path,
    is_live: bool = False,
) -> LoadedData:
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
    return assemble(content, AssemblyContext(layout, resolve, is_live=is_live))


def assemble(content: Content, reading: AssemblyContext) -> LoadedData:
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
