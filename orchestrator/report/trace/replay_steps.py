"""Choose the requests that a replay steps through, and work out the costs so far at each."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from orchestrator.report.trace.trace_view import TraceView

MAX_STEPS = 100_000
MAX_BATCHES = 5_000
REQUEST_KEY = ["batch", "time"]


class ReplaySteps:
    """The part of a trace that its replay holds, which is all of it unless it is very long.

    `requests` and `facilities` are rows of the view's tables, with their position there as `index`.
    `totals` has a table for the view and then for each rival, with a row for each of `requests`.
    `notes` says what was left out.
    """

    def __init__(self, view: TraceView, rivals: Sequence[TraceView]) -> None:
        self.notes: list[str] = []
        self.optima = view.optima.head(MAX_BATCHES)
        if len(view.optima) > MAX_BATCHES:
            self.notes.append(
                f"This page has the first {MAX_BATCHES:,} of the {len(view.optima):,} batches."
            )
        is_in_page = pl.col("batch") <= self.optima["batch"].max()

        requests = view.requests.with_row_index("index").with_columns(
            opened=_opened_counts(view),
            offline_so_far=pl.col("offline_cost").cum_sum().over("batch"),
        )
        self.requests = self._choose_requests(requests.filter(is_in_page))
        facilities = view.facilities.with_row_index("index")
        self.facilities = self._choose_facilities(facilities.filter(is_in_page))
        self.totals = [
            self.requests.select(REQUEST_KEY).join(
                _running_totals(trace), on=REQUEST_KEY, how="left", maintain_order="left"
            )
            for trace in [view, *rivals]
        ]

    def _choose_requests(self, requests: pl.DataFrame) -> pl.DataFrame:
        """Keep each batch's last request, the openings if they are few, and others at random."""
        if len(requests) <= MAX_STEPS:
            return requests
        is_needed = requests["batch"].is_last_distinct()
        is_opening = requests["opened"] > 0
        if is_opening.sum() <= MAX_STEPS / 2:
            is_needed |= is_opening
            which = "all that open a facility, and others at random"
        else:
            which = "chosen at random"
        self.notes.append(
            f"This page shows {MAX_STEPS:,} of the {len(requests):,} requests: {which}. "
            "The costs so far and the counts of facilities include every request."
        )
        ranks = np.random.default_rng(0).random(len(requests))
        ranks[is_needed.to_numpy()] = -1
        return requests[np.sort(np.argsort(ranks)[:MAX_STEPS])]

    def _choose_facilities(self, facilities: pl.DataFrame) -> pl.DataFrame:
        """Keep the existing facilities, and those that a chosen request opens or is served by."""
        existing = facilities.filter(pl.col("time") < 0)
        opened = facilities.join(self.requests, on=REQUEST_KEY, how="semi")
        serving = facilities.join(self.requests, on=["batch", "facility"], how="semi")
        chosen = pl.concat([existing, opened, serving]).unique("index").sort("index")
        if len(chosen) < len(facilities):
            self.notes.append(
                f"It shows the {len(chosen):,} of the {len(facilities):,} facilities that those "
                "requests open or use."
            )
        return chosen


def existing_counts(trace: TraceView) -> dict[int, int]:
    """Count the existing facilities of each batch that has any."""
    return dict(trace.facilities.filter(pl.col("time") < 0).group_by("batch").len().iter_rows())


def _opened_counts(trace: TraceView) -> pl.Series:
    """Count the facilities that each request opens. A cost cannot tell, since it may be 0."""
    counts = trace.facilities.group_by(REQUEST_KEY).len()
    requests = trace.requests.select(REQUEST_KEY)
    joined = requests.join(counts, on=REQUEST_KEY, how="left", maintain_order="left")
    return joined["len"].fill_null(0)


def _running_totals(trace: TraceView) -> pl.DataFrame:
    """Add up the openings and the two costs within each batch."""
    return trace.requests.with_columns(opened=_opened_counts(trace)).select(
        *REQUEST_KEY, pl.col("opened", "opening_cost", "assignment_cost").cum_sum().over("batch")
    )
