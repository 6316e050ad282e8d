"""Say which contenders of a leaderboard are told n, and which data they were tuned on."""

from collections import defaultdict
from collections.abc import Iterable

import polars as pl

from orchestrator.report.sweep_tables import Row
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.names_and_numbers import algorithm_name, join_with_and, printable

TUNED_SIGN = "°"
"""Stands before a contender's ratio on data that it was tuned on."""


def contender_notes(view: SweepView, contenders: list[Row], scenarios: pl.DataFrame) -> list[str]:
    return [
        *_horizon_notes(view, contenders, scenarios),
        *_predictor_notes(view, contenders),
        *_tuning_notes(view, contenders, scenarios),
        *_plugin_notes(view, contenders),
    ]


def _horizon_notes(view: SweepView, contenders: list[Row], scenarios: pl.DataFrame) -> list[str]:
    horizons = {row["horizon"] for row in contenders if row["horizon"]}
    if not horizons:
        return []
    notes = [
        "Told n is what an algorithm is told of the number of requests, and is blank if it makes "
        "no use of that."
    ]
    if "previous" in horizons:
        notes.append("Under the horizon previous it is told the length of the batch before.")
        in_batches = scenarios.filter(protocol="batch")["dataset"].unique(maintain_order=True)
        if names := [name for name in in_batches if view.datasets[name].has_equal_batches]:
            notes.append(f"That is exact in {_listed(names)}, where all batches have one length.")
    return notes


def _predictor_notes(view: SweepView, contenders: list[Row]) -> list[str]:
    in_use = {row["predictor"] for row in contenders}
    return [
        f"The predictor {printable(name)} is always told n exactly."
        for name in view.predictors_told_n
        if name in in_use
    ]


def _tuning_notes(view: SweepView, contenders: list[Row], scenarios: pl.DataFrame) -> list[str]:
    names_by_data = defaultdict(list)
    for row in contenders:
        if tuned_on := view.algorithm_info(row).tuned_on:
            names_by_data[tuned_on].append(_name(row))
    if not names_by_data:
        return []

    notes = []
    for datasets, names in names_by_data.items():
        verb = "was" if len(set(names)) == 1 else "were"
        notes.append(f"{_listed(names)} {verb} tuned on {_listed(datasets)}.")
    if any(name in scenarios["dataset"] for datasets in names_by_data for name in datasets):
        notes.append(f"{TUNED_SIGN} marks a ratio on data that its algorithm was tuned on.")
    else:
        notes.append("None of that data is among these scenarios.")
    return notes


def _plugin_notes(view: SweepView, contenders: list[Row]) -> list[str]:
    names_by_note = defaultdict(list)
    for row in contenders:
        info = view.algorithm_info(row)
        if info.uses_horizon is None:
            names_by_note["Counted as told n, for lack of a declaration"].append(_name(row))
        elif not info.uses_horizon and row["horizon"]:
            note = "Declared not to use n, yet with costs that differ between horizons"
            names_by_note[note].append(_name(row))
        if not info.declares_tuning:
            names_by_note["Tuning data not declared"].append(_name(row))
    return [f"{note}: {_listed(names)}." for note, names in names_by_note.items()]


def _name(contender: Row) -> str:
    return algorithm_name(contender["algorithm"], contender["sides"])


def _listed(names: Iterable[str]) -> str:
    return printable(join_with_and(dict.fromkeys(names)))
