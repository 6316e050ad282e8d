"""How a cell is identified: by its seed, and by indices into the lists of the sweep's grid."""

from typing import NamedTuple

NO_PREDICTOR = -1
"""The predictor index of a cell whose algorithm uses no predictions."""

# Many cells of one scenario are held as an integer array, with a row for each and these columns.
PREDICTOR_COLUMN = 0
SEED_COLUMN = 1
ALGORITHM_COLUMN = 2


def key_under_horizon(algorithm_key: str, horizon: str) -> str:
    """Return the key in the cache of an algorithm that may read its horizon."""
    return algorithm_key if horizon == "exact" else f"{algorithm_key} {horizon}"


class Cell(NamedTuple):
    scenario_index: int
    predictor_index: int
    seed: int
    algorithm_index: int
