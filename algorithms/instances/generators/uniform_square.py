"""The paper's synthetic set."""

import numpy as np

from algorithms.instances.instance import Instance
from algorithms.spaces.catalog import METRICS

ROWS, SIDE = 2_000, 10**6


def uniform(rows: int = ROWS, metric: str = "euclidean") -> Instance:
    """Integer points, uniform on a square, from a fixed seed. More rows extend the same list."""
    grid = np.random.default_rng(0).integers(0, SIDE, (rows, 2), endpoint=True)
    return Instance(METRICS[metric], grid.astype(np.float64))
