"""How a cell is identified: by its seed, and by indices into the lists of the sweep's grid."""

from typing import NamedTuple

NO_PREDICTOR = -1
"""The predictor index of a cell whose algorithm uses no predictions."""

# Many cells of one scenario are held as an integer array, with a row for each and these columns.
PREDICTOR_COLUMN = 0
SEED_COLUMN = 1
ALGORITHM_COLUMN = 2


class Cell(NamedTuple):
    scenario_index: int
    predictor_index: int
    seed: int
    algorithm_index: int
