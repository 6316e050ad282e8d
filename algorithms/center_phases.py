"""Phases of a center, and close and far requests: Definitions 1 and 2 of the paper."""

import numpy as np

from algorithms.arrays import Flags, Floats, Ints


def ball_radii(eta_inf: float, m: int, levels: int) -> Floats:
    return eta_inf / float(m) ** np.arange(levels + 1)


def classify(gaps: Floats, errors: Floats, radii: Floats) -> tuple[Ints, Flags]:
    """Each request's phase, from -1 to l, and whether it is close.

    `gaps` is d(F, c) as each request arrives, and `errors` is d(p, c).
    """
    phases = (gaps[:, None] <= radii).sum(axis=1) - 1
    next_radius = np.append(radii, 0.0)[phases + 1]
    return phases, (phases == -1) | (errors < next_radius)
