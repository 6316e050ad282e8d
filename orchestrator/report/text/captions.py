"""The sentences that must go with a result: what its ratio divides by, and what is in doubt."""

from collections.abc import Iterable

import polars as pl

from orchestrator.report.sweep_view import ON_TREE, Row, SweepView
from orchestrator.report.text.formatting import algorithm_name, listed, printable

_BOUND = "The ratio is cost over a certified lower bound on the offline optimum"


def denominator(results: SweepView, rows: pl.DataFrame) -> str:
    """For the settings of `rows`."""
    names = sorted(rows.filter(~ON_TREE)["dataset"].unique())
    if not names:
        return "On the tree, the ratio is cost over the exact optimum with facilities at vertices."
    if not (free := [name for name in names if not results.datasets[name].has_sites]):
        return f"{_BOUND} with facilities at the instance's sites."
    said = f"{_BOUND} with facilities at demand points. Online algorithms may open anywhere"
    if free != names:
        said = (
            f"{_BOUND} with facilities at the instance's sites, or at demand points if it has no "
            "sites. In that case online algorithms may open anywhere"
        )
    share, dataset = _least_share(results, free)
    if share >= 0.995:
        return f"{said}, where the optimum can be lower."
    return f"{said}, and such solutions cost as little as {share:.2f} of the bound ({dataset})."


def contender_labels(results: SweepView, rows: list[Row], notes: list[str]) -> list[str]:
    """If they have one predictor between them, it goes into `notes` and not into each label."""
    predictors = {results.predictor_label(row) for row in rows if row["predictor"]}
    if len(predictors) != 1:
        guides = [f", {results.predictor_name(row)}" if row["predictor"] else "" for row in rows]
        return [results.algorithm_label(r) + guide for r, guide in zip(rows, guides, strict=True)]
    unguided = [
        printable(algorithm_name(r["algorithm"], r["sides"])) for r in rows if not r["predictor"]
    ]
    others = f", and are not used by {listed(dict.fromkeys(unguided))}" if unguided else ""
    notes.append(f"Predictions come from the {predictors.pop()}{others}.")
    return [results.algorithm_label(row) for row in rows]


def warnings(results: SweepView, datasets: Iterable[str]) -> list[str]:
    """What must be said beside any result from these data sets."""
    doubts = [
        printable(f"Data set {doubt}") for doubt in results.reader.data_warnings(set(datasets))
    ]
    return [partial, *doubts] if (partial := results.reader.partial) else doubts


def not_uniform(results: SweepView, rows: pl.DataFrame, of: str) -> list[str]:
    """Why some of `rows` are not held to the paper's theorems, if any are not."""
    if not (names := sorted(rows.filter(~results.is_uniform)["dataset"].unique())):
        return []
    who = listed(map(printable, names)) + (" is" if len(names) == 1 else " are")
    return [
        f"{who} left out of {of}: the paper's theorems assume one opening cost, unit "
        "weights, and a metric space in which every demand is a site."
    ]


def _least_share(results: SweepView, names: list[str]) -> tuple[float, str]:
    """The least `anywhere_cost` over `lower_bound` among these data sets' settings."""
    if not results.reader.has("optima") or "anywhere_cost" not in results.reader.table("optima"):
        return 1.0, ""
    batch, optima = pl.col("batch"), results.table("optima", own=["batch", "anywhere_cost"])
    served = pl.col("dataset").replace_strict({n: results.datasets[n].batches for n in names})
    keys = [key for key in results.setting if key in optima and key != "n"]
    shares = (
        optima.filter(pl.col("dataset").is_in(names))
        .filter(batch.is_null() | (batch > batch.max().over(keys) - served))
        .drop_nulls("anywhere_cost")
        .group_by(*keys, "seed", batch.is_null())
        .agg(share=pl.sum("anywhere_cost") / pl.sum("lower_bound"))
        .filter(pl.col("share").is_finite())
    )
    share, dataset = min(shares.select("share", "dataset").rows(), default=(1.0, ""))
    return share, printable(dataset)
