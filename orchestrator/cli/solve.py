"""`predofl solve`."""

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from orchestrator.cli.common_options import Solver
from orchestrator.errors import InputError, WorkError
from orchestrator.report.output.file_formats import FORMATS
from orchestrator.report.text.formatting import printable

if TYPE_CHECKING:
    from orchestrator.api.solve import Solution
    from orchestrator.data.loaded_data import LoadedData

KEYS = "n", "dimensions", "facility_cost", "lower_bound", "upper_bound", "centers", "solver"
MOST_CENTERS_SHOWN = 50


def solve(
    file: Annotated[
        Path, Argument(metavar="FILE", help="A table of points, a graph or a cost matrix.")
    ],
    facility_cost: Annotated[
        str | None,
        Option(metavar="X", help="A number. Default: half-diameter, or 1 with site costs."),
    ] = None,
    solver: Solver = "auto",
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    map_file: Annotated[
        Path | None,
        Option("--map", metavar="FILE", help="Draw 2-D data to an .svg, .png, .pdf or .json file."),
    ] = None,
    kind: Annotated[
        str | None, Option(metavar="points|graph|costs", help="Default: what the format says.")
    ] = None,
    weight: Annotated[str | None, Option(metavar="COLUMN", help="The demands' weights.")] = None,
    sites: Annotated[
        str | None, Option(metavar="anywhere|demands|FILE", help="Where facilities may stand.")
    ] = None,
    site_cost: Annotated[
        str | None, Option(metavar="COLUMN", help="Each site's cost, in facility costs.")
    ] = None,
    demands: Annotated[
        str | None, Option(metavar="FILE|A,B", help="A graph's demands: node ids, or places.")
    ] = None,
    columns: Annotated[
        str | None, Option(metavar="A,B", help="The coordinates, by name or by position from 0.")
    ] = None,
    clients: Annotated[
        str | None, Option(metavar="columns|rows", help="Where a cost matrix has its clients.")
    ] = None,
    metric: Annotated[
        str | None,
        Option(
            metavar="euclidean|manhattan|haversine", help="Default: the format's, or euclidean."
        ),
    ] = None,
    rows: Annotated[int | None, Option(metavar="N", help="Take only the first rows.")] = None,
    standardize: Annotated[bool, Option("--standardize", help="Scale each coordinate.")] = False,
    drop_invalid: Annotated[
        bool, Option("--drop-invalid", help="Drop rows with bad values.")
    ] = False,
    delimiter: Annotated[str | None, Option(help="One character, tab or space.")] = None,
    decimal: Annotated[str | None, Option(metavar=".|,", help="The decimal mark.")] = None,
    encoding: Annotated[str | None, Option(help="Such as cp1251.")] = None,
    header: Annotated[bool | None, Option(help="Whether a row names the columns.")] = None,
    sheet: Annotated[str | None, Option(help="The name of a sheet, or of a GIS layer.")] = None,
) -> None:
    """Give the certified offline solution of a file's instance."""
    from orchestrator.api import solve as solving

    if map_file and map_file.suffix[1:].lower() not in FORMATS:
        raise InputError(f"--map needs a file that ends in .{', .'.join(FORMATS)}, not {map_file}")
    if map_file and not map_file.parent.is_dir():
        raise InputError(f"--map cannot write to {map_file}: there is no folder {map_file.parent}")
    cost: float | str | None = facility_cost
    with suppress(ValueError):
        cost = float(facility_cost or "")
    settings = {
        "kind": kind,
        "weight": weight,
        "sites": sites,
        "site_cost": site_cost,
        "demands": _split(demands) if demands and _is_list(demands) else demands,
        "columns": None if columns is None else _split(columns),
        "clients": clients,
        "metric": metric,
        "rows": rows,
        "standardize": standardize,
        "drop_invalid": drop_invalid,
        "delimiter": delimiter,
        "decimal": decimal,
        "encoding": encoding,
        "header": header,
        "sheet": sheet,
    }
    given = {key: value for key, value in settings.items() if value is not None}
    data, name, cost, solver = solving.prepare(file, cost, solver, given)
    if map_file:
        solving.check_drawable(data)
    solution = solving.solve_data(data, name, cost, solver, "--facility-cost")
    if as_json:
        fields = {key: getattr(solution, key) for key in KEYS}
        fields["locations"] = solution.locations.tolist()
        if solution.labels is not None:
            fields["labels"] = solution.labels
        print(json.dumps(fields))
    else:
        _describe(solution, data)
    if map_file:
        from orchestrator.report.output.render_chart import render

        image = render(solution.map(), map_file.suffix[1:].lower())
        try:
            map_file.write_bytes(image)
        except OSError as error:
            raise WorkError(f"cannot write {map_file}: {error.strerror}") from None


def _split(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def _is_list(demands: str) -> bool:
    return ("," in demands or demands.isdecimal()) and not os.path.isfile(demands)  # noqa: PTH113


def _describe(solution: "Solution", data: "LoadedData") -> None:
    lower, upper, sites = solution.lower_bound, solution.upper_bound, data.instance.sites
    exact = f"the exact LP, by {solution.solver}"
    method = "a certified bracket" if solution.solver == "bracket" else exact
    gap = f" ({upper / lower - 1:.3%} above it)" if lower else ""
    where, centers = "rows" if sites is None else "the sites in rows", solution.centers
    if data.node_ids is not None:
        where, centers = "nodes", solution.locations.tolist()
    names = [str(center) for center in centers[:MOST_CENTERS_SHOWN]]
    if solution.labels is not None:
        where = "the sites"
        names = [f"{n} ({label})" for n, label in zip(names, solution.labels, strict=False)]
    shown = printable(", ".join(names))
    more = ", ... (--json lists all)" if len(centers) > MOST_CENTERS_SHOWN else ""
    if data.columns:
        print(f"points         {solution.n:,} in {solution.dimensions} dimensions")
    else:
        print(f"demands        {solution.n:,}")
    if sites is not None:
        print(f"sites          {len(sites.factors):,}")
    print(f"facility cost  {solution.facility_cost:.10g}")
    print(f"lower bound    {lower:.10g} ({method})")
    print(f"upper bound    {upper:.10g}{gap}")
    print(f"centers        {len(centers):,}, at {where} {shown}{more}")
