"""A sweep's tables, and the words that tell their rows apart."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import polars as pl

from orchestrator.errors import InputError
from orchestrator.report import manifest_info as about
from orchestrator.report.text.formatting import (
    algorithm_name,
    number,
    printable,
    spelled,
    with_parameters,
)
from orchestrator.store.reader import ResultsReader

Row = dict[str, Any]

PARAMETER = "parameter "
"""Goes before the names that plugins choose, so that none is taken for a working column."""

BOTH = "both protocols"

ON_TREE = pl.col("tree_beta").is_not_null()
IS_MEYERSON = pl.col("algorithm") == "meyerson"
IS_PREDOFL = pl.col("algorithm") == "predofl"
IS_UNGUIDED = pl.col("predictor").is_null()

_SYMBOLS = {"n": "n", "tree_alpha": "α", "tree_beta": "β"}
_ERRORS = "alpha", "std", PARAMETER + "radius"


class SweepView:
    """`setting`, `algorithm`, `predictor` and `cell` list the columns that identify each.

    A data set of one batch is the same run under both protocols, so it is here once, as `batch`.
    """

    def __init__(self, reader: ResultsReader) -> None:
        self.reader = reader
        self.datasets = about.datasets(reader.manifest)
        self._owners = about.owners(reader.manifest, summary := reader.table("summary"))
        self.parameters = [PARAMETER + name for name in self._owners]
        self.of_datasets = self._owned_by("dataset")
        self.source = ["dataset", *self.of_datasets, "tree_alpha", "tree_beta", "n"]
        self.setting = [*self.source, "facility_cost", "order", "protocol"]
        self.algorithm = ["algorithm", "sides", *self._owned_by("algorithm")]
        self.predictor = ["predictor", "alpha", "std", *self._owned_by("predictor")]
        self.cell = [*self.setting, *self.algorithm, *self.predictor]
        if strangers := set(summary["dataset"].unique()) - set(self.datasets):
            raise InputError(
                f"the tables of {reader.folder.address} hold {min(strangers)}, and its manifest "
                "does not: they are of different sweeps. Run the sweep again"
            )
        both = summary.filter(pl.col("protocol").n_unique().over("dataset") > 1)["dataset"].unique()
        self._merged = [name for name in both if self.datasets[name].batches == 1]

    def table(self, name: str, own: Sequence[str] = ()) -> pl.DataFrame:
        """`own` are columns of this table that are no parameters, even if one has their name."""
        names = {old: PARAMETER + old for old in self._owners if old not in own}
        return self.reader.table(name).rename(names, strict=False)

    @cached_property
    def summary(self) -> pl.DataFrame:
        # While a sweep is partial, one protocol may have more seeds than the other.
        return self._once(self.table("summary").sort("seeds", descending=True), self.cell)

    @cached_property
    def runs(self) -> pl.DataFrame:
        return self._once(self.table("runs"), [*self.cell, "seed"])

    @cached_property
    def is_uniform(self) -> pl.Expr:
        return pl.col("dataset").is_in([name for name, d in self.datasets.items() if d.is_uniform])

    def algorithm_label(self, row: Row) -> str:
        name = algorithm_name(row["algorithm"], row.get("sides"))
        return with_parameters(name, self._values(row, self.algorithm[2:]))

    def predictor_name(self, row: Row) -> str:
        return with_parameters(row["predictor"], self._values(row, self._telling))

    def predictor_label(self, row: Row) -> str:
        if row["predictor"] == "own":
            return "data set's own predictor"
        return with_parameters(f"{row['predictor']} predictor", self._values(row, self._telling))

    def cell_label(self, row: Row) -> str:
        predictor = f", {self.predictor_label(row)}" if row.get("predictor") else ""
        return self.algorithm_label(row) + predictor

    def setting_label(self, row: Row) -> list[str]:
        """The data set, and then whatever else in `row` tells it apart, and any `remark`."""
        name = row["dataset"]
        parts = [printable(name) + " (generated)" * self.datasets[name].is_generated]
        parts += spelled(self._values(row, self.of_datasets))
        if row.get("tree_alpha") is not None:
            parts += [f"{s} = {number(row[key])}" for key, s in _SYMBOLS.items() if key in row]
        elif "facility_cost" in row and name in self._costs:
            parts.append(f"f = {self._costs[name][row['facility_cost']]}")
        if "remark" in row:
            parts.append(row["remark"])
        if "protocol" in row:
            parts.append(BOTH if name in self._merged else f"{row['protocol']} protocol")
        if "order" in row and self._has_orders:
            parts.append(f"{row['order']} order")
        return parts

    def _once(self, rows: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
        is_merged = pl.col("dataset").is_in(self._merged)
        merged = rows.filter(is_merged).with_columns(protocol=pl.lit("batch"))
        return pl.concat([rows.filter(~is_merged), merged.unique(keys, keep="first")]).sort(keys)

    def _owned_by(self, owner: str) -> list[str]:
        return [PARAMETER + name for name, whose in self._owners.items() if whose == owner]

    def _values(self, row: Row, names: list[str]) -> Row:
        return {n.removeprefix(PARAMETER): row[n] for n in names if row.get(n) is not None}

    @cached_property
    def _telling(self) -> list[str]:
        """The parameters that a predictor's label shows: its error, and whatever is swept."""
        varied = [n for n in self.predictor[3:] if self.summary[n].drop_nulls().n_unique() > 1]
        return [n for n in self.predictor[1:] if n in (*_ERRORS, *varied)]

    @cached_property
    def _has_orders(self) -> bool:
        return bool((self.summary["order"] != "given").any())

    @cached_property
    def _costs(self) -> dict[str, dict[float, str]]:
        """The facility costs that are swept, rounded unless that would make two look alike."""
        found, cost = {}, pl.col("facility_cost")
        swept = self.summary.filter((cost.n_unique().over(self.source) > 1).any().over("dataset"))
        for dataset, costs in swept.group_by("dataset").agg(cost.unique()).iter_rows():
            short = {cost: number(float(f"{cost:.4g}")) for cost in costs}
            are_distinct = len(set(short.values())) == len(costs)
            found[dataset] = short if are_distinct else {cost: number(cost) for cost in costs}
        return found
