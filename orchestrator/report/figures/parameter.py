"""Draw the ratio against a parameter that the paper does not have, such as a plugin's."""

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.ratio_curves import ratio_curves
from orchestrator.report.chart_parts.size_limits import keep_middle_alpha, missing_figures_notes
from orchestrator.report.sweep_tables import PARAMETER_PREFIX
from orchestrator.report.sweep_view import HAS_NO_PREDICTOR, SweepView


def draw_against_parameter(view: SweepView, index: int) -> alt.TopLevelMixin | None:
    """Draw the parameter at this index among the numeric parameters that are swept."""
    columns = [column for column in view.parameters if _is_swept_number(view.summary[column])]
    if index >= len(columns):
        return None
    names = [column.removeprefix(PARAMETER_PREFIX) for column in columns]
    column = columns[index]
    name = names[index]

    notes = missing_figures_notes(names, index, noun="swept parameters")
    rows = keep_middle_alpha(view.summary.filter(pl.col(column).is_finite()), notes)
    if name == "radius" and set(rows["predictor"]) == {"ring"}:
        x_title = "Prediction error, in units of f"
    else:
        x_title = f"Parameter {name}"
    return ratio_curves(
        view,
        rows,
        x_column=column,
        x_title=x_title,
        title=f"The ratio against the parameter {name}",
        panel_columns=_panel_columns(view, rows, column),
        notes=notes,
        is_baseline=HAS_NO_PREDICTOR & pl.col(column).is_null(),
    )


def _is_swept_number(values: pl.Series) -> bool:
    return values.dtype.is_numeric() and values.filter(values.is_finite()).n_unique() > 1


def _panel_columns(view: SweepView, rows: pl.DataFrame, x_column: str) -> list[str]:
    """Return the scenario's columns, without those that change along with `x_column`."""
    if x_column not in view.dataset_parameters:
        return view.scenario_columns
    # A generated data set's size follows from its parameters, and so may its facility cost.
    dependent_columns = ["n"]
    cost_count = pl.col("facility_cost").n_unique().over(view.dataset_columns)
    is_cost_swept = rows.select(cost_count.max()).item() > 1
    if not is_cost_swept:
        dependent_columns.append("facility_cost")
    return [column for column in view.scenario_columns if column not in dependent_columns]
