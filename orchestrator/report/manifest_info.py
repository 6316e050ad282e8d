"""What the manifest says of data sets, parameters and predictors, or what an older one implies."""

import math
from typing import Any, NamedTuple

import polars as pl

from orchestrator.store.columns import RESERVED
from orchestrator.store.manifest import Manifest

_GENERATED = "synthetic", "lower-bound"
_HONEST = {"learned": True, "own": True}
_WITHOUT_PARAMETERS = ["predofl", "paired", "min", "follow"]


class About(NamedTuple):
    """What holds for every instance of one data set."""

    is_generated: bool
    is_uniform: bool
    """Whether it is in the setting of the paper's theorems."""

    has_sites: bool
    """Whether facilities may stand only at a finite set of sites."""

    batches: int
    """The most that one of its instances serves."""


def datasets(manifest: Manifest) -> dict[str, About]:
    listed = manifest.get("spec", {}).get("datasets", [])
    generated = set(_GENERATED) - {entry.get("name") for entry in listed if entry.get("path")}
    grouped: dict[str, list[dict[str, Any]]] = {}
    for entry in manifest.get("datasets", []):
        grouped.setdefault(entry["name"], []).append(entry)
    return {
        name: About(
            any(entry.get("generated", name in generated) for entry in entries),
            all(entry.get("uniform", True) for entry in entries),
            any(entry.get("sites") is not None for entry in entries),
            max(e["batches"] if "batches" in e else _batches(e) for e in entries),
        )
        for name, entries in grouped.items()
    }


def owners(manifest: Manifest, summary: pl.DataFrame) -> dict[str, str]:
    """Whose each parameter is, apart from alpha and std: "algorithm", "predictor" or "dataset"."""
    names = sorted(set(summary.columns) - RESERVED - {"alpha", "std"})
    if (stated := manifest.get("parameters")) is None:
        return {name: _owner(summary, name) for name in names}
    return {name: stated[name] for name in names if name in stated}


def is_honest(manifest: Manifest) -> pl.Expr:
    """Whether a row's contender sees only the past.

    A generator knows all its demands, so its predictions count only if it says that they are.
    """
    predictor = pl.col("predictor")
    honest = [name for name, it_is in (_HONEST | manifest.get("honest", {})).items() if it_is]
    foreseeing = [
        entry["name"]
        for entry in manifest.get("datasets", [])
        if not entry.get("honest", not entry.get("generated"))
    ]
    knows_the_future = pl.col("dataset").is_in(foreseeing) | pl.col("tree_beta").is_not_null()
    looks_ahead = (predictor == "own") & knows_the_future
    return (predictor.is_in(honest) & ~looks_ahead) | predictor.is_null()


def _batches(entry: dict[str, Any]) -> int:
    return math.ceil(entry["n"] / entry["batch_size"])


def _owner(summary: pl.DataFrame, name: str) -> str:
    """An algorithm's parameter is set in all of that algorithm's rows."""
    users = summary.filter(pl.col(name).is_not_null())["algorithm"].unique().to_list()
    theirs = summary.filter(pl.col("algorithm").is_in(users))
    is_theirs = not theirs[name].has_nulls() and set(users).isdisjoint(_WITHOUT_PARAMETERS)
    return "algorithm" if is_theirs else "predictor"
