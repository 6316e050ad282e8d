"""The `predofl` command. Each subcommand imports what it needs only when it runs."""

import os
import sys

import typer

from orchestrator.cli.check_plugin import check
from orchestrator.cli.compare import compare
from orchestrator.cli.figures import figures
from orchestrator.cli.list_components import list_components
from orchestrator.cli.prune import prune
from orchestrator.cli.query import query
from orchestrator.cli.solve import solve
from orchestrator.cli.status import status
from orchestrator.cli.sweep import sweep
from orchestrator.cli.trace import trace
from orchestrator.cli.worst import worst
from orchestrator.console import notice
from orchestrator.errors import InputError, WorkError

app = typer.Typer(
    help="A workbench for online facility location with predictions.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("sweep")(sweep)
app.command("trace")(trace)
app.command("worst")(worst)
app.command("compare")(compare)
app.command("figures")(figures)
app.command("query")(query)
app.command("status")(status)
app.command("prune")(prune)
app.command("solve")(solve)
app.command("list")(list_components)
app.command("check")(check)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app(prog_name="predofl")
    except InputError as error:
        notice(f"predofl: {error}")
        sys.exit(2)
    except WorkError as error:
        notice(f"predofl: {error}")
        sys.exit(1)
    finally:
        try:
            sys.stdout.flush()
        except BrokenPipeError:  # The reader has gone, as with `| head`.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
