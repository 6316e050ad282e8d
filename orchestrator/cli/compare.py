"""`predofl compare`."""

from typing import Annotated, Literal

from typer import Option

from orchestrator.cli.common_options import Folder
from orchestrator.console import notice


def compare(
    folder: Folder = "results",
    baseline: Annotated[
        str | None,
        Option(metavar="ALGORITHM", help="What differences are taken from. [default: meyerson]"),
    ] = None,
    form: Annotated[
        Literal["table", "csv", "json", "latex", "markdown"],
        Option("--format", help="csv and json have a row for each setting and contender."),
    ] = "table",
    full: Annotated[
        bool, Option("--full", help="A leaderboard for each setting, with every contender.")
    ] = False,
) -> None:
    """Rank the algorithms, with paired differences from a baseline."""
    from orchestrator.api.results import Results
    from orchestrator.cli.table_output import WRITERS

    results = Results(folder)
    if form in ("csv", "json"):
        table = results.compare(baseline)
        for caveat in results.caveats:
            notice(caveat)
        print(WRITERS[form](table))
    else:
        print(results.leaderboard(form, baseline, full=full))
