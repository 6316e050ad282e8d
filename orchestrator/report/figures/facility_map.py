"""Draw where each algorithm opened its facilities, for a data set of two dimensions."""

from typing import Any

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.maps import EXISTING_MARKER, Y_AXIS_WIDTH, MapLayout
from orchestrator.report.chart_parts.palette import (
    BLACK,
    DARK_GREY,
    DOT,
    GREY,
    HOLLOW_SQUARE,
    SizedMarker,
    algorithm_colours,
)
from orchestrator.report.chart_parts.panels import panel_chart, panel_heading
from orchestrator.report.chart_parts.series import algorithm_order
from orchestrator.report.chart_parts.size_limits import keep_random_sample, missing_figures_notes
from orchestrator.report.chart_parts.style import PANEL_SPACING, finish_chart
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.captions import result_warnings

MAX_POINTS_PER_ROLE = 500
PANEL_SIZE = 250
ROLE_LABELS = {
    "demand": "Demand",
    "site": "Site",
    "center": "Reference center",
    "facility": "Opened facility",
    "existing": "Existing facility",
}
ROLE_PLURALS = {
    "demand": "demands",
    "site": "sites",
    "center": "centers",
    "facility": "facilities",
    "existing": "existing facilities",
}
THIN_PLUS = "M-1,-.2H-.2V-1H.2V-.2H1V.2H.2V1H-.2V.2H-1Z"
MARKERS = {
    "Demand": SizedMarker(GREY, DOT, size=5),
    "Site": SizedMarker(DARK_GREY, HOLLOW_SQUARE, size=24),
    "Reference center": SizedMarker(BLACK, THIN_PLUS, size=90),
    "Opened facility": SizedMarker(DARK_GREY, "circle", size=34),
    "Existing facility": EXISTING_MARKER,
}


def draw_facility_map(view: SweepView, index: int) -> alt.TopLevelMixin | None:
    """Draw the data set at this index among those that have maps, with a panel for each run."""
    maps = view.table("maps", not_parameters=["role", "x", "y"])
    datasets = sorted(maps["dataset"].unique())
    if index >= len(datasets):
        return None
    dataset = datasets[index]
    rows = maps.filter(pl.col("dataset") == dataset)
    columns = [column for column in view.cell_columns if column in rows.columns]
    traces = rows.sort(algorithm_order(), *columns, maintain_order=True).partition_by(columns)

    colours = algorithm_colours(pl.concat([view.summary["algorithm"], rows["algorithm"]]))
    panels = [_panel_points(view, trace, i, colours) for i, trace in enumerate(traces)]
    points = pl.concat(panels).with_columns(pl.col("role").replace(ROLE_LABELS))
    entry = next(entry for entry in view.reader.manifest["datasets"] if entry["name"] == dataset)
    layout = MapLayout(points, entry["columns"], entry["metric"], size=PANEL_SIZE)
    per_row = 2 if len(traces) == 4 else min(len(traces), 3)
    chart = panel_chart(
        _layers(layout), layout.points, per_row=per_row, width=layout.width, height=layout.height
    )

    notes = [
        *_notes_on_run(view, rows),
        *_omission_notes(view, traces),
        *result_warnings(view, [dataset]),
        *missing_figures_notes(datasets, index, noun="data sets"),
    ]
    return finish_chart(
        chart,
        title=f"Demands, centers and opened facilities: {view.dataset_label(dataset)}",
        notes=notes,
        width=per_row * (layout.width + PANEL_SPACING) + Y_AXIS_WIDTH,
    )


def _panel_points(
    view: SweepView, trace: pl.DataFrame, panel_index: int, colours: dict[str, str]
) -> pl.DataFrame:
    """Select the points of one run's panel. Only its facilities have the algorithm's colour."""
    cell = trace.row(0, named=True)
    facility_count = len(trace.filter(role="facility"))
    heading = panel_heading(panel_index, view.algorithm_label(cell), f"{facility_count:,} opened")
    samples = []
    for role in ("demand", "site", "existing", "facility", "center"):
        sample = keep_random_sample(trace.filter(role=role), MAX_POINTS_PER_ROLE)
        colour = colours[cell["algorithm"]] if role == "facility" else None
        samples.append(
            sample.select("role", "x", "y", colour=pl.lit(colour, pl.String), panel=pl.lit(heading))
        )
    return pl.concat(samples)


def _layers(layout: MapLayout) -> list[Any]:
    markers = dict(MARKERS)
    for label in ("Site", "Existing facility"):
        if label not in layout.points["role"]:
            del markers[label]
    base = layout.chart(markers)

    background = base.transform_filter(
        alt.FieldOneOfPredicate(field="role", oneOf=["Demand", "Site", "Existing facility"])
    )
    facilities = (
        base.transform_filter(alt.datum.role == ROLE_LABELS["facility"])
        .mark_point(filled=True, opacity=1)
        .encode(color=alt.Color("colour:N", scale=None))
    )
    centers = base.transform_filter(alt.datum.role == ROLE_LABELS["center"])
    return [background, facilities, centers]


def _notes_on_run(view: SweepView, rows: pl.DataFrame) -> list[str]:
    """Say which scenario, seed and predictor the panels show."""
    first_row = rows.row(0, named=True)
    details = ", ".join(view.scenario_label_parts(first_row)[1:])  # The title names the data set.
    note = f"One run: {details}, seed {first_row['seed']}"
    if first_row["protocol"] == "batch" and view.datasets[first_row["dataset"]].batches > 1:
        note += ", first batch"
    notes = [f"{note}."]

    with_predictor = rows.drop_nulls("predictor")
    if not with_predictor.is_empty():
        predictor = view.predictor_label(with_predictor.row(0, named=True))
        notes.append(f"Predictions come from the {predictor}.")
    return notes


def _omission_notes(view: SweepView, traces: list[pl.DataFrame]) -> list[str]:
    notes = []
    for role, plural in sorted(ROLE_PLURALS.items()):
        most_points = max(len(trace.filter(role=role)) for trace in traces)
        if most_points > MAX_POINTS_PER_ROLE:
            notes.append(f"A random {MAX_POINTS_PER_ROLE} of the {plural} are drawn.")
    variant_columns = [column for column in view.algorithm_columns if column != "horizon"]
    algorithm_count = view.summary.n_unique(variant_columns)
    if len(traces) < algorithm_count:
        notes.append(f"Only {len(traces)} of the {algorithm_count} algorithms are drawn.")
    return notes
