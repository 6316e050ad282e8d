"""Reading an instance from a user's file, array, data frame or graph."""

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
    settings: DataSettings,
    label: str | None = None,
    *,
    resolve: Callable[[str], Path] = Path,
    is_live: bool = False,
    quiet: bool = False,
) -> LoadedData:
    """Read a path, an array, nested lists, a frame, a sparse matrix or a NetworkX graph.

    One notice for each file says how it was read. `label` names the source there and in errors.
    `resolve` finds the files that `demands`, `sites` and `existing` name. `is_live` says that the
    demands will come later, so that only the space, its sites and its existing facilities matter.
    `quiet` leaves out the notice on `source` itself.
    """
    parse_settings = settings
    if settings.kind in ("graph", "costs"):
        # `rows` counts demands, and the rows of an edge list or a cost matrix are not its demands.
        parse_settings = settings.model_copy(update={"rows": None})
    if isinstance(source, Path | str):
        path = Path(source)
        content = read_file(path, parse_settings, label or path.name)
    else:
        content = read_object(source, parse_settings, label)
    return assemble(content, AssemblyContext(settings, resolve, quiet=quiet, is_live=is_live))


def assemble(content: Content, context: AssemblyContext) -> LoadedData:
    """Build an instance of points, of a graph or of costs from what a source was parsed into."""
    settings = context.settings
    if isinstance(content, Network):
        context.check_settings("graph", content.label)
        return assemble_graph(content, context)
    if isinstance(content, Matrix):
        context.check_settings("costs", content.label)
        if settings.site_cost is not None or settings.columns or settings.clients:
            raise InputError(
                f"{content.label} has its own opening costs and layout; "
                "drop the settings site_cost, columns and clients"
            )
        return assemble_costs(content, context)

    kind: Kind = settings.kind or "points"
    if content.is_edge_list:
        kind = "graph"
    context.check_settings(kind, content.label)
    if kind == "graph":
        return assemble_graph(from_edge_list(content, settings), context)
    if kind == "costs":
        return assemble_costs(from_cost_table(content, settings), context)
    return assemble_points(content, context)
