"""The command `predofl figures`, which draws the figures of a stored sweep."""

from typing import Annotated, Literal

from typer import Option

from orchestrator.cli.common_options import FolderArgument
from orchestrator.cli.compare import WorstOption
from orchestrator.console import notice


def figures(
    folder: FolderArgument = "results",
    style: Annotated[
        Literal["screen", "paper"],
        Option(help="paper writes figures/paper/: sized for a journal, with captions apart."),
    ] = "screen",
    cpus: Annotated[
        int | None, Option(metavar="N", min=1, help="How many CPUs to use. [default: all]")
    ] = None,
    worst: WorstOption = None,
) -> None:
    """Draw the figures and report from the tables alone."""
    from orchestrator.api.results import Results

    results = Results(folder)
    for caveat in results.caveats:
        notice(caveat)

    root = folder.rstrip("/")
    if style == "paper":
        names = results.write_paper_figures(worst=worst)
        print(f"Figures: {root}/figures/paper/ ({_listed(names)})")
        print(f"LaTeX:   {root}/figures/paper/figures.tex")
    else:
        names = results.write_report(cpus=cpus, worst=worst)
        print(f"Figures: {root}/figures/ ({_listed(names)})")
        print(f"Report:  {root}/report.html")


def _listed(names: list[str]) -> str:
    return ", ".join(names) if names else "none yet"
