"""A sweep as the report sees it: its tables, and the labels that tell their rows apart."""

from functools import cached_property

import polars as pl

from orchestrator.report.horizons import (
    HORIZON_LABELS,
)
from orchestrator.report.sweep_tables import PARAMETER_PREFIX, Row, SweepTables
from orchestrator.report.text.names_and_numbers import (
    algorithm_name,
    format_number,
    format_parameters,
    printable,
    with_parameters,
)

BOTH_PROTOCOLS = "both protocols"

ON_TREE = pl.col("tree_beta").is_not_null()
"""Whether a row's instance is the tree of the paper's lower bound."""

IS_MEYERSON = pl.col("algorithm") == "meyerson"
IS_PREDOFL = pl.col("algorithm") == "predofl"
HAS_NO_PREDICTOR = pl.col("predictor").is_null()

_TREE_SYMBOLS = {"n": "n", "tree_alpha": "α", "tree_beta": "β"}


class SweepView(SweepTables):
    """A sweep's tables, with labels for their rows."""

    def algorithm_parameters(self, row: Row) -> Row:
        return _parameter_values(row, self._algorithm_parameters)

    def variant_label(self, row: Row) -> str:
        """Name a row's algorithm without its horizon, such as "Scaled Meyerson (q = 2)"."""
        name = algorithm_name(row["algorithm"], row.get("sides"))
        return with_parameters(name, self.algorithm_parameters(row))

    def algorithm_label(self, row: Row) -> str:
        """Name a row's algorithm, with its horizon if that matters, such as "Paced (n unknown)"."""
        label = self.variant_label(row)
        is_told = (row["algorithm"], row.get("sides")) in self._algorithms_told_n
        if is_told and self._horizons != {"exact"}:
            return f"{label} ({HORIZON_LABELS[row['horizon']]})"
        return label

    def short_predictor_label(self, row: Row) -> str:
        """Name a row's predictor for a table, such as "reflect (α = 0.5)"."""
        values = _parameter_values(row, self._shown_predictor_parameters)
        return with_parameters(row["predictor"], values)

    def predictor_label(self, row: Row) -> str:
        """Name a row's predictor for a sentence, such as "reflect predictor (α = 0.5)"."""
        if row["predictor"] == "own":
            return "data set's own predictor"
        values = _parameter_values(row, self._shown_predictor_parameters)
        return with_parameters(f"{row['predictor']} predictor", values)

    def contender_label(self, row: Row) -> str:
        """Name a row's algorithm, and its predictor if it has one."""
        if row.get("predictor"):
            return f"{self.algorithm_label(row)}, {self.predictor_label(row)}"
        return self.algorithm_label(row)

    def dataset_label(self, name: str) -> str:
        if self.datasets[name].is_generated:
            return f"{printable(name)} (generated)"
        return printable(name)

    def scenario_label_parts(self, row: Row) -> list[str]:
        """Name a row's data set, and then whatever else in the row tells its scenario apart.

        The row may lack some of a scenario's columns. If it has a `remark`, that is a part too.
        """
        dataset = row["dataset"]
        parts = [self.dataset_label(dataset)]
        parts += format_parameters(_parameter_values(row, self.dataset_parameters))
        if row.get("tree_alpha") is not None:
            for column, symbol in _TREE_SYMBOLS.items():
                if column in row:
                    parts.append(f"{symbol} = {format_number(row[column])}")
        elif "facility_cost" in row and dataset in self._facility_cost_labels:
            parts.append(f"f = {self._facility_cost_labels[dataset][row['facility_cost']]}")
        if "remark" in row:
            parts.append(row["remark"])
        if "protocol" in row:
            if dataset in self._datasets_with_merged_protocols:
                parts.append(BOTH_PROTOCOLS)
            else:
                parts.append(f"{row['protocol']} protocol")
        if "order" in row and self._has_other_orders_than_given:
            parts.append(f"{row['order']} order")
        return parts

    def scenario_label(self, row: Row) -> str:
        """Name a row's scenario, such as "census, f = 10, batch protocol"."""
        return ", ".join(self.scenario_label_parts(row))

    @cached_property
    def _shown_predictor_parameters(self) -> list[str]:
        """A predictor's label shows the parameters that set its error, and any that are swept."""
        shown = ["alpha", "std"]
        for column in self._predictor_parameters:
            is_swept = self.summary[column].drop_nulls().n_unique() > 1
            if is_swept or column == PARAMETER_PREFIX + "radius":
                shown.append(column)
        return shown

    @cached_property
    def _has_other_orders_than_given(self) -> bool:
        return bool((self.summary["order"] != "given").any())

    @cached_property
    def _facility_cost_labels(self) -> dict[str, dict[float, str]]:
        """The label of each facility cost, for the data sets whose facility cost is swept."""
        cost = pl.col("facility_cost")
        is_swept = cost.n_unique().over(self.dataset_columns) > 1
        rows = self.summary.filter(is_swept.any().over("dataset"))
        costs_by_dataset = rows.group_by("dataset").agg(cost.unique())
        return {dataset: _distinct_labels(costs) for dataset, costs in costs_by_dataset.iter_rows()}


def _parameter_values(row: Row, columns: list[str]) -> Row:
    """Return those of the parameters that are set in the row, under their plain names."""
    return {
        column.removeprefix(PARAMETER_PREFIX): row[column]
        for column in columns
        if row.get(column) is not None
    }


def _distinct_labels(costs: list[float]) -> dict[float, str]:
    """Write each cost to four digits, or in full if two would then look alike."""
    rounded = {cost: format_number(float(f"{cost:.4g}")) for cost in costs}
    if len(set(rounded.values())) == len(costs):
        return rounded
    return {cost: format_number(cost) for cost in costs}
