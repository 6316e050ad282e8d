"""Cost matrices in which some pairs have no route, against brute force."""

from itertools import combinations

import numpy as np
import pytest

import predofl
from algorithms.catalog import ALGORITHMS
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.offline.solve import solve
from algorithms.spaces.cost_matrix.space import CostMatrix
from tests.orchestrator.in_process import sweep_here


def random_problem(seed):
    rng = np.random.default_rng(seed)
    sites, clients = rng.integers(2, 8), rng.integers(9, 16)
    costs = rng.uniform(0, 10, (sites, clients))
    has_route = rng.random(costs.shape) < rng.uniform(0, 0.8)
    has_route[rng.integers(sites, size=clients), range(clients)] = True
    opening_costs = rng.uniform(1, 30, sites) * 10.0 ** rng.integers(-1, 3)
    return np.where(has_route, costs, np.inf), opening_costs, rng.uniform(0.2, 3, clients)


def cost_of(opened, costs, opening_costs, weights):
    return opening_costs[list(opened)].sum() + weights @ costs[list(opened)].min(axis=0)


def optimum(costs, *rest):
    sites = range(len(costs))
    return min(cost_of(some, costs, *rest) for k in sites for some in combinations(sites, k + 1))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("solver", ["highs", "bracket"])
def test_the_bounds_hold_the_optimum(solver):
    found_optima = 0
    for seed in range(100):
        costs, opening_costs, weights = problem = random_problem(seed)
        space, best = CostMatrix(costs), optimum(*problem)
        sites = Sites(space.sites, opening_costs)
        found = solve(Instance(space, space.clients, weights=weights, sites=sites), solver)
        assert found.lower_bound <= best * (1 + 1e-9)
        assert found.upper_bound == pytest.approx(cost_of(found.best_centers, *problem))
        assert found.reference_cost == pytest.approx(cost_of(found.centers, *problem))
        found_optima += found.upper_bound == pytest.approx(best)
    assert found_optima >= 90


@pytest.mark.filterwarnings("error")
def test_every_algorithm_serves_every_client_by_a_route(tmp_path):
    problems = {f"m{seed}": random_problem(seed) for seed in range(8)}
    shared = {"kind": "costs", "batch_size": 4, "history": 1}
    spec = {
        "seeds": 2,
        "protocols": ["stream"],
        "algorithms": [algorithm.name for algorithm in ALGORITHMS],
        "predictors": [{"name": "alpha", "alpha": [0, 0.5, 1]}, "previous", "ring", "learned"],
        "datasets": [
            shared | {"name": name, "data": costs, "site_cost": opening_costs, "weight": weights}
            for name, (costs, opening_costs, weights) in problems.items()
        ],
    }
    runs = sweep_here(spec, tmp_path).runs
    assert runs["algorithm"].n_unique() == len(ALGORITHMS)
    for name, (costs, opening_costs, weights) in problems.items():
        paid = runs.filter(dataset=name)["cost"]
        assert paid.is_finite().all()
        assert paid.min() >= optimum(costs[:, 4:], opening_costs, weights[4:]) * (1 - 1e-9)


def test_a_stranded_client_opens_its_nearest_site(tmp_path):
    """Both sites serve the first client at almost no cost, so Meyerson's rule sees them as one."""
    costs = [[0, np.inf], [1e-9, 2]]
    dataset = {"name": "m", "data": costs, "kind": "costs", "site_cost": [3, 5]}
    runs = sweep_here({"seeds": 1, "algorithms": "meyerson", "datasets": dataset}, tmp_path).runs
    assert runs.select("facilities", "opening_cost", "assignment_cost").rows() == [(2, 8, 2)]
    with pytest.raises(predofl.InputError, match="Online needs a cost for each"):
        predofl.Online("meyerson", costs=costs)
