"""The command `predofl worst`, which searches for the instances on which algorithms do worst."""

import json
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from orchestrator.cli.common_options import AddressOption, CpusOption
from orchestrator.cli.stopping import stopping_cleanly
from orchestrator.engine.options import Options
from orchestrator.errors import InputError

if TYPE_CHECKING:
    import polars as pl


def worst(
    algorithms: Annotated[
        list[str],
        Argument(
            metavar="ALGORITHM...",
            help='Names, with any parameters or sides: "min(paced, scaled-meyerson(q=2))".',
        ),
    ],
    out: Annotated[str, Option(metavar="DIR", help="Where to write. Nothing in it is replaced.")],
    plugins: Annotated[
        list[str] | None,
        Option("--plugin", metavar="FILE", help="A Python file that defines an algorithm."),
    ] = None,
    requests: Annotated[
        str, Option(metavar="N,...", help="The number of requests in an instance.")
    ] = "1000",
    predictions: Annotated[
        str, Option(metavar="any|perfect,...", help="The adversary's, or the optimal centers.")
    ] = "any",
    order: Annotated[
        str, Option(metavar="any|random,...", help="The adversary's, or the mean over all.")
    ] = "any",
    error: Annotated[
        str, Option(metavar="SHARE,...", help="A cap on eta_1 / OPT for any predictions.")
    ] = "inf",
    advice: Annotated[
        bool, Option("--advice", help="Give the predicted sites as advice too.")
    ] = False,
    evaluations: Annotated[
        int | None,
        Option(metavar="N", help="How many instances each search tries. [default: by algorithm]"),
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The seed of the search.")] = 0,
    as_json: Annotated[bool, Option("--json", help="Print a list of objects.")] = False,
    address: AddressOption = None,
    cpus: CpusOption = None,
    no_figures: Annotated[bool, Option("--no-figures", help="Draw nothing.")] = False,
) -> None:
    """Search for the instance on which each algorithm does worst, and write it as a spec."""
    with stopping_cleanly("Whatever was found so far is written."):
        from orchestrator.api.worst_pipeline import WorstPipeline

        options = Options(address=address, cpus=cpus)
        with redirect_stdout(sys.stderr):  # A plugin may print while it is imported.
            pipeline = WorstPipeline(
                algorithms,
                out=out,
                plugins=plugins or [],
                requests=_split("--requests", requests, int),
                predictions=_split("--predictions", predictions, str),
                order=_split("--order", order, str),
                error=_split("--error", error, float),
                advice=advice,
                evaluations=evaluations,
                seed=seed,
            )
        try:
            pipeline.run(options, figures=not no_figures)
        finally:
            if as_json:
                print(json.dumps(pipeline.table.to_dicts(), indent=2))
            else:
                _print_findings(pipeline.table, Path(out).expanduser())
    pipeline.raise_failures()


def _split(flag: str, text: str, convert: Callable[[str], Any]) -> list[Any]:
    try:
        return [convert(word.strip()) for word in text.split(",")]
    except ValueError:
        example = "100,1000" if convert is int else "0.1,1"
        raise InputError(f"{flag} needs numbers such as {example}, not {text!r}") from None


def _print_findings(table: "pl.DataFrame", out: Path) -> None:
    from orchestrator.report.worst_found import WORST_FILE
    from orchestrator.worst_case.output_folder import DRAWING, FIGURES_FOLDER

    for description, spec in table.select("description", "spec").unique(maintain_order=True).rows():
        spec_file = out / Path(spec).relative_to(out.absolute())
        drawing = spec_file.with_name(f"{DRAWING}.png")
        print(description)
        print(f"  Spec:    {spec_file}")
        if drawing.exists():
            print(f"  Drawing: {drawing}")
        print()
    if len(table):
        print(f"Table:   {out / WORST_FILE}")
    if (out / FIGURES_FOLDER).exists():
        print(f"Figures: {out / FIGURES_FOLDER}/")
