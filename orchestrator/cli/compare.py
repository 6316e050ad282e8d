"""The command `predofl compare`, which ranks the algorithms of a stored sweep."""

from typing import Annotated, Literal

from typer import Option

from orchestrator.cli.common_options import FolderArgument
from orchestrator.console import notice

WorstOption = Annotated[
    str | None,
    Option(metavar="FOLDER", help="The output of `predofl worst`, to show the worst ratios found."),
]


def compare(
    folder: FolderArgument = "results",
    baseline: Annotated[
        str | None,
        Option(metavar="ALGORITHM", help="What differences are taken from. [default: meyerson]"),
    ] = None,
    output_format: Annotated[
        Literal["table", "csv", "json", "latex", "markdown"],
        Option("--format", help="csv and json have a row for each setting and contender."),
    ] = "table",
    full: Annotated[
        bool,
        Option(
            "--full", help="A leaderboard for each setting, with every contender and batches won."
        ),
    ] = False,
    worst: WorstOption = None,
) -> None:
    """Rank the algorithms, with paired differences from a baseline."""
    from orchestrator.api.results import Results
    from orchestrator.cli.table_output import WRITERS

    results = Results(folder)
    if output_format in ("csv", "json"):
        table = results.compare(baseline, worst=worst)
        for caveat in results.caveats:
            notice(caveat)
        print(WRITERS[output_format](table))
    else:
        print(results.leaderboard(output_format, baseline, full=full, worst=worst))
