"""The distance kernel beside this machine's float64 matrix multiplication, on one core."""

import numpy as np

from algorithms.spaces.points.distance_kernels import SQUARES
from algorithms.spaces.points.distances import nearest
from benchmarks.bench import Bench, heading, row, timed


def kernel(_: Bench) -> None:
    rng = np.random.default_rng(0)
    points, others, square = (
        rng.random((20_000, 54)),
        rng.random((512, 54)),
        rng.random((1_500, 1_500)),
    )
    ours = min(timed(nearest, points, others, SQUARES)[0] for _ in range(5))
    theirs = min(timed(np.matmul, square, square)[0] for _ in range(5))
    heading("Kernel rates, best of 5", "work", "billions a second")
    row(
        "coordinates subtracted, squared and added (54 dimensions)",
        f"{points.size * len(others) / ours / 1e9:.1f}",
    )
    row("multiply-adds in a matrix product", f"{len(square) ** 3 / theirs / 1e9:.1f}")
