"""Names for the types of arrays, and a way to sort and compare whole rows."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def as_comparable_rows(rows: Floats) -> NDArray[np.void]:
    """View each row as one value, which sorts and compares by its bytes."""
    bytes_per_row = rows.shape[1] * rows.itemsize
    return np.ascontiguousarray(rows).view(f"V{bytes_per_row}").ravel()
