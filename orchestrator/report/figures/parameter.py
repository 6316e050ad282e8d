"""The ratio against a parameter that the paper does not have, such as a plugin's."""

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.panels import beyond_the_last, middle_alpha
from orchestrator.report.chart_parts.ratio_curves import ratio_curves
from orchestrator.report.sweep_view import IS_UNGUIDED, PARAMETER, SweepView


def against_parameter(results: SweepView, place: int) -> alt.TopLevelMixin | None:
    """For the numeric parameter at this place among those that are swept."""
    swept = [
        column.name
        for column in map(results.summary.get_column, results.parameters)
        if column.dtype.is_numeric() and column.filter(column.is_finite()).n_unique() > 1
    ]
    if place >= len(swept):
        return None
    x, names = swept[place], [key.removeprefix(PARAMETER) for key in swept]
    notes = beyond_the_last(names, place, "swept parameters")
    rows = middle_alpha(results.summary.filter(pl.col(x).is_finite()), notes)
    title = f"The ratio against the parameter {names[place]}"
    is_ring = names[place] == "radius" and set(rows["predictor"]) == {"ring"}
    x_title = "Prediction error, in units of f" if is_ring else f"Parameter {names[place]}"
    panels = results.setting
    if x in results.of_datasets:
        # A generated data set's size follows from its parameters, and so may its facility cost.
        has_costs = rows.select(
            pl.col("facility_cost").n_unique().over(results.source).max()
        ).item()
        panels = [key for key in panels if key != "n" and (key != "facility_cost" or has_costs > 1)]
    level = IS_UNGUIDED & pl.col(x).is_null()
    return ratio_curves(results, rows, x, x_title, title, panels, notes, level)
