"""List the figures. To add one, write a file in this package and a line in `FIGURES`."""

from collections.abc import Callable, Iterator
from functools import partial

import altair as alt
from altair.utils.schemapi import debug_mode

from orchestrator.report.chart_parts.size_limits import MAX_FIGURES_OF_A_KIND
from orchestrator.report.figures.algorithms import draw_all_algorithms
from orchestrator.report.figures.batches import draw_by_batch
from orchestrator.report.figures.comparison import draw_comparison
from orchestrator.report.figures.error_bound import draw_error_bound
from orchestrator.report.figures.facility_cost import draw_against_facility_cost
from orchestrator.report.figures.facility_map import draw_facility_map
from orchestrator.report.figures.leaderboard import draw_leaderboard
from orchestrator.report.figures.lower_bound import draw_against_beta, draw_against_n
from orchestrator.report.figures.parameter import draw_against_parameter
from orchestrator.report.figures.phases import draw_phases
from orchestrator.report.figures.predictors import draw_against_alpha
from orchestrator.report.figures.tree import draw_tree
from orchestrator.report.sweep_view import SweepView

DrawFigure = Callable[[SweepView], alt.TopLevelMixin | None]
"""A function that draws one figure, or returns None if the sweep lacks what the figure shows."""


def _numbered(name: str, draw: Callable[..., alt.TopLevelMixin | None]) -> dict[str, DrawFigure]:
    """List the figures `name`, `name-2`, `name-3` and so on. `draw` takes an `index` from 0."""
    figures: dict[str, DrawFigure] = {name: partial(draw, index=0)}
    for index in range(1, MAX_FIGURES_OF_A_KIND):
        figures[f"{name}-{index + 1}"] = partial(draw, index=index)
    return figures


FIGURES: dict[str, DrawFigure] = {
    "leaderboard": draw_leaderboard,
    "fig1": draw_phases,
    "fig2": draw_tree,
    "fig3": partial(draw_against_alpha, predictor="alpha"),
    "fig4a": partial(draw_against_alpha, predictor="gaussian"),
    "fig4b": partial(draw_against_alpha, predictor="reflect"),
    "algorithms": draw_all_algorithms,
    "comparison": draw_comparison,
    "batches": partial(draw_by_batch, by_date=False),
    "batches-by-date": partial(draw_by_batch, by_date=True),
    "error-bound": draw_error_bound,
    "lower-bound-n": draw_against_n,
    "lower-bound-beta": draw_against_beta,
    "facility-cost": draw_against_facility_cost,
    **_numbered("parameter", draw_against_parameter),
    **_numbered("map", draw_facility_map),
}


def charts(view: SweepView) -> Iterator[tuple[str, alt.TopLevelMixin]]:
    """Yield the name and chart of every figure that this sweep has the results for."""
    for name, draw in FIGURES.items():
        with debug_mode(False):  # Checking each part against the schema takes longer than drawing.
            chart = draw(view)
        if chart is not None:
            yield name, chart
