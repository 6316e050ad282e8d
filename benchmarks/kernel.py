"""Compare the distance kernel with this machine's float64 matrix multiplication, on one core."""

import numpy as np

from algorithms.spaces.points.distance_kernels import SQUARES
from algorithms.spaces.points.distances import nearest
from benchmarks.bench import Bench
from benchmarks.output import print_heading, print_row
from benchmarks.timing import timed


def kernel(_: Bench) -> None:
    rng = np.random.default_rng(0)
    points = rng.random((20_000, 54))
    targets = rng.random((512, 54))
    matrix = rng.random((1_500, 1_500))
    kernel_seconds = min(timed(nearest, points, targets, SQUARES).seconds for _ in range(5))
    matmul_seconds = min(timed(np.matmul, matrix, matrix).seconds for _ in range(5))
    kernel_rate = points.size * len(targets) / kernel_seconds
    matmul_rate = len(matrix) ** 3 / matmul_seconds
    print_heading("Kernel rates, best of 5", ["work", "billions a second"])
    print_row(
        "coordinates subtracted, squared and added (54 dimensions)", f"{kernel_rate / 1e9:.1f}"
    )
    print_row("multiply-adds in a matrix product", f"{matmul_rate / 1e9:.1f}")
