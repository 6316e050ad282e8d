"""The command `predofl trace`, which writes every decision of one cell."""

import tomllib
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from orchestrator.cli.common_options import DataDirOption, OfflineOption, SolverOption
from orchestrator.errors import InputError, WorkError, suggest

if TYPE_CHECKING:
    from orchestrator.spec.load import SpecFile

COLUMNS_WITH_OPTIONS = ("algorithm", "predictor", "seed", "dataset")


def trace(
    spec: Annotated[str, Argument(help="A TOML file, or a preset.")],
    algorithm: Annotated[str, Option(metavar="NAME", help="The algorithm to trace.")],
    out: Annotated[str, Option(metavar="DIR", help="Where to write the files.")],
    predictor: Annotated[
        str | None, Option(metavar="NAME", help="Its predictor. [default: the spec's]")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="Any seed.")] = 0,
    dataset: Annotated[
        str | None, Option(metavar="NAME", help="Needed if the spec has several.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="Another column of runs, such as alpha=0.3."),
    ] = None,
    rivals: Annotated[
        list[str] | None,
        Option("--rival", metavar="NAME", help="Another algorithm, to show its costs too."),
    ] = None,
    results: Annotated[
        str | None, Option(metavar="DIR", help="A sweep's folder, whose optima are used again.")
    ] = None,
    data_dir: DataDirOption = None,
    offline: OfflineOption = False,
    solver: SolverOption = "auto",
) -> None:
    """Run one cell in this process, and write every decision and a replay."""
    from orchestrator.api.study import Study
    from orchestrator.export.write_files import check_folder
    from orchestrator.spec.load import load_spec

    columns = _parse_settings(settings or [])
    folder = check_folder(out)
    file = load_spec(spec, in_process=True)
    if dataset is not None:
        file = _with_only_dataset(file, dataset)
    study = Study(file, out=results, data_dir=data_dir, offline=offline, solver=solver)
    try:
        traced = study.trace(algorithm, predictor, seed, **columns)
        rival_traces = [
            study.trace(
                rival, predictor, seed, **_columns_for_rival(file, columns, algorithm, rival)
            )
            for rival in rivals or []
        ]
    except (InputError, WorkError):
        raise
    except Exception as error:
        raise WorkError(_describe_failure(error)) from None

    names = traced.write(out, *rival_traces)
    for each in (traced, *rival_traces):
        print(each)
    print(f"Tables: {folder.address_of(names[0])}, {', '.join(names[1:-1])}")
    print(f"Replay: {folder.address_of(names[-1])}")


def _parse_settings(settings: list[str]) -> dict[str, Any]:
    """Read each value as TOML would, or else as plain text."""
    columns = {}
    for setting in settings:
        key, equals_sign, text = setting.partition("=")
        key = key.strip()
        if not equals_sign:
            raise InputError(f"--set needs KEY=VALUE, such as alpha=0.3, not {setting!r}")
        if key in COLUMNS_WITH_OPTIONS:
            raise InputError(f"give the {key} with --{key}, not with --set")
        try:
            columns[key] = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            columns[key] = text.strip()
    return columns


def _with_only_dataset(file: "SpecFile", name: str) -> "SpecFile":
    """Drop the other data sets from the spec, so that they are not read."""
    datasets = [dataset for dataset in file.spec.datasets if dataset.name == name]
    if not datasets:
        names = [dataset.name for dataset in file.spec.datasets]
        raise file.error(f"there is no data set {name!r}; {suggest(name, names)}")
    return replace(file, spec=file.spec.model_copy(update={"datasets": datasets}))


def _columns_for_rival(
    file: "SpecFile", columns: dict[str, Any], algorithm: str, rival: str
) -> dict[str, Any]:
    """Leave out the columns that choose among the variants of the traced algorithm alone."""
    algorithms = file.registry["algorithm"]
    not_for_rival = {"sides", *algorithms[algorithm].defaults}
    if rival in algorithms:
        not_for_rival -= algorithms[rival].defaults.keys()
    return {name: value for name, value in columns.items() if name not in not_for_rival}


def _describe_failure(error: Exception) -> str:
    from orchestrator.work.outcome import Failure

    failure = Failure.of(error)
    details = [f"  {line}" for line in failure.details.splitlines()]
    return "\n".join([f"the cell failed: {failure.cause}", *details])
