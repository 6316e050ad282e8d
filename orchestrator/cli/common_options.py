"""Arguments that several commands take."""

from typing import Annotated

from typer import Argument, Option

Solver = Annotated[
    str,
    Option(
        metavar="auto|gurobi|highs", help="auto takes Gurobi where its licence admits, else HiGHS."
    ),
]
Folder = Annotated[
    str, Argument(metavar="DIR", help="A sweep's output folder, or s3://bucket/prefix.")
]
