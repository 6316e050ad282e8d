"""Random streams. Each depends on the seed and its purpose alone, so comparisons are paired.

A stream is read in order of arrival: request t of a data set gets the same coin under every
algorithm, predictor and protocol, and no two batches share a coin.
"""

from enum import IntEnum

import numpy as np


class Purpose(IntEnum):
    COINS = 1
    PREDICTIONS = 2
    ORDER = 3
    DICE = 4
    PATH = 5


def stream(seed: int, purpose: Purpose) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64([purpose.value, seed]))


def run_stream(seed: int, instance: int) -> np.random.Generator:
    """For one run on the instance at this place, of an algorithm that needs more than its coins."""
    entropy = np.random.SeedSequence([Purpose.DICE.value, seed], spawn_key=[instance])
    return np.random.Generator(np.random.PCG64(entropy))
