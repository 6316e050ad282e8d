"""Read what a manifest says about data sets, parameters, algorithms and predictors.

A manifest from an older release lacks some of these facts, so they are inferred from what it has.
"""

import math
from datetime import datetime
from typing import Any, NamedTuple

import polars as pl

from orchestrator.report.text.names_and_numbers import ALGORITHM_NAMES, names_in_sides
from orchestrator.store.columns import RESERVED_NAMES
from orchestrator.store.manifest import Manifest

# These stand in for what an older manifest does not say. Nothing new needs an entry.
_OLD_GENERATORS = {"synthetic", "lower-bound"}
_OLD_PREDICTOR_IS_HONEST = {"learned": True, "own": True}
_OLD_ALGORITHMS_WITHOUT_PARAMETERS = {"predofl", "paired", "min", "follow"}
_OLD_ALGORITHMS_TOLD_N = {"paced", "advised"}
_OLD_PREDICTORS_TOLD_N = ["learned"]

AlgorithmId = tuple[str, str | None]
"""The columns `algorithm` and `sides`."""


class AlgorithmInfo(NamedTuple):
    """What an algorithm and its sides declare, whatever their parameters."""

    uses_horizon: bool | None
    """Whether it reads the number of requests, or None if a plugin does not say."""

    tuned_on: tuple[str, ...]
    declares_tuning: bool
    """Whether `tuned_on` is complete, which it is not if a plugin does not say."""


class DatasetInfo(NamedTuple):
    """What holds for every instance of one data set."""

    is_generated: bool
    is_uniform: bool
    """Whether the data set meets the assumptions of the paper's theorems."""

    has_sites: bool
    """Whether facilities may stand only at a finite set of sites."""

    batches: int
    """The largest number of batches that any of its instances serves."""

    batch_starts: list[datetime] | None
    """When each batch starts by the data's own clock, history included, if they are windows."""

    has_equal_batches: bool
    """Whether each batch is known to be as long as the one before."""


def dataset_infos(manifest: Manifest) -> dict[str, DatasetInfo]:
    """Describe each data set, by name. The manifest may have several entries for one name."""
    spec_datasets = manifest.get("spec", {}).get("datasets", [])
    read_from_files = {dataset.get("name") for dataset in spec_datasets if dataset.get("path")}
    presumed_generated = _OLD_GENERATORS - read_from_files

    entries_by_name: dict[str, list[dict[str, Any]]] = {}
    for entry in manifest.get("datasets", []):
        entries_by_name.setdefault(entry["name"], []).append(entry)

    infos = {}
    for name, entries in entries_by_name.items():
        is_presumed_generated = name in presumed_generated
        infos[name] = DatasetInfo(
            is_generated=any(entry.get("generated", is_presumed_generated) for entry in entries),
            is_uniform=all(entry.get("uniform", True) for entry in entries),
            has_sites=any(entry.get("sites") is not None for entry in entries),
            batches=max(_batch_count(entry) for entry in entries),
            batch_starts=_batch_starts(entries),
            has_equal_batches=all(entry.get("equal_batches") for entry in entries),
        )
    return infos


def algorithm_infos(manifest: Manifest, summary: pl.DataFrame) -> dict[AlgorithmId, AlgorithmInfo]:
    infos = {
        (entry["algorithm"], entry["sides"]): AlgorithmInfo(
            uses_horizon=entry["uses_horizon"],
            tuned_on=tuple(entry["tuned_on"]),
            declares_tuning=entry["declares_tuning"],
        )
        for entry in manifest.get("algorithms", [])
    }
    for algorithm, sides in summary.select("algorithm", "sides").unique().rows():
        infos.setdefault((algorithm, sides), _infer_algorithm_info(algorithm, sides))
    return infos


def predictors_told_n(manifest: Manifest) -> list[str]:
    return manifest.get("predictors_told_n", _OLD_PREDICTORS_TOLD_N)


def parameter_owners(manifest: Manifest, summary: pl.DataFrame) -> dict[str, str]:
    """Map each parameter but alpha and std to its owner: "algorithm", "predictor" or "dataset"."""
    parameters = sorted(set(summary.columns) - RESERVED_NAMES - {"alpha", "std"})
    stated_owners = manifest.get("parameters")
    if stated_owners is None:
        return {name: _infer_owner(summary, name) for name in parameters}
    return {name: stated_owners[name] for name in parameters if name in stated_owners}


def is_honest(manifest: Manifest) -> pl.Expr:
    """Return an expression for whether a row's algorithm and predictor see only the past.

    A generator knows all its demands, so the predictions that it supplies (the predictor `own`)
    count as honest only if the generator says that they are.
    """
    predictor_is_honest = _OLD_PREDICTOR_IS_HONEST | manifest.get("honest", {})
    honest_predictors = [name for name, honest in predictor_is_honest.items() if honest]
    dishonest_datasets = [
        entry["name"]
        for entry in manifest.get("datasets", [])
        if not entry.get("honest", not entry.get("generated"))
    ]
    predictor = pl.col("predictor")
    is_on_tree = pl.col("tree_beta").is_not_null()
    dataset_knows_future = pl.col("dataset").is_in(dishonest_datasets) | is_on_tree
    sees_future = (predictor == "own") & dataset_knows_future
    return (predictor.is_in(honest_predictors) & ~sees_future) | predictor.is_null()


def _batch_count(entry: dict[str, Any]) -> int:
    if "batches" in entry:
        return entry["batches"]
    return math.ceil(entry["n"] / entry["batch_size"])


def _batch_starts(entries: list[dict[str, Any]]) -> list[datetime] | None:
    starts = entries[0].get("batch_starts")
    if not starts or any(entry.get("batch_starts") != starts for entry in entries):
        return None
    return [datetime.fromisoformat(start).replace(tzinfo=None) for start in starts]


def _infer_algorithm_info(algorithm: str, sides: str | None) -> AlgorithmInfo:
    names = {algorithm, *names_in_sides(sides)}
    if names & _OLD_ALGORITHMS_TOLD_N:
        return AlgorithmInfo(uses_horizon=True, tuned_on=(), declares_tuning=False)
    if names <= ALGORITHM_NAMES.keys():
        return AlgorithmInfo(uses_horizon=False, tuned_on=(), declares_tuning=True)
    return AlgorithmInfo(uses_horizon=None, tuned_on=(), declares_tuning=False)


def _infer_owner(summary: pl.DataFrame, parameter: str) -> str:
    """A parameter belongs to an algorithm if it is set in all of that algorithm's rows."""
    algorithms = summary.filter(pl.col(parameter).is_not_null())["algorithm"].unique().to_list()
    values = summary.filter(pl.col("algorithm").is_in(algorithms))[parameter]
    if not values.has_nulls() and _OLD_ALGORITHMS_WITHOUT_PARAMETERS.isdisjoint(algorithms):
        return "algorithm"
    return "predictor"
