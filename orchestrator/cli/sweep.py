"""The command `predofl sweep`, which runs a spec."""

from typing import Annotated

from typer import Argument, Context, Option

from orchestrator.cli.common_options import (
    AddressOption,
    CpusOption,
    DataDirOption,
    OfflineOption,
    SolverOption,
)
from orchestrator.cli.stopping import stopping_cleanly
from orchestrator.engine.options import DEFAULT_TIME_LIMIT, DEFAULT_WAIT, Options


def sweep(
    context: Context,
    spec: Annotated[
        str,
        Argument(help="A TOML file, or a preset: paper, quick, league, or another from `list`."),
    ] = "paper",
    out: Annotated[str, Option(metavar="DIR", help="A folder, or s3://bucket/prefix.")] = "results",
    data_dir: DataDirOption = None,
    offline: OfflineOption = False,
    strict: Annotated[bool, Option("--strict", help="Fail if a data set is missing.")] = False,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Only count what is cached and to do.")
    ] = False,
    address: AddressOption = None,
    cpus: CpusOption = None,
    solver: SolverOption = "auto",
    no_figures: Annotated[bool, Option("--no-figures", help="Write the tables alone.")] = False,
    gurobi_sessions: Annotated[
        int | None, Option(metavar="N", help="The most Gurobi solves at once.")
    ] = None,
    time_limit: Annotated[
        float, Option(metavar="SECONDS", help="For each cell.")
    ] = DEFAULT_TIME_LIMIT,
    wait: Annotated[
        float, Option(metavar="SECONDS", help="For workers to start, and for missing resources.")
    ] = DEFAULT_WAIT,
) -> None:
    """Run a spec, and write its tables, figures and report."""
    with stopping_cleanly("What was done is stored, and the same command carries on."):
        from orchestrator.api.sweep_pipeline import SweepPipeline
        from orchestrator.engine.startup.ray_session import RaySession
        from orchestrator.report.compare.format_leaderboards import format_first_table
        from orchestrator.store.reader import ResultsReader

        options = Options(
            address=address,
            cpus=cpus,
            gurobi_sessions=gurobi_sessions,
            time_limit=time_limit,
            wait=wait,
        )
        pipeline = SweepPipeline(
            spec,
            out=out,
            data_dir=data_dir,
            offline=offline,
            strict=strict,
            solver=solver,
            options=options,
            session=None if dry_run else context.with_resource(RaySession(options)),
        )
        if dry_run:
            print(*pipeline.counts(), sep="\n")
            return
        results = pipeline.run(figures=not no_figures)

    folder = pipeline.folder
    if leaderboard := format_first_table(ResultsReader(folder)):
        print(leaderboard, end="\n\n")
    for caveat in results.caveats:
        print(caveat)
    other_tables = "batches.parquet, optima.parquet and summary.parquet"
    print(f"Tables:  {folder.address_of('runs.parquet')}, {other_tables}")
    if not no_figures:
        print(f"Figures: {folder.address_of('figures/')}")
        print(f"Report:  {folder.address_of('report.html')}")
    pipeline.raise_failures()
