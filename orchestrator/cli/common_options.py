"""Arguments that several commands take."""

from typing import Annotated

from typer import Argument, Option

SolverOption = Annotated[
    str,
    Option(
        metavar="auto|gurobi|highs", help="auto takes Gurobi where its licence admits, else HiGHS."
    ),
]
FolderArgument = Annotated[
    str, Argument(metavar="DIR", help="A sweep's output folder, or s3://bucket/prefix.")
]
DataDirOption = Annotated[
    str | None,
    Option(
        metavar="DIR",
        help="Where the public data sets are kept. [default: PREDOFL_DATA_DIR, or datasets]",
    ),
]
OfflineOption = Annotated[bool, Option("--offline", help="Download nothing.")]
AddressOption = Annotated[
    str | None,
    Option(
        metavar="HOST:PORT", help="A Ray cluster to join. [default: RAY_ADDRESS, or this machine]"
    ),
]
CpusOption = Annotated[int | None, Option(metavar="N", help="How many CPUs to use. [default: all]")]
