"""Patterns, their exact optimum, and the search, against brute force and known ratios."""

import math
from itertools import product
from random import Random

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from algorithms.adversary.annealing import Scored
from algorithms.adversary.challenge import MAX_DIAMETER, Challenge
from algorithms.adversary.changes import changed
from algorithms.adversary.optimum import UNIQUENESS_MARGIN
from algorithms.adversary.pattern import ROOT_NODE, Node, Pattern, Phase
from algorithms.adversary.search import Effort, Search, search_here
from algorithms.adversary.shrink import TOLERANCE, shrink
from algorithms.adversary.starts import single_point
from algorithms.adversary.tree_instance import TreeInstance
from algorithms.online.rules.follow import Follow
from algorithms.online.rules.meyerson import Meyerson, ScaledMeyerson
from algorithms.online.rules.paced import Paced
from algorithms.online.rules.predofl import PredOFL


def small_trees(count):
    """Their lengths are round, so that many have several optima."""
    rng = Random(0)
    while count:
        nodes = [ROOT_NODE]
        for _ in range(rng.randint(1, 4)):
            length = rng.choice([0.1, 0.25, 0.5, 1.0, rng.uniform(0.05, 1.5)])
            nodes.append(Node(rng.randrange(len(nodes)), length, rng.choice([1, 1, 2, 3])))
        phases = [Phase(rng.randrange(len(nodes)), rng.randint(1, 5)) for _ in range(4)]
        pattern = Pattern(tuple(nodes), tuple(phases))
        if pattern.tree_size <= 10:
            count -= 1
            yield TreeInstance(pattern)


def all_distances(tree):
    parents, children, lengths = tree.edges
    matrix = np.zeros((tree.pattern.tree_size,) * 2)
    matrix[parents, children] = lengths
    return shortest_path(matrix, directed=False)


def test_the_optimum_and_its_uniqueness_are_those_of_brute_force():
    kinds = set()
    for tree in small_trees(200):
        to_demands = all_distances(tree)[:, tree.instance.demands[:, 0].astype(int)]
        subsets = np.array(list(product([False, True], repeat=len(to_demands)))[1:])
        paid = np.where(subsets[:, :, None], to_demands, np.inf).min(axis=1).sum(axis=1)
        costs = subsets.sum(axis=1) + paid
        assert tree.optimum.cost == pytest.approx(costs.min())

        optima = subsets[costs < costs.min() + 1e-9]
        open_copies = np.add.reduceat(optima.astype(int), tree.first_copies[:-1], axis=1)
        assert tree.optimum.open_copies in open_copies.tolist()
        margins = UNIQUENESS_MARGIN * (subsets != optima[0]).sum(axis=1)
        assert tree.has_unique_optimum == (costs >= costs.min() + margins - 1e-9).all()
        kinds.add(tree.has_unique_optimum)
    assert kinds == {False, True}


def test_demands_go_copy_by_copy_and_predict_the_copy_above_them():
    nodes = ROOT_NODE, Node(0, 5.0, copies=2), Node(1, 0.01, copies=2)
    tree = TreeInstance(Pattern(nodes, (Phase(2, 2, prediction=1), Phase(1, 1), Phase(0, 4, 2))))
    assert tree.edges[0].tolist() == [0, 0, 1, 1, 2, 2]
    assert tree.instance.demands[:, 0].tolist() == [3, 3, 4, 4, 5, 5, 6, 6, 1, 2, 0, 0, 0, 0]
    assert tree.predictions[:, 0].tolist() == [1, 1, 1, 1, 2, 2, 2, 2, 1, 2, 3, 4, 5, 6]
    assert tree.relative_error == pytest.approx(4 * 5.01 / (3 + 8 * 0.01))


def test_the_diameter_is_that_of_the_whole_tree():
    for tree in small_trees(50):
        assert tree.pattern.diameter == pytest.approx(all_distances(tree).max())


