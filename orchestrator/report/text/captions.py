"""Write the sentences that must go with a result, such as what its ratio divides by."""

from collections import defaultdict
from collections.abc import Iterable

import polars as pl

from orchestrator.report.sweep_tables import Row
from orchestrator.report.sweep_view import ON_TREE, SweepView
from orchestrator.report.text.names_and_numbers import algorithm_name, join_with_and, printable

_RATIO_DEFINITION = "The ratio is cost over a certified lower bound on the offline optimum"


def denominator_note(view: SweepView, rows: pl.DataFrame) -> str:
    """Say what the ratio divides by in the scenarios of `rows`."""
    datasets = sorted(rows.filter(~ON_TREE)["dataset"].unique())
    if not datasets:
        return "On the tree, the ratio is cost over the exact optimum with facilities at vertices."
    without_sites = [name for name in datasets if not view.datasets[name].has_sites]
    if not without_sites:
        return f"{_RATIO_DEFINITION} with facilities at the instance's sites."

    if without_sites == datasets:
        where = "at demand points. Online algorithms may open anywhere"
    else:
        where = (
            "at the instance's sites, or at demand points if it has no sites. In that case online "
            "algorithms may open anywhere"
        )
    note = f"{_RATIO_DEFINITION} with facilities {where}"
    share, dataset = _smallest_share_of_bound(view, without_sites)
    if share >= 0.995:
        return f"{note}, where the optimum can be lower."
    return f"{note}, and such solutions cost as little as {share:.2f} of the bound ({dataset})."


def contender_labels(
    view: SweepView, rows: list[Row], notes: list[str], *, with_horizon: bool = True
) -> list[str]:
    """Label the algorithm and predictor of each row.

    If the rows have only one predictor between them, the labels leave it out, and a sentence that
    names it is added to `notes`.
    """
    algorithm_label = view.algorithm_label if with_horizon else view.variant_label
    predictors = {view.predictor_label(row) for row in rows if row["predictor"]}
    if len(predictors) != 1:
        return [algorithm_label(row) + _predictor_suffix(view, row) for row in rows]

    note = f"Predictions come from the {predictors.pop()}"
    without_predictor = [
        printable(algorithm_name(row["algorithm"], row["sides"]))
        for row in rows
        if not row["predictor"]
    ]
    if without_predictor:
        note += f", and are not used by {join_with_and(dict.fromkeys(without_predictor))}"
    notes.append(f"{note}.")
    return [algorithm_label(row) for row in rows]


def result_warnings(view: SweepView, datasets: Iterable[str]) -> list[str]:
    """Return the warnings that must stand beside any result from these data sets."""
    warnings = []
    if view.reader.partial:
        warnings.append(view.reader.partial)
    names_by_caveat = defaultdict(list)
    for name, caveat in view.reader.data_caveats(set(datasets)):
        names_by_caveat[caveat].append(name)
    for caveat, names in names_by_caveat.items():
        subject = f"Data set {names[0]}" if len(names) == 1 else f"Each of {join_with_and(names)}"
        warnings.append(printable(f"{subject}: {caveat}."))
    return warnings


def non_uniform_notes(view: SweepView, rows: pl.DataFrame, left_out_of: str) -> list[str]:
    """Say which data sets of `rows` the paper's theorems do not cover, if there are any."""
    datasets = sorted(rows.filter(~view.is_uniform)["dataset"].unique())
    if not datasets:
        return []
    names = join_with_and(map(printable, datasets))
    verb = "is" if len(datasets) == 1 else "are"
    return [
        f"{names} {verb} left out of {left_out_of}: the paper's theorems assume one opening cost, "
        "unit weights, and a metric space in which every demand is a site."
    ]


def _predictor_suffix(view: SweepView, row: Row) -> str:
    return f", {view.short_predictor_label(row)}" if row["predictor"] else ""


def _smallest_share_of_bound(view: SweepView, datasets: list[str]) -> tuple[float, str]:
    """Return the least `anywhere_cost` over `lower_bound` in any scenario, and its data set."""
    if not view.reader.has("optima") or "anywhere_cost" not in view.reader.table("optima"):
        return 1.0, ""
    optima = view.table("optima", not_parameters=["batch", "anywhere_cost"])
    # In `optima`, n is the size of a batch, so it does not identify a scenario.
    scenario = [column for column in view.scenario_columns if column in optima and column != "n"]

    # The last batches are served, and those before them are history. A whole stream has no batch.
    batch = pl.col("batch")
    batch_counts = {name: view.datasets[name].batches for name in datasets}
    served_count = pl.col("dataset").replace_strict(batch_counts)
    is_served = batch > batch.max().over(scenario) - served_count
    is_stream = batch.is_null()

    shares = (
        optima.filter(pl.col("dataset").is_in(datasets))
        .filter(is_stream | is_served)
        .drop_nulls("anywhere_cost")
        .group_by(*scenario, "seed", is_stream)
        .agg(share=pl.sum("anywhere_cost") / pl.sum("lower_bound"))
        .filter(pl.col("share").is_finite())
    )
    share, dataset = min(shares.select("share", "dataset").rows(), default=(1.0, ""))
    return share, printable(dataset)
