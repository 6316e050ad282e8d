"""Made-up sweeps, whose results a test can dictate."""

import os
from io import BytesIO
from itertools import count, product

import numpy as np
import polars as pl
import pytest

from orchestrator.store.columns import MEASURES, SCENARIO_LABELS
from orchestrator.store.folder import Folder
from orchestrator.store.manifest import write_manifest
from orchestrator.store.reader import ResultsReader
from orchestrator.store.summary_table import summarise

ALPHAS = [i / 10 for i in range(11)]
CHOICE = dict.fromkeys(["algorithm", "sides", "predictor"], pl.String)
LABELS = {name: getattr(pl, kind) for name, kind in SCENARIO_LABELS.items()} | CHOICE
LABELS |= {"alpha": pl.Float64, "std": pl.Float64}
DEFAULTS = {"dataset": "towns", "protocol": "batch", "facility_cost": 10.0, "order": "given"}
ALGORITHMS = [{"algorithm": "predofl"}, {"algorithm": "min", "sides": "predofl, paired"}]
PREDICTORS = [{"predictor": name, "alpha": a} for name in ("alpha", "reflect") for a in ALPHAS] + [
    {"predictor": "gaussian", "alpha": a, "std": std} for a in ALPHAS for std in (0.1, 0.5)
]


def as_the_paper_says():
    alpha, std = pl.col("alpha").fill_null(1.0), pl.col("std").fill_null(0.0)
    slope = pl.when(pl.col("predictor") == "reflect").then(1.0).otherwise(0.5)
    return 1.1 + slope * alpha - 0.05 * std


def frame(rows):
    rows = pl.DataFrame([DEFAULTS | {"n": 100} | row for row in rows], infer_schema_length=None)
    absent = [pl.lit(None).alias(name) for name in LABELS if name not in rows.columns]
    return rows.with_columns(absent).cast(LABELS)


def runs_of(cells, seeds, ratio):
    runs = cells.join(pl.DataFrame({"seed": range(seeds)}), how="cross")
    # A seed's luck is shared by all its runs, and is far larger than the effects to be found.
    luck = 0.1 * (pl.col("seed") - (seeds - 1) / 2)
    ratio = ratio + luck + pl.Series(np.random.default_rng(0).normal(0, 1e-4, len(runs)))
    error = pl.when(pl.col("predictor").is_not_null()).then(
        pl.col("alpha").fill_null(0.5) + pl.col("std").fill_null(0.0)
    )
    measured = runs.with_columns(
        facilities=pl.lit(5, pl.Int64),
        assignment_cost=100 * ratio - 50,
        cost=100 * ratio,
        lower_bound=100.0,
        upper_bound=101.0,
        reference_cost=102.0,
        ratio=ratio,
        ratio_to_reference=ratio / 1.02,
        eta_1=60 * error,
        eta_inf=2 * error,
        reference_facilities=pl.lit(4, pl.Int64),
        better_side_cost=pl.when(pl.col("algorithm") == "min").then(80 * ratio),
    )
    absent = {name: pl.lit(None, pl.Float64) for name in MEASURES if name not in measured.columns}
    return measured.with_columns(**absent).select(*cells.columns, "seed", *MEASURES)


def traces_of(runs):
    labels = runs.drop(MEASURES).filter(pl.col("tree_beta").is_null())
    first = labels.filter(pl.col("algorithm") == "predofl").head(1)
    points = pl.DataFrame(
        {
            "role": ["demand"] * 3 + ["center", "facility"],
            "x": [0.0, 4, 8, 4, 5],
            "y": [0.0, 3, 1, 3, 2],
        }
    )
    requests = pl.DataFrame(
        {
            "time": [0, 3, 7, 9],
            "phase": [-1, 0, 0, 2],
            "close": [True, False, True, False],
            "opened": [True, False, True, False],
            "error": [6.0, 5.0, 1.5, 3.0],
            "gap": [np.inf, 6.0, 6.0, 1.5],
            "angle": [0.0, 1.0, 2.0, 3.0],
        }
    ).with_columns(radius=8.0, m=2, levels=3)
    return {
        name: first.drop(own.columns, strict=False).join(own, how="cross")
        for name, own in {"maps": points, "phases": requests}.items()
    }


@pytest.fixture
def sweep(tmp_path, monkeypatch):
    """Write the product of scenarios, algorithms and predictors, and return its reader."""
    folders = count()
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)

    def write(
        scenarios=({},),
        algorithms=ALGORITHMS,
        predictors=PREDICTORS,
        baselines=({"algorithm": "meyerson"},),
        seeds=3,
        ratio=None,
        edit=lambda runs: runs,
        about=(),
        optima=None,
        into=None,
        **manifest,
    ):
        choices = [*baselines, *(a | p for a, p in product(algorithms, predictors))]
        cells = frame(scenario | choice for scenario, choice in product(scenarios, choices))
        runs = edit(runs_of(cells, seeds, as_the_paper_says() if ratio is None else ratio))
        folder = Folder(into or tmp_path / f"sweep [{next(folders)}]")
        tables = {"runs": runs, "summary": summarise(runs)} | traces_of(runs)
        for name, table in (tables | ({} if optima is None else {"optima": optima})).items():
            folder.write(f"{name}.parquet", to_parquet(table))
        described = {"n": 100, "dimensions": 2, "columns": ["x", "y"], "metric": "euclidean"}
        described |= {"batch_size": 50, "digest": "0f3a", "official": None, "caveat": None}
        datasets = [
            described | {"name": name} | (about(name) if callable(about) else dict(about))
            for name in sorted(set(cells["dataset"]))
        ]
        done = {"done": len(runs), "total": len(cells) * seeds}
        counts = {"complete": done["done"] == done["total"], "cells": done, "optima": done}
        write_manifest(folder, {"running": False, "datasets": datasets} | counts | manifest)
        return ResultsReader(folder)

    return write


def to_parquet(table):
    table.write_parquet(buffer := BytesIO())
    return buffer.getvalue()
