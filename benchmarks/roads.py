"""Time a sweep on a generated road network, and on one a tenth of its size."""

import numpy as np
import polars as pl
from scipy.spatial import Delaunay

from benchmarks.bench import Bench
from benchmarks.command import run_sweep, write_spec
from benchmarks.output import format_bytes, format_seconds, print_heading, print_row
from orchestrator.api.results import Results

SPEC = """
seeds = 3
algorithms = ["meyerson", "predofl", "advised"]
predictors = ["previous"]

[[datasets]]
name = "roads"
path = "roads.csv"
kind = "graph"
demands = "calls.csv"
history = 1
"""


def road_network(nodes: int, rng: np.random.Generator) -> pl.DataFrame:
    """Return about half the edges of a triangulation, so that about 3 roads meet at a crossing.

    Shorter edges are more likely to be kept. Some parts of the network are cut off from the rest.
    """
    locations = rng.uniform(0, np.sqrt(nodes), (nodes, 2))
    corners = np.sort(Delaunay(locations).simplices)
    triangle_sides = np.vstack([corners[:, [0, 1]], corners[:, [1, 2]], corners[:, [0, 2]]])
    ends = np.unique(triangle_sides, axis=0)
    lengths = np.linalg.norm(locations[ends[:, 0]] - locations[ends[:, 1]], axis=1)
    noisy_lengths = lengths * rng.uniform(0.5, 1.5, len(ends))
    kept = noisy_lengths.argsort()[: int(1.7 * nodes)]
    return pl.DataFrame({"from": ends[kept, 0], "to": ends[kept, 1], "length": lengths[kept]})


def roads(bench: Bench) -> None:
    print_heading(
        "A road network in batches of 1,000, whole command on 2 cores",
        ["nodes", "demands", "time", "largest process", "widest gap"],
    )
    for nodes in (10_000, 100_000):
        rng = np.random.default_rng(0)
        edges = road_network(nodes, rng)
        edges.write_csv(bench.scratch / "roads.csv")
        calls = pl.DataFrame({"node": rng.choice(edges["from"].to_numpy(), nodes // 5)})
        calls.write_csv(bench.scratch / "calls.csv")
        out = f"roads-{nodes}"
        run = run_sweep(bench, write_spec(bench, SPEC), out, "--cpus", 2, "--no-figures")
        optima = Results(bench.scratch / out).optima
        gap = max(optima["upper_bound"] / optima["lower_bound"]) - 1
        print_row(
            f"{nodes:,}",
            f"{len(calls):,}",
            format_seconds(run.seconds),
            format_bytes(run.largest_process_bytes),
            f"{gap:.2%}",
        )
