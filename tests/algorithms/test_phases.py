from itertools import product

import numpy as np
import pytest

from algorithms.center_phases import ball_radii, classify_requests


def by_definition(gap, error, eta_inf, m, levels):
    if gap > eta_inf:
        return -1, True
    for i in range(levels):
        if eta_inf / m ** (i + 1) < gap <= eta_inf / m**i:
            return i, error < eta_inf / m ** (i + 1)
    return levels, False


@pytest.mark.parametrize(("eta_inf", "m", "levels"), [(8.0, 2, 3), (0.7, 3, 2), (0.0, 2, 2)])
def test_phases_and_closeness_follow_definitions_1_and_2_on_every_boundary(eta_inf, m, levels):
    edges = [eta_inf / m**i * nudge for i in range(levels + 2) for nudge in (0.99, 1, 1.01)]
    requests = list(product([0.0, np.inf, *edges], [0.0, *edges]))
    phases, close = classify_requests(*np.array(requests).T, ball_radii(eta_inf, m, levels))
    expected = [by_definition(*request, eta_inf, m, levels) for request in requests]
    assert list(zip(phases, close, strict=True)) == expected
