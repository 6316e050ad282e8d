"""The made-up sweeps of the other tests assume what a real one writes. Here is a real one."""

import polars as pl

from algorithms import catalog
from orchestrator.report.chart_parts.palette import ALGORITHM_MARKERS
from orchestrator.report.text.names_and_numbers import ALGORITHM_NAMES
from tests.orchestrator.in_process import sweep_here

SPEC = {
    "seeds": 2,
    "protocols": ["batch", "stream"],
    "algorithms": ["meyerson", "predofl"],
    "predictors": ["previous", {"name": "alpha", "alpha": 0.0}],
    "datasets": [
        {"name": "synthetic", "rows": 60, "batch_size": 20, "history": 1},
        {"name": "rents", "points": [20, 30], "candidates": 8, "seeds": 3, "predictors": ["alpha"]},
    ],
}


def test_the_listed_names_and_markers_are_distinct_and_belong_to_real_algorithms():
    """An algorithm needs no entry in either list."""
    built_in = {algorithm.name for algorithm in catalog.ALGORITHMS}
    assert set(ALGORITHM_NAMES) <= built_in
    assert set(ALGORITHM_MARKERS) <= built_in
    assert len(set(ALGORITHM_NAMES.values())) == len(ALGORITHM_NAMES)
    markers = ALGORITHM_MARKERS.values()
    assert len({marker.colour for marker in markers}) == len(markers)
    assert len({marker.shape for marker in markers}) == len(markers)


def test_a_real_sweep_says_who_is_honest_what_is_generated_and_what_theorems_cover(tmp_path):
    results = sweep_here(SPEC, tmp_path)
    table = results.compare()
    assert table["generated"].all()
    assert set(table.filter(~pl.col("honest"))["predictor"]) == {"alpha"}
    assert set(table.select("dataset", "points", "protocol", "seeds").rows()) == {
        *(("synthetic", None, protocol, 2) for protocol in ("batch", "stream")),
        *(("rents", points, "batch", 3) for points in (20, 30)),
    }
    rents = results.runs.filter(dataset="rents")
    batch, stream = (part.drop("protocol") for part in rents.partition_by("protocol"))
    assert batch.equals(stream)

    consistency = results.claims().row(by_predicate=pl.col("claim") == "consistency", named=True)
    assert consistency["tally"] == "holds in 2 of 2 settings"
    assert consistency["left_out"].startswith("rents is left out")
    text = " ".join(results.leaderboard().split())
    assert "at the instance's sites." in text and "at demand points. Online" in text
