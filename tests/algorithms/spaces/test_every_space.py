"""Each space answers every query as a table of all its distances does."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from algorithms.spaces.catalog import KINDS, METRICS, kind_of
from algorithms.spaces.graph.space import Graph
from algorithms.spaces.points import distances as point_distances
from tests.algorithms import textbook
from tests.algorithms.finite import at, random_costs, random_graph
from tests.algorithms.samples import points_of

COUNT = 150


def of_points(metric, shape, dimensions):
    points = np.unique(points_of(shape, 2 * COUNT, 0, dimensions), axis=0)
    points = np.random.default_rng(0).permutation(points)[:COUNT]
    return (
        METRICS[metric],
        METRICS[metric].embed(points),
        textbook.distances(points, points, metric),
    )


def numbered(space, table):
    return space, at(*range(len(table))), table


SPACES = {
    "plane": lambda: of_points("euclidean", "clusters", 2),
    "lattice": lambda: of_points("manhattan", "grid", 11),
    "globe": lambda: of_points("haversine", "uniform", 2),
    "roads": lambda: numbered(*random_graph(COUNT)),
    "islands": lambda: numbered(*random_graph(COUNT, parts=3, lengths=[0.0, 1, 2, 3, 4])),
    "costs": lambda: numbered(*random_costs(50, COUNT - 50)),
}


@pytest.fixture(params=SPACES)
def case(request):
    return SPACES[request.param]()


def test_every_kind_of_space_is_tried():
    assert {kind_of(make()[0]) for make in SPACES.values()} == set(KINDS)


def test_distances_and_the_diameter(case):
    (space, spots, table), which = case, np.random.default_rng(0).integers(9, size=COUNT)
    space = pickle.loads(pickle.dumps(space))
    assert_allclose(space.distances(spots[40:70], spots), table[40:70], atol=1e-8)
    assert_allclose(space.between(spots, spots[::-1].copy()), table[::-1].diagonal(), atol=1e-8)
    assert_allclose(space.between(spots, spots, which), table[range(COUNT), which], atol=1e-8)
    for step in (1, 7, COUNT):
        some = table[::step, ::step]
        assert space.diameter(spots[::step].copy()) == pytest.approx(some[some < np.inf].max())


@pytest.mark.parametrize("many", [0, 10**6])
def test_a_locator_finds_the_nearest_and_a_location_finds_itself(case, many, monkeypatch):
    monkeypatch.setattr(point_distances, "MIN_TREE_POINTS", many)
    (space, spots, table), others = case, np.arange(3, 50, 3)
    which, distances = space.locator(spots[others])(spots)
    assert_allclose(distances, table[:, others].min(axis=1), atol=1e-8)
    assert_allclose(distances, table[range(COUNT), others[which]], atol=1e-8)
    assert_array_equal(others[which[others]], others)


def test_open_facilities_and_the_ledgers_index(case):
    (space, spots, table), opened = case, [5, 9, 5, 30, 31, 32, 9, 47]
    index = space.index(spots)
    facilities = index.open_set(len(opened))
    assert facilities.nearest(spots[0]) == (-1, np.inf) and facilities.is_beyond(spots[0], 1e300)
    for time, spot in enumerate(opened):
        facilities.open(spots[spot], 10 * time)
        distinct = list(dict.fromkeys(opened[: time + 1]))
        for row, gap in enumerate(table[:, distinct].min(axis=1)):
            which, distance = facilities.nearest(spots[row])
            assert distance == pytest.approx(gap, abs=1e-8)
            assert (
                which == -1 if gap == np.inf else table[row, distinct[which]] == pytest.approx(gap)
            )
            assert not facilities.is_beyond(spots[row], distance)
            assert facilities.is_beyond(spots[row], min(0.999 * distance, 1e300)) == (distance > 0)
    times = facilities.times[: facilities.size[0]]
    assert times.tolist() == [0, 10, 30, 40, 50, 70]
    expected = [table[t, distinct][times <= t].min() for t in range(COUNT)]
    assert_allclose(index.assign(times, spots[distinct]), expected, atol=1e-8)


def test_a_location_set_finds_its_members_by_radius_and_by_reach(case):
    (space, spots, table), rng = case, np.random.default_rng(0)
    location_set, facilities = (
        space.location_set(COUNT, spots.shape[1]),
        space.index(spots).open_set(3),
    )
    for spot in range(3):
        facilities.open(spots[spot], 0)
    reaches = np.zeros(COUNT)

    def assert_found(count, expected, row):
        assert sorted(location_set.found[:count]) == np.flatnonzero(expected).tolist()
        assert_allclose(
            location_set.distances[:count], table[row, location_set.found[:count]], atol=1e-8
        )

    for size in range(1, COUNT + 1):
        assert location_set.find_or_add(spots[size - 1]) == size - 1
        old = rng.integers(size)
        assert location_set.find_or_add(spots[old]) == old
        for member in (old, size - 1):
            reaches[member] = rng.random() * table[member, :3].min()
            location_set.set_reach(member, reaches[member])
        row = rng.integers(COUNT)
        radius = 1.001 * rng.choice(table[row])
        assert_found(location_set.within(spots[row], radius), table[row, :size] < radius, row)
        assert_found(location_set.reaching(spots[row], facilities), table[row] < reaches, row)


def test_a_share_of_the_way_on_a_graph_is_the_nearest_node_of_a_shortest_path():
    (graph, table), rng = random_graph(COUNT), np.random.default_rng(0)
    centers, demands = rng.integers(5, size=300), rng.integers(COUNT, size=300)
    shares = rng.uniform(-0.2, 1.2, 300).clip(0, 1)
    found = graph.towards(at(*centers), at(*demands), shares)[:, 0]
    for center, demand, share, node in zip(centers, demands, shares, found, strict=True):
        path = np.flatnonzero(np.isclose(table[center] + table[demand], table[center, demand]))
        assert node == path[np.abs(table[center, path] - share * table[center, demand]).argmin()]


def test_a_share_of_the_way_in_a_cost_matrix_is_the_site_that_matches_best():
    matrix, table = random_costs(12, 20)
    for share in (0, 0.3, 0.8, 1):
        found = matrix.towards(at(4), matrix.clients, share)[:, 0]
        for client, location in enumerate(found, 12):
            whole = table[4, client]
            misses = abs(table[4] - share * whole) + abs(table[client] - (1 - share) * whole)
            assert location == (client if share == 1 else misses[:12].argmin())


def test_of_repeated_edges_the_shortest_counts():
    graph = Graph.of(3, np.array([0, 1, 1, 2]), np.array([1, 0, 2, 2]), np.array([5.0, 2, 0, 1]))
    assert graph.distances(at(0), graph.locations).tolist() == [[0, 2, 2]]


@pytest.mark.parametrize("location", [-1, 0.5, 7, np.nan, [1, 2]])
def test_what_is_no_location_never_reaches_the_kernels(location):
    for space, _ in (random_graph(7), random_costs(3, 4)):
        assert space.checked(6, (1,), "a point").tolist() == [6]
        with pytest.raises(ValueError, match="a point must"):
            space.checked(location, (1,), "a point")


@pytest.mark.parametrize("metric", METRICS)
def test_scattered_points_lie_at_their_distances_in_all_directions(metric):
    centers, rng = np.tile([40.0, 10.0], (400, 1)), np.random.default_rng(0)
    points = METRICS[metric].scatter(centers, distances := rng.uniform(1, 30, 400), rng)
    assert_allclose(textbook.row_distances(points, centers, metric), distances)
    assert np.bincount((points > centers) @ [1, 2]).min() > 70
