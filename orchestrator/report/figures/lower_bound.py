"""The ratio on the lower-bound instances of Section 5."""

import math

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.ratio_curves import ratio_curves
from orchestrator.report.sweep_view import ON_TREE, SweepView

# The facility cost follows from these, and an instance is one batch, so the protocols agree.
INSTANCE = ["dataset", "tree_alpha", "tree_beta", "n", "order"]
NOTE = "The construction aims at a largest error of α OPT and a total error near β OPT."
SIZES_NOTE = (
    "The instances have different sizes at different β. A panel joins the nearest, and lists them "
    "by rising β, so part of a curve's slope is due to n."
)


def against_n(results: SweepView) -> alt.TopLevelMixin | None:
    title = "The lower-bound instance: ratio against the number of demands"
    return ratio_curves(results, _rows(results), "n", "Demands n", title, INSTANCE, [NOTE])


def against_beta(results: SweepView) -> alt.TopLevelMixin | None:
    rows = _rows(results).filter(pl.col("tree_beta").n_unique().over("tree_alpha") > 1)
    if rows.is_empty():
        return None
    matched = pl.concat(_matched(part) for part in rows.partition_by("tree_alpha"))
    rows = rows.join(matched, on=["tree_alpha", "tree_beta", "n"])
    notes = [NOTE, *[SIZES_NOTE] * bool((rows["n"] != rows["size"]).any())]
    title = "The lower-bound instance: ratio against the total error"
    panels = ["dataset", "tree_alpha", "size", "remark", "order"]
    return ratio_curves(results, rows, "tree_beta", "Total error β", title, panels, notes)


def _rows(results: SweepView) -> pl.DataFrame:
    return results.summary.filter(ON_TREE, pl.col("predictor").fill_null("own") == "own")


def _matched(rows: pl.DataFrame) -> pl.DataFrame:
    """For each `size` of the β that has fewest, the nearest n of every β."""
    listed = rows.group_by("tree_beta").agg(pl.col("n").unique().sort()).sort("tree_beta")
    sizes: dict[float, list[int]] = dict(listed.iter_rows())
    matched = []
    for size in min(sizes.values(), key=len):
        nearest = {b: min(ns, key=lambda n: abs(math.log(n / size))) for b, ns in sizes.items()}
        shown = [size] if set(nearest.values()) == {size} else nearest.values()
        remark = "n = " + "; ".join(f"{n:,}" for n in shown)
        matched += [(rows["tree_alpha"][0], b, n, size, remark) for b, n in nearest.items()]
    return pl.DataFrame(matched, ["tree_alpha", "tree_beta", "n", "size", "remark"], orient="row")
