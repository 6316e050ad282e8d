"""Phases of a center, and close and far requests: Definitions 1 and 2 of the paper."""

import numpy as np

from algorithms.arrays import Flags, Floats, Ints


def ball_radii(eta_inf: float, m: int, levels: int) -> Floats:
    """Return the radii eta_inf / m ** i of the balls around a center, for i from 0 to `levels`."""
    return eta_inf / float(m) ** np.arange(levels + 1)


def classify_requests(
    facility_distances: Floats, errors: Floats, radii: Floats
) -> tuple[Ints, Flags]:
    """Return the phase in which each request of one center arrives, and whether it is close.

    `facility_distances` has the distance from the center to the nearest open facility as each
    request arrives, and `errors` the distance from the center to each prediction.

    The phase is the index of the smallest ball that holds a facility, or -1 if none does. A request
    is close if the phase is -1, or if its prediction lies inside the next smaller ball.
    """
    phases = np.count_nonzero(facility_distances[:, None] <= radii, axis=1) - 1
    next_radii = np.append(radii, 0.0)[phases + 1]
    is_close = (phases == -1) | (errors < next_radii)
    return phases, is_close
