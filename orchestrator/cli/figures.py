"""The commands that read an output folder: `figures` and `query`."""

from typing import Annotated, Literal

from typer import Argument, Option

from orchestrator.cli.common_options import Folder
from orchestrator.console import notice

Cpus = Annotated[
    int | None, Option(metavar="N", min=1, help="How many CPUs to use. [default: all]")
]


def figures(
    folder: Folder = "results",
    style: Annotated[
        Literal["screen", "paper"],
        Option(help="paper writes figures/paper/: sized for a journal, with captions apart."),
    ] = "screen",
    cpus: Cpus = None,
) -> None:
    """Draw the figures and report from the tables alone."""
    from orchestrator.api.results import Results

    results, root = Results(folder), folder.rstrip("/")
    for caveat in results.caveats:
        notice(caveat)
    if style == "paper":
        names = results.write_paper_figures()
        inside, last = "figures/paper/", f"LaTeX:   {root}/figures/paper/figures.tex"
    else:
        names = results.write_report(cpus=cpus)
        inside, last = "figures/", f"Report:  {root}/report.html"
    print(f"Figures: {root}/{inside} ({', '.join(names) or 'none yet'})\n{last}")


def query(
    folder: Folder,
    sql: Annotated[
        str, Argument(metavar="SQL", help="A query of the tables runs, optima and summary.")
    ],
    form: Annotated[Literal["table", "csv", "json"], Option("--format")] = "table",
) -> None:
    """Run SQL over a sweep's tables."""
    from orchestrator.api.results import Results
    from orchestrator.cli.table_output import WRITERS

    results = Results(folder)
    answer = results.query(sql)
    if partial := results.partial:
        notice(partial)
    print(WRITERS[form](answer))
