"""Read the worst ratios that `predofl worst` found, and match them to a sweep's algorithms."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from orchestrator.errors import InputError
from orchestrator.store.folder import Folder

WORST_FILE = "worst.parquet"
SETTING_TYPES = {
    "algorithm": pl.String,
    "variant": pl.String,
    "requests": pl.Int64,
    "predictions": pl.String,
    "order": pl.String,
    "error": pl.Float64,
}
RATIO_TYPES = {"ratio": pl.Float64, "ratio_low": pl.Float64, "ratio_high": pl.Float64}
COLUMN_TYPES = SETTING_TYPES | RATIO_TYPES
"""The columns that a leaderboard reads. The file has more."""


class Search(NamedTuple):
    """One search, with any predictions in any order and no cap on their error."""

    algorithm: str
    variant: str
    requests: int
    ratio: float
    ratio_low: float | None
    ratio_high: float | None

    def is_of(self, sides: str | None, parameters: Mapping[str, Any]) -> bool:
        """Tell whether it searched its algorithm with these sides and parameters.

        A sweep's tables do not keep the order of the parameters, so any order fits.
        """
        arguments = self.variant.removeprefix(self.algorithm).removeprefix("(").removesuffix(")")
        if not arguments.startswith(sides or ""):
            return False
        searched = arguments.removeprefix(sides or "").removeprefix(", ")
        wanted = ", ".join(f"{name}={value}" for name, value in parameters.items())
        return sorted(searched.split(", ")) == sorted(wanted.split(", "))


def read_searches(address: str | Path | None) -> list[Search]:
    """Return the searches in an output folder of `predofl worst`, or none if there is no folder."""
    if address is None:
        return []
    folder = Folder(address)
    file = folder.address_of(WORST_FILE)
    content = folder.read(WORST_FILE)
    if content is None:
        raise InputError(f"there is no {file}; name the output folder of `predofl worst`")
    try:
        table = pl.read_parquet(content).select(list(COLUMN_TYPES)).cast(pl.Schema(COLUMN_TYPES))
    except pl.exceptions.PolarsError:
        raise InputError(
            f"{file} is damaged, or is not from `predofl worst`; run that command to write it again"
        ) from None

    unrestricted = table.filter(pl.col("error").is_null(), predictions="any", order="any")
    rows = unrestricted.select(Search._fields).drop_nulls(["variant", "requests", "ratio"]).rows()
    if not rows:
        raise InputError(
            f"{file} has no search that a leaderboard can show; run `predofl worst` with "
            "--predictions any, --order any and no --error"
        )
    return [Search(*row) for row in rows]
