"""The command `predofl solve`, which solves one file's instance offline."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from orchestrator.cli.common_options import SolverOption
from orchestrator.console import notice
from orchestrator.errors import InputError, WorkError
from orchestrator.report.output.file_formats import FORMATS
from orchestrator.report.text.names_and_numbers import printable

if TYPE_CHECKING:
    from orchestrator.api.solution import Solution
    from orchestrator.data.loaded_data import LoadedData

JSON_KEYS = "n", "dimensions", "facility_cost", "lower_bound", "upper_bound", "centers", "solver"
MAX_CENTERS_SHOWN = 50


def solve(
    file: Annotated[
        Path, Argument(metavar="FILE", help="A table of points, a graph or a cost matrix.")
    ],
    facility_cost: Annotated[
        str | None,
        Option(metavar="X", help="A number. Default: half-diameter, or 1 with site costs."),
    ] = None,
    solver: SolverOption = "auto",
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    map_file: Annotated[
        Path | None,
        Option("--map", metavar="FILE", help="Draw 2-D data to an .svg, .png, .pdf or .json file."),
    ] = None,
    out: Annotated[
        str | None,
        Option(metavar="DIR", help="Write the facilities and assignments as CSV and GeoJSON."),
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
    existing: Annotated[
        str | None,
        Option(metavar="FILE|A,B", help="Facilities that are open already: a file, or node ids."),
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
    from orchestrator.api.solution import check_drawable
    from orchestrator.api.solve import read_input, solve_input
    from orchestrator.export.write_files import check_folder

    if out is not None:
        check_folder(out)
    if map_file:
        _check_map_file(map_file)
    settings = {
        "kind": kind,
        "weight": weight,
        "sites": sites,
        "site_cost": site_cost,
        "existing": _file_or_list(existing),
        "demands": _file_or_list(demands),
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
    problem = read_input(file, _number_or_word(facility_cost), solver, given)
    if map_file:
        check_drawable(problem.data)
    solution = solve_input(problem, cost_option="--facility-cost")
    if as_json:
        _print_json(solution)
    else:
        _print_text(solution, problem.data)
    if map_file:
        _write_map(solution, map_file)
    if out is not None:
        notice(f"Wrote {', '.join(solution.write(out))} to {out}.")


def _number_or_word(text: str | None) -> float | str | None:
    if text is None:
        return None
    try:
        return float(text)
    except ValueError:
        return text


def _split(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def _file_or_list(text: str | None) -> str | list[str] | None:
    """Split an option that lists node ids, and leave one that names a file as it is."""
    if text is None or os.path.isfile(text):  # noqa: PTH113
        return text
    return _split(text) if "," in text or text.isdecimal() else text


def _image_format(map_file: Path) -> str:
    return map_file.suffix.removeprefix(".").lower()


def _check_map_file(map_file: Path) -> None:
    if _image_format(map_file) not in FORMATS:
        raise InputError(f"--map needs a file that ends in .{', .'.join(FORMATS)}, not {map_file}")
    if not map_file.parent.is_dir():
        raise InputError(f"--map cannot write to {map_file}: there is no folder {map_file.parent}")


def _write_map(solution: "Solution", map_file: Path) -> None:
    from orchestrator.report.output.render_chart import render

    image = render(solution.map(), _image_format(map_file))
    try:
        map_file.write_bytes(image)
    except OSError as error:
        raise WorkError(f"cannot write {map_file}: {error.strerror}") from None


def _print_json(solution: "Solution") -> None:
    fields = {key: getattr(solution, key) for key in JSON_KEYS}
    fields["locations"] = solution.locations.tolist()
    if solution.labels is not None:
        fields["labels"] = solution.labels
    print(json.dumps(fields))


def _print_text(solution: "Solution", data: "LoadedData") -> None:
    if data.columns:
        print(f"points         {solution.n:,} in {solution.dimensions} dimensions")
    else:
        print(f"demands        {solution.n:,}")
    if data.instance.sites is not None:
        print(f"sites          {len(data.instance.sites.factors):,}")
    if data.instance.existing is not None:
        print(f"existing       {len(data.instance.existing):,}, open at no cost")

    method = f"the exact LP, by {solution.solver}"
    if solution.solver == "bracket":
        method = "a certified bracket"
    gap = ""
    if solution.lower_bound != 0:
        gap = f" ({solution.upper_bound / solution.lower_bound - 1:.3%} above it)"

    print(f"facility cost  {solution.facility_cost:.10g}")
    print(f"lower bound    {solution.lower_bound:.10g} ({method})")
    print(f"upper bound    {solution.upper_bound:.10g}{gap}")
    if not solution.centers:
        print("centers        none, since the existing facilities are enough")
        return
    print(f"centers        {len(solution.centers):,}, at {_describe_centers(solution, data)}")


def _describe_centers(solution: "Solution", data: "LoadedData") -> str:
    if solution.labels is not None:
        where = "the sites"
        pairs = zip(solution.centers, solution.labels, strict=True)
        names = [f"{center} ({label})" for center, label in pairs]
    elif data.node_ids is not None:
        where = "nodes"
        names = [str(node) for node in solution.locations.tolist()]
    else:
        where = "rows" if data.instance.sites is None else "the sites in rows"
        names = [str(center) for center in solution.centers]

    text = f"{where} {printable(', '.join(names[:MAX_CENTERS_SHOWN]))}"
    if len(names) > MAX_CENTERS_SHOWN:
        text += ", ... (--json lists all)"
    return text
