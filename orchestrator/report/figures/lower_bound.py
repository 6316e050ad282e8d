"""Draw the ratio on the lower-bound instances of Section 5."""

import math

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.ratio_curves import ratio_curves
from orchestrator.report.sweep_view import ON_TREE, SweepView

# The facility cost follows from these, and an instance is one batch, so the protocols agree.
INSTANCE_COLUMNS = ["dataset", "tree_alpha", "tree_beta", "n", "order"]
NOTE = "The construction aims at a largest error of α OPT and a total error near β OPT."
SIZES_NOTE = (
    "The instances have different sizes at different β. A panel joins the nearest, and lists them "
    "by rising β, so part of a curve's slope is due to n."
)


def draw_against_n(view: SweepView) -> alt.TopLevelMixin | None:
    return ratio_curves(
        view,
        _tree_rows(view),
        x_column="n",
        x_title="Demands n",
        title="The lower-bound instance: ratio against the number of demands",
        panel_columns=INSTANCE_COLUMNS,
        notes=[NOTE],
    )


def draw_against_beta(view: SweepView) -> alt.TopLevelMixin | None:
    rows = _tree_rows(view).filter(pl.col("tree_beta").n_unique().over("tree_alpha") > 1)
    if rows.is_empty():
        return None
    matches = pl.concat(_match_sizes(same_alpha) for same_alpha in rows.partition_by("tree_alpha"))
    rows = rows.join(matches, on=["tree_alpha", "tree_beta", "n"])
    notes = [NOTE]
    if (rows["n"] != rows["target_n"]).any():
        notes.append(SIZES_NOTE)
    return ratio_curves(
        view,
        rows,
        x_column="tree_beta",
        x_title="Total error β",
        title="The lower-bound instance: ratio against the total error",
        panel_columns=["dataset", "tree_alpha", "target_n", "remark", "order"],
        notes=notes,
    )


def _tree_rows(view: SweepView) -> pl.DataFrame:
    """Return the summary's rows on the tree that use its predictions, or none."""
    return view.summary.filter(ON_TREE, pl.col("predictor").fill_null("own") == "own")


def _match_sizes(rows: pl.DataFrame) -> pl.DataFrame:
    """Choose the instances that share a panel, among rows with the same `tree_alpha`.

    The beta with the fewest sizes sets each panel's `target_n`, and every beta contributes its
    instance of the nearest size. `remark` lists those sizes for the panel's heading.
    """
    grouped = rows.group_by("tree_beta").agg(pl.col("n").unique().sort()).sort("tree_beta")
    sizes_by_beta: dict[float, list[int]] = dict(grouped.iter_rows())
    matches = []
    for target_n in min(sizes_by_beta.values(), key=len):
        nearest = {beta: _nearest_size(sizes, target_n) for beta, sizes in sizes_by_beta.items()}
        if set(nearest.values()) == {target_n}:
            remark = f"n = {target_n:,}"
        else:
            remark = "n = " + "; ".join(f"{n:,}" for n in nearest.values())
        for beta, n in nearest.items():
            matches.append(
                {
                    "tree_alpha": rows["tree_alpha"][0],
                    "tree_beta": beta,
                    "n": n,
                    "target_n": target_n,
                    "remark": remark,
                }
            )
    return pl.DataFrame(matches)


def _nearest_size(sizes: list[int], target: int) -> int:
    return min(sizes, key=lambda size: abs(math.log(size / target)))
