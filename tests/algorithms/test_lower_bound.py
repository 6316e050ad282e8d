import math
import re
from fractions import Fraction
from itertools import count

import numpy as np
import pytest
from numpy.testing import assert_allclose

from algorithms.instances.generators.lower_bound_tree import build_tree
from tests.algorithms import textbook

ADMITTED = [
    (10_000, 0.3, 1),
    (5120, 0.05, 1),
    (16_000, 0.05, 1),
    (1000, 0.1, 0.5),
    (9000, 0.01, 0.2),
]


def shape(n, alpha, beta):
    """m, l and the demands before the last phase, in exact arithmetic."""
    alpha, beta = Fraction(str(alpha)), Fraction(str(beta))
    m = next(m for m in count(4) if m >= 1 / beta and m ** math.ceil(beta * m) >= alpha * n)
    levels = math.ceil(beta * m)
    return m, levels, [math.ceil(m**i / alpha) for i in range(levels)]


def is_admitted(n, alpha, beta):
    return Fraction(str(alpha)) * n > 27 and n > sum(shape(n, alpha, beta)[2])


@pytest.mark.parametrize(("n", "alpha", "beta"), ADMITTED)
def test_demands_walk_down_the_tree_of_section_5(n, alpha, beta):
    tree, (m, levels, arrivals) = build_tree(n, alpha, beta), shape(n, alpha, beta)
    demands = tree.demands
    firsts = np.append(0, np.flatnonzero(np.diff(demands, axis=0).any(axis=1)) + 1)
    assert np.diff(firsts, append=len(demands)).tolist() == [*arrivals, n - sum(arrivals)]
    depths = np.cumsum([0] + [m ** (levels - i) / beta for i in range(levels)])
    distances = textbook.distances(demands[firsts], demands[firsts], "manhattan")
    assert_allclose(distances, np.abs(depths[:, None] - depths))
    assert tree.facility_cost == pytest.approx((m - 2) / (m - 1) * m ** (levels + 1) / alpha)


@pytest.mark.parametrize(("n", "alpha", "beta"), ADMITTED)
def test_the_optimum_and_its_centers_equal_brute_force(n, alpha, beta):
    tree = build_tree(n, alpha, beta)
    costs = textbook.distances(np.unique(tree.demands, axis=0), tree.demands, "manhattan")
    assert tree.optimum == pytest.approx(textbook.optimum(costs, tree.facility_cost))
    served = textbook.distances(tree.demands[tree.centers], tree.demands, "manhattan").min(axis=0)
    assert tree.optimum == pytest.approx(tree.facility_cost * len(tree.centers) + served.sum())


@pytest.mark.parametrize(("n", "alpha", "beta"), ADMITTED)
def test_predictions_have_the_errors_of_section_5(n, alpha, beta):
    tree = build_tree(n, alpha, beta)
    [errors] = textbook.distances(tree.demands[-1], tree.predictions, "manhattan")
    [to_leaf] = textbook.distances(tree.demands[-1], tree.demands, "manhattan")
    assert_allclose(errors, tree.predicted_heights)
    assert errors[0] == errors.max() == pytest.approx(alpha * tree.optimum)
    assert_allclose(errors[1:], beta * to_leaf[1:])
    on_the_path = np.abs(tree.predictions - tree.demands).sum(axis=1)
    assert_allclose(on_the_path, np.abs(to_leaf - errors), atol=1e-9)


@pytest.mark.parametrize(
    ("alpha", "beta"), [(0.05, 1), (0.3, 1), (0.1, 0.5), (0.07, 0.7), (0.01, 0.2), (0.009, 0.03)]
)
def test_a_refused_size_is_told_the_nearest_that_are_admitted(alpha, beta):
    sizes = [0, 1, round(27 / alpha), *np.geomspace(50, 300_000, 60).astype(int).tolist()]
    for n in sizes:
        if is_admitted(n, alpha, beta):
            assert build_tree(n, alpha, beta).arrivals.sum() == n
            continue
        with pytest.raises(ValueError, match=f"does not admit n = {n}:") as refusal:
            build_tree(n, alpha, beta)
        offered = [int(s) for s in re.findall(r"\d+", str(refusal.value).rpartition(":")[2])]
        assert max(offered) > n
        for size in offered:
            assert build_tree(size, alpha, beta).arrivals.min() >= 1
            assert is_admitted(size, alpha, beta)
            assert not is_admitted(size + (1 if size < n else -1), alpha, beta)


@pytest.mark.parametrize(
    ("alpha", "beta", "word"),
    [
        (0.1, 0, "beta"),
        (0.1, 1.5, "beta"),
        (0, 1, "alpha"),
        (0.2, 0.5, "alpha"),
        (0.3, 0.9, "alpha"),
    ],
)
def test_errors_outside_the_range_of_theorem_6_are_refused(alpha, beta, word):
    with pytest.raises(ValueError, match=f"^{word} must be above 0"):
        build_tree(10_000, alpha, beta)
