import subprocess
import sys
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from algorithms.code_version import PROJECT
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.offline import size_limits
from algorithms.offline.size_limits import estimate_memory, is_exact
from algorithms.offline.solve import solve
from algorithms.spaces.catalog import METRICS
from tests.algorithms.offline.cases import case_of
from tests.algorithms.samples import points_of


def test_only_distinct_demands_with_weight_and_distinct_sites_count(monkeypatch):
    monkeypatch.setattr(size_limits, "MAX_EXACT_DEMANDS", 49)
    monkeypatch.setattr(size_limits, "MAX_EXACT_SITES", 60)
    points = points_of("uniform", 61)
    fifty = Instance(METRICS["euclidean"], points[:50], 5.0)
    few = replace(fifty, demands=points[:5])
    for instance, expected in [
        (fifty, False),
        (replace(fifty, demands=points_of("grid", 300)), True),
        (replace(fifty, demands=points[[0] * 300 + [*range(50)]]), False),
        (replace(fifty, weights=np.arange(50.0)), True),
        (replace(few, sites=Sites(points, np.ones(61))), False),
        (replace(few, sites=Sites(points[np.arange(99) % 60], np.ones(99))), True),
    ]:
        assert is_exact(instance) == expected
        assert solve(instance, "highs").solver == ("highs" if expected else "bracket")


@pytest.mark.parametrize("space", ["euclidean", "graph", "costs"])
def test_a_solve_allocates_less_than_the_estimate(space):
    instance = case_of(space, "varied", "varied", 150, 100, share=100).instance
    solve(instance, "bracket")
    tracemalloc.start()
    solve(instance, "bracket")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak <= estimate_memory(instance) <= 20 * peak


def test_the_planner_can_ask_without_numba_or_scipy():
    program = """
import sys, numpy as np
from algorithms.instances.instance import Instance
from algorithms.offline.size_limits import is_exact
from algorithms.offline.size_limits import estimate_memory
from algorithms.spaces.catalog import METRICS
instance = Instance(METRICS["haversine"], np.arange(9000.0).reshape(-1, 2) / 100)
assert estimate_memory(instance) and not is_exact(instance)
assert not {"numba", "scipy"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], cwd=PROJECT, check=True)
