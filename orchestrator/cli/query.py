"""The command `predofl query`, which runs SQL over the tables of a stored sweep."""

from typing import Annotated, Literal

from typer import Argument, Option

from orchestrator.cli.common_options import FolderArgument
from orchestrator.console import notice


def query(
    folder: FolderArgument,
    sql: Annotated[
        str,
        Argument(metavar="SQL", help="A query of the tables runs, batches, optima and summary."),
    ],
    output_format: Annotated[Literal["table", "csv", "json"], Option("--format")] = "table",
) -> None:
    """Run SQL over a sweep's tables."""
    from orchestrator.api.results import Results
    from orchestrator.cli.table_output import WRITERS

    results = Results(folder)
    rows = results.query(sql)
    if results.partial:
        notice(results.partial)
    print(WRITERS[output_format](rows))
