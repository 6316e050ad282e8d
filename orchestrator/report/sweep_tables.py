"""A sweep's tables as the report reads them: renamed, and with each distinct run once."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import polars as pl

from orchestrator.errors import InputError
from orchestrator.report.horizons import (
    HorizonMerger,
    algorithms_told_n,
    algorithms_with_differing_costs,
)
from orchestrator.report.manifest_info import (
    AlgorithmId,
    AlgorithmInfo,
    algorithm_infos,
    dataset_infos,
    parameter_owners,
    predictors_told_n,
)
from orchestrator.report.worst_found import Search
from orchestrator.store.columns import STORED_PARAMETER_PREFIX, horizon_column
from orchestrator.store.reader import ResultsReader

Row = dict[str, Any]

PARAMETER_PREFIX = STORED_PARAMETER_PREFIX
"""A parameter's column gets this prefix, so that it cannot clash with one that the report adds."""


class SweepTables:
    """A sweep's tables, and the columns that identify their rows.

    A data set of one batch gives the same run under both protocols, so `summary` and `runs` have
    that run once, under the protocol `batch`. Their `horizon` is one of the algorithm's columns,
    and is null for an algorithm that makes no use of it.
    """

    def __init__(self, reader: ResultsReader, searches: Sequence[Search] = ()) -> None:
        """`searches` are the worst cases that leaderboards show beside the sweep's results."""
        summary = reader.table("summary")
        self.reader = reader
        self.datasets = dataset_infos(reader.manifest)
        self.searches = searches
        self.predictors_told_n = predictors_told_n(reader.manifest)
        self._algorithms = algorithm_infos(reader.manifest, summary)
        self._owners = parameter_owners(reader.manifest, summary)
        self.stored_horizon_column = horizon_column(self._owners)

        # The columns that hold parameters, apart from alpha and std.
        self.parameters = [PARAMETER_PREFIX + name for name in self._owners]
        self.dataset_parameters = self._parameters_of("dataset")
        self._algorithm_parameters = self._parameters_of("algorithm")
        self._predictor_parameters = self._parameters_of("predictor")

        # The columns that together identify a data set's variant, a scenario, and so on.
        self.dataset_columns = ["dataset", *self.dataset_parameters, "tree_alpha", "tree_beta", "n"]
        self.scenario_columns = [*self.dataset_columns, "facility_cost", "order", "protocol"]
        self.algorithm_columns = ["algorithm", "sides", *self._algorithm_parameters, "horizon"]
        self.predictor_columns = ["predictor", "alpha", "std", *self._predictor_parameters]
        self.contender_columns = self.algorithm_columns + self.predictor_columns
        self.cell_columns = self.scenario_columns + self.contender_columns

        if unknown_datasets := set(summary["dataset"].unique()) - set(self.datasets):
            raise InputError(
                f"the tables of {reader.folder.address} hold {min(unknown_datasets)}, and its "
                "manifest does not: they are of different sweeps. Run the sweep again"
            )
        has_both_protocols = pl.col("protocol").n_unique().over("dataset") > 1
        self._datasets_with_merged_protocols = [
            name
            for name in summary.filter(has_both_protocols)["dataset"].unique()
            if self.datasets[name].batches == 1
        ]

    def table(self, name: str, not_parameters: Sequence[str] = ()) -> pl.DataFrame:
        """Return a stored table, with `PARAMETER_PREFIX` on the names of its parameters.

        The columns `not_parameters` keep their names, even if a parameter has the same name.
        """
        return self.with_view_names(self.reader.table(name).lazy(), not_parameters).collect()

    def with_view_names(self, stored: pl.LazyFrame, not_parameters: Sequence[str]) -> pl.LazyFrame:
        """Rename the columns of a stored table as `table` does."""
        new_names = {
            parameter: PARAMETER_PREFIX + parameter
            for parameter in self._owners
            if parameter not in not_parameters
        }
        new_names[self.stored_horizon_column] = "horizon"
        rows = stored.rename(new_names, strict=False)
        if "horizon" in rows.collect_schema():
            return rows
        return rows.with_columns(horizon=pl.lit("exact"))  # It was stored by an earlier release.

    def as_cells(self, rows: pl.LazyFrame) -> pl.LazyFrame:
        """Give the rows of a table the `n` and `horizon` of `cell_columns`, and drop repeats."""
        return self._horizon_merger.merge(self._with_mean_n(rows))

    @cached_property
    def summary(self) -> pl.DataFrame:
        summary = self.as_cells(self.table("summary").lazy()).collect()
        # While a sweep is partial, one protocol may have more seeds than the other.
        most_seeds_first = summary.sort("seeds", descending=True)
        return self._merge_protocols(most_seeds_first, self.cell_columns).sort(self.cell_columns)

    @cached_property
    def runs(self) -> pl.DataFrame:
        """The runs. `n` is their scenario's, and `run_n` the number that each one served."""
        runs = self.as_cells(self.table("runs").lazy().with_columns(run_n="n")).collect()
        id_columns = [*self.cell_columns, "seed"]
        return self._merge_protocols(runs, id_columns).sort(id_columns)

    def run_ratios(self) -> pl.DataFrame:
        """Return the `cell_columns`, `seed`, `ratio` and `lower_bound` of `runs`, in any order.

        For a large sweep this takes far less memory than `runs`, which is wide, sorted and kept.
        """
        id_columns = [*self.cell_columns, "seed"]
        runs = self.as_cells(self.table("runs").lazy()).select(*id_columns, "ratio", "lower_bound")
        return self._merge_protocols(runs.collect(engine="streaming"), id_columns)

    @cached_property
    def is_uniform(self) -> pl.Expr:
        """Whether a row's data set meets the assumptions of the paper's theorems."""
        uniform_datasets = [name for name, info in self.datasets.items() if info.is_uniform]
        return pl.col("dataset").is_in(uniform_datasets)

    def algorithm_info(self, row: Row) -> AlgorithmInfo:
        return self._algorithms[row["algorithm"], row["sides"]]

    def _merge_protocols(self, rows: pl.DataFrame, id_columns: list[str]) -> pl.DataFrame:
        if not self._datasets_with_merged_protocols:
            return rows
        is_merged = pl.col("dataset").is_in(self._datasets_with_merged_protocols)
        as_batch = rows.filter(is_merged).with_columns(protocol=pl.lit("batch"))
        merged = as_batch.unique(id_columns, keep="first")
        return pl.concat([rows.filter(~is_merged), merged])

    def _with_mean_n(self, rows: pl.LazyFrame) -> pl.LazyFrame:
        """Give the seeds of a random generator their mean n, so that they form one scenario."""
        entries = self.reader.manifest.get("datasets", [])
        random_datasets = [entry["name"] for entry in entries if "seeds" in entry]
        if not random_datasets:
            return rows
        variant = ["dataset", *self.dataset_parameters]
        means = (
            self.table("summary")
            .filter(pl.col("dataset").is_in(random_datasets))
            .group_by(variant)
            .agg(mean_n=pl.col("n").mean().round().cast(pl.Int64))
        )
        rows = rows.join(means.lazy(), on=variant, how="left", nulls_equal=True)
        return rows.with_columns(n=pl.coalesce("mean_n", "n")).drop("mean_n")

    @cached_property
    def _horizons(self) -> set[str]:
        return set(self.table("summary")["horizon"].unique())

    @cached_property
    def _algorithms_told_n(self) -> set[AlgorithmId]:
        """A plugin that claims not to use n is believed only as far as its costs agree."""
        told = algorithms_told_n(self._algorithms)
        if len(self._horizons) > 1:
            told |= algorithms_with_differing_costs(self.table("runs"))
        return told

    @cached_property
    def _horizon_merger(self) -> HorizonMerger:
        summary = self._with_mean_n(self.table("summary").lazy()).collect()
        return HorizonMerger(summary, self.dataset_columns, self._algorithms_told_n)

    def _parameters_of(self, owner: str) -> list[str]:
        return [PARAMETER_PREFIX + name for name in self._owners if self._owners[name] == owner]
