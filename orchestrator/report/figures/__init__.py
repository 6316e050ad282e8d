"""The figures. A new one is a file and a line here."""

from collections.abc import Callable, Iterator
from functools import partial

import altair as alt
from altair.utils.schemapi import debug_mode

from orchestrator.report.chart_parts.panels import MOST_OF_A_KIND
from orchestrator.report.figures import lower_bound
from orchestrator.report.figures.algorithms import all_algorithms
from orchestrator.report.figures.comparison import comparison
from orchestrator.report.figures.error_bound import error_bound
from orchestrator.report.figures.facility_cost import against_facility_cost
from orchestrator.report.figures.facility_map import facility_map
from orchestrator.report.figures.leaderboard import leaderboard
from orchestrator.report.figures.parameter import against_parameter
from orchestrator.report.figures.phases import phases
from orchestrator.report.figures.predictors import against_alpha
from orchestrator.report.figures.tree import tree
from orchestrator.report.sweep_view import SweepView

Figure = Callable[[SweepView], alt.TopLevelMixin | None]
"""It returns None for a sweep that lacks what it shows."""


def _numbered(name: str, draw: Callable[..., alt.TopLevelMixin | None]) -> dict[str, Figure]:
    names = [name, *(f"{name}-{place + 1}" for place in range(1, MOST_OF_A_KIND))]
    return {name: partial(draw, place=place) for place, name in enumerate(names)}


FIGURES: dict[str, Figure] = {
    "leaderboard": leaderboard,
    "fig1": phases,
    "fig2": tree,
    "fig3": partial(against_alpha, predictor="alpha"),
    "fig4a": partial(against_alpha, predictor="gaussian"),
    "fig4b": partial(against_alpha, predictor="reflect"),
    "algorithms": all_algorithms,
    "comparison": comparison,
    "error-bound": error_bound,
    "lower-bound-n": lower_bound.against_n,
    "lower-bound-beta": lower_bound.against_beta,
    "facility-cost": against_facility_cost,
    **_numbered("parameter", against_parameter),
    **_numbered("map", facility_map),
}


def charts(results: SweepView) -> Iterator[tuple[str, alt.TopLevelMixin]]:
    """Every figure that the sweep's axes allow, with its name."""
    for name, draw in FIGURES.items():
        with debug_mode(False):  # Checking each part against the schema takes longer than drawing.
            chart = draw(results)
        if chart is not None:
            yield name, chart
