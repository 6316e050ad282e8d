"""Random streams. Each depends on the seed and its purpose alone, so comparisons are paired.

A stream is read in order of arrival: request t of a data set gets the same coin under every
algorithm, predictor and protocol, and no two batches share a coin.
"""

from enum import IntEnum

import numpy as np


class Purpose(IntEnum):
    """What a stream is for. The numbers seed the streams, so changing one changes results."""

    COINS = 1
    PREDICTIONS = 2
    ORDER = 3
    ALGORITHM = 4
    GENERATOR = 5


def stream(seed: int, purpose: Purpose) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64([purpose.value, seed]))


def algorithm_stream(seed: int, instance: int) -> np.random.Generator:
    """Return the stream of an algorithm that needs more than coins, for an instance's index."""
    entropy = np.random.SeedSequence([Purpose.ALGORITHM.value, seed], spawn_key=[instance])
    return np.random.Generator(np.random.PCG64(entropy))
