"""Fill in the templates of `replay.html`, a single file that needs no network."""

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl
from jinja2 import Environment, PackageLoader, StrictUndefined

from algorithms.arrays import Floats
from orchestrator.report.text.names_and_numbers import printable
from orchestrator.report.trace.replay_projection import Projection, Role, choose_projection
from orchestrator.report.trace.replay_steps import ReplaySteps, existing_counts
from orchestrator.report.trace.trace_series import (
    BOUND_LINE,
    OFFLINE_LINE,
    trace_lines,
    trace_subject,
    trace_warnings,
)
from orchestrator.report.trace.trace_view import TraceCoordinates, TraceView

MAX_EDGES = 250_000
MAX_CENTERS = 100_000

Json = dict[str, Any]


def replay_html(view: TraceView, rivals: Sequence[TraceView]) -> str:
    """Return a page that replays `view`, and shows the costs of `rivals` beside its own."""
    traces = [view, *rivals]
    steps = ReplaySteps(view, rivals)
    notices = trace_warnings(traces) + steps.notes
    replay: Json = {
        "lines": [line._asdict() for line in trace_lines(traces)],
        "offlineLine": OFFLINE_LINE._asdict(),
        "boundLine": BOUND_LINE._asdict(),
        "batches": _batches(traces, steps),
        "steps": _step_columns(steps),
        "facilities": _pack_columns(steps.facilities.select("time", number="facility")),
        "map": None,
    }
    projection = None
    if view.coordinates is not None:
        projection = choose_projection(view.coordinates)
        replay["map"] = _map(view.coordinates, projection, steps, notices)

    template = _jinja_environment().get_template("replay.html")
    return template.render(
        contender=printable(view.contender),
        subject=trace_subject([view]),
        request_count=len(view.requests),
        batch_count=len(view.optima),
        notices=notices,
        projection=projection,
        replay=replay,
    )


def _jinja_environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["thousands"] = "{:,}".format
    return environment


def _batches(traces: list[TraceView], steps: ReplaySteps) -> list[Json]:
    """Describe each batch, with the ranges of its steps and facilities in the page's columns."""
    existing = [existing_counts(trace) for trace in traces]
    numbers = steps.optima["batch"].to_numpy()
    step_ranges = _row_ranges(steps.requests, numbers)
    facility_ranges = _row_ranges(steps.facilities, numbers)
    return [
        {
            "number": optimum["batch"],
            "lowerBound": optimum["lower_bound"],
            "existing": [counts.get(optimum["batch"], 0) for counts in existing],
            "stepRange": step_ranges[index],
            "facilityRange": facility_ranges[index],
        }
        for index, optimum in enumerate(steps.optima.iter_rows(named=True))
    ]


def _row_ranges(table: pl.DataFrame, batch_numbers: np.ndarray) -> list[list[int]]:
    batches = table["batch"].to_numpy()
    starts = np.searchsorted(batches, batch_numbers, side="left")
    ends = np.searchsorted(batches, batch_numbers, side="right")
    return np.column_stack([starts, ends]).tolist()


def _step_columns(steps: ReplaySteps) -> Json:
    requests = steps.requests.select(
        "time",
        "facility",
        "distance",
        "opened",
        opening="opening_cost",
        assignment="assignment_cost",
        offline="offline_cost",
        offlineSoFar="offline_so_far",
    )
    totals = [
        _pack_columns(table.select("opened", opening="opening_cost", assignment="assignment_cost"))
        for table in steps.totals
    ]
    return _pack_columns(requests) | {"totals": totals}


def _map(
    coordinates: TraceCoordinates, projection: Projection, steps: ReplaySteps, notices: list[str]
) -> Json:
    """Place everything on the map. If a part is too large to draw, `notices` says so."""

    def points(locations: Floats, role: Role) -> Json:
        x, y = projection.place(locations, role).T
        return {"x": _pack(x), "y": _pack(y)}

    requests = steps.requests["index"].to_numpy()
    facilities = steps.facilities["index"].to_numpy()
    predictions = None
    if coordinates.predictions is not None:
        predictions = points(coordinates.predictions[requests], "prediction")

    centers = coordinates.centers[: len(steps.optima)]
    center_count = sum(map(len, centers))
    if center_count > MAX_CENTERS:
        share = MAX_CENTERS / center_count
        centers = [_random_rows(batch, max(int(share * len(batch)), 1)) for batch in centers]
        notices.append(
            f"A random {sum(map(len, centers)):,} of the {center_count:,} centers are drawn."
        )

    edges = None
    if coordinates.edges is not None:
        drawn = _random_rows(coordinates.edges, MAX_EDGES)
        if len(drawn) < len(coordinates.edges):
            notices.append(
                f"A random {len(drawn):,} of the {len(coordinates.edges):,} edges are drawn."
            )
        starts, ends = np.hsplit(drawn, 2)
        edges = {"starts": points(starts, "demand"), "ends": points(ends, "demand")}

    return {
        "kind": projection.kind,
        "xTitle": projection.x_title,
        "yTitle": projection.y_title,
        "xUnit": projection.x_unit,
        "names": [printable(name) for name in coordinates.names[:2]],
        "demands": points(coordinates.demands[requests], "demand"),
        "predictions": predictions,
        "facilities": points(coordinates.facilities[facilities], "facility"),
        "centers": [points(batch, "center") for batch in centers],
        "edges": edges,
    }


def _random_rows(rows: Floats, limit: int) -> Floats:
    """Keep at most `limit` rows, in their order, and the same ones each time."""
    if len(rows) <= limit:
        return rows
    return rows[np.sort(np.random.default_rng(0).choice(len(rows), limit, replace=False))]


def _pack_columns(table: pl.DataFrame) -> Json:
    return {column.name: _pack(column.cast(pl.Float64).to_numpy()) for column in table}


def _pack(numbers: Floats) -> Json:
    """Encode numbers for data.js. Base64 is exact, and shorter than their digits."""
    return {"float64": base64.b64encode(numbers.astype("<f8").tobytes()).decode()}
