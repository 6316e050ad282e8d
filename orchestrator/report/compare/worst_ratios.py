"""Choose the worst ratio found for each contender, all at one number of requests."""

from collections import defaultdict
from typing import NamedTuple

import polars as pl

from orchestrator.report.sweep_view import SweepView
from orchestrator.report.worst_found import Search

WORST_TYPES = {
    "worst_found": pl.Float64,
    "worst_found_low": pl.Float64,
    "worst_found_high": pl.Float64,
    "worst_requests": pl.Int64,
}


class WorstRatios(NamedTuple):
    requests: int
    searches: dict[int, Search]
    """The search with the highest ratio for each contender that has one, by its index."""

    def as_frame(self) -> pl.DataFrame:
        rows = [
            (index, search.ratio, search.ratio_low, search.ratio_high, search.requests)
            for index, search in self.searches.items()
        ]
        return pl.DataFrame(rows, {"contender_index": pl.UInt32} | WORST_TYPES, orient="row")

    def note(self) -> str:
        return (
            f"Worst found is the highest ratio that a search found at n = {self.requests:,}, with "
            "any predictions in any order. It bounds the competitive ratio only from below. The "
            "search tells n exactly, and a blank is a contender that was not searched."
        )


def choose_worst_ratios(view: SweepView, contenders: pl.DataFrame) -> WorstRatios | None:
    """Take the number of requests at which most algorithms were searched, and of those the largest.

    The result is None if the view has no searches.
    """
    if not view.searches:
        return None
    by_size: dict[int, dict[int, Search]] = {search.requests: {} for search in view.searches}
    searches_of = defaultdict(list)
    for search in sorted(view.searches, key=lambda search: search.ratio):
        searches_of[search.algorithm].append(search)

    # A rule that is told less decides otherwise, so a search says nothing of it.
    told_all = contenders.filter(pl.col("horizon").fill_null("exact") == "exact")
    for row in told_all.iter_rows(named=True):
        for search in searches_of[row["algorithm"]]:
            if search.is_of(row["sides"], view.algorithm_parameters(row)):
                by_size[search.requests][row["contender_index"]] = search

    def variant_count(requests: int) -> int:
        return len({search.variant for search in by_size[requests].values()})

    requests = max(by_size, key=lambda requests: (variant_count(requests), requests))
    return WorstRatios(requests, by_size[requests])


def format_worst(ratio: float) -> str:
    return f"{ratio:.2f}" if ratio < 100 else f"{ratio:,.0f}"
