"""The paper's synthetic data set."""

import numpy as np

from algorithms.instances.instance import Instance
from algorithms.spaces.catalog import METRICS

DEFAULT_ROWS = 2_000
SQUARE_SIDE = 10**6


def uniform(rows: int = DEFAULT_ROWS, metric: str = "euclidean") -> Instance:
    """Draw integer points uniformly on a square, from a fixed seed. More rows extend the list."""
    points = np.random.default_rng(0).integers(0, SQUARE_SIDE, (rows, 2), endpoint=True)
    return Instance(METRICS[metric], points.astype(np.float64))