def test_single_distances_are_right_when_asked_for_again():
    for tree in small_trees(3):
        space = tree.instance.space
        nodes = tree.instance.site_locations[:, None]
        for _ in range(2):
            measured = [[space.between(one, other)[0] for other in nodes] for one in nodes]
            assert measured == pytest.approx(all_distances(tree))


@pytest.mark.parametrize("requests", [1, 2, 37, 10_000])
def test_every_change_keeps_the_number_of_requests_and_a_sound_tree(requests):
    challenge = Challenge(Follow, requests, uses_predictions=True)
    rng = Random(requests)
    pattern = single_point(challenge)
    seen = set()
    for _ in range(800):
        candidate = changed(pattern, challenge, rng)
        if candidate is None:
            continue
        assert candidate.request_count == requests
        assert min(phase.repeats for phase in candidate.phases) >= 1
        for index, node in enumerate(candidate.nodes[1:], start=1):
            assert 0 <= node.parent < index and node.copies >= 1 and 0 < node.length <= MAX_DIAMETER
        if len(candidate.nodes) <= 8 and candidate.tree_size <= 2_000:
            pattern = candidate
            seen.add(pattern)
    assert len(seen) > 50


def test_a_star_has_the_expected_cost_of_kaplan_naori_and_raz():
    leaves = 100
    d = 1 / (4 * math.sqrt(leaves))
    pattern = Pattern((ROOT_NODE, Node(0, d, leaves)), (Phase(1, 1),))
    attempt = Challenge(ScaledMeyerson, leaves).attempt(pattern)
    expected = (1 + 2 * d * (leaves - 1) * (1.5 - d)) / (1 + leaves * d)
    assert attempt.mean_ratio(range(1_000)) == pytest.approx(expected, rel=0.02)


def test_the_search_finds_the_flaw_of_paced():
    """Two points 0.99 apart, with 8 demands at the second, give (1 + 8 x 0.99) / 2."""
    assert search_here(Challenge(Paced, 100), Effort(1_000)).ratio >= 4.46


def test_the_search_comes_near_a_proved_bound_and_stays_under_it():
    challenge = Challenge(PredOFL, 200, uses_predictions=True, max_error=0)
    assert 1.55 < search_here(challenge, Effort(100, seeds=8, fresh_seeds=300)).ratio < 2


def test_the_fresh_seeds_have_no_part_in_the_search(monkeypatch):
    seeds = []
    run = Challenge.run
    monkeypatch.setattr(Challenge, "run", lambda *given: seeds.append(given[-1]) or run(*given))
    search_here(Challenge(Meyerson, 30), Effort(100, seeds=4, fresh_seeds=50))
    assert seeds[-50:] == list(range(50))
    assert min(seeds[:-50]) >= 50


@pytest.mark.parametrize("evaluations", [1, 5, 60, 999, 100_001])
def test_the_legs_share_exactly_the_evaluations(evaluations):
    challenge = Challenge(Paced, 10)
    search = Search(challenge, Effort(evaluations), seed=0)
    shares = []
    for round_number in range(search.rounds):
        for start, leg in enumerate(search.legs(round_number)):
            shares.append(leg.evaluations)
            search.record(start, Scored(1.0, single_point(challenge)))
    assert sum(shares) == evaluations and 1 <= min(shares) <= max(shares) <= 300


def test_shrinking_drops_what_does_not_matter():
    nodes = ROOT_NODE, Node(0, 0.4951), Node(1, 0.4952), Node(0, 0.0001234, copies=3)
    phases = Phase(0, 40), Phase(3, 1), Phase(0, 49), Phase(2, 3), Phase(2, 5)
    cluttered = Challenge(Paced, 100).attempt(Pattern(nodes, phases))
    shrunk = shrink(cluttered, range(1), evaluations=200)
    assert shrunk.tree.pattern == Pattern((ROOT_NODE, Node(0, 1.0)), (Phase(0, 92), Phase(1, 8)))
    assert shrunk.ratio(0) >= (1 - TOLERANCE) * cluttered.ratio(0)
