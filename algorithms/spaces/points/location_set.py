"""The `LocationSet` of points: a k-d tree whose leaves are panels, and split when they are full."""

from typing import Any, NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel, method, non_inlined_kernel
from algorithms.spaces.points.distance_kernels import (
    CHORDS,
    EARTH_RADIUS_KM,
    SLACK,
    empty_panels,
    measure_box,
    measure_panel,
    to_distance,
    to_raw_sum,
)
from algorithms.spaces.points.simd import LANES

ROOT = 0

# The entries of `PointSet.size`.
MEMBER_COUNT, NODE_COUNT = range(2)

# The columns of `PointSet.nodes`. A leaf's first child is 0, and a second child follows the first.
PARENT, FIRST_CHILD, SPLIT_AXIS, LEAF_SIZE = range(4)

# The corners of a box.
LOW, HIGH = range(2)

SMALLEST_RADIUS = 5e-324
"""The least positive float. Only a distance of 0 is within this radius."""


class PointSet(NamedTuple):
    """Small values share arrays here, for speed: each field is copied in every call of a kernel."""

    sum_kind: int
    size: Ints
    locations: Floats
    reaches: Floats
    found: Ints
    distances: Floats
    leaf_of: Ints
    """The leaf that holds each member."""

    nodes: Ints
    split_values: Floats
    """For each inner node, the coordinate on its axis at which its second child begins."""

    boxes: Floats
    """For each node, the least and the greatest coordinates of the members below it."""

    longest_reaches: Floats
    """For each node, the longest reach of the members below it."""

    panels: Floats
    """For each leaf, the points of its members."""

    leaf_members: Ints
    """For each leaf, the member in each lane of its panel."""

    stack: Ints
    """Scratch for the nodes that a search has yet to visit."""

    raw_sums: Floats
    """Scratch for the raw sums to one panel."""

    @classmethod
    def empty(cls, capacity: int, dimensions: int, sum_kind: int) -> "PointSet":
        max_nodes = 4 * capacity // LANES + 3  # A leaf that comes from a split is half full.
        tree = cls(
            sum_kind=sum_kind,
            size=np.array([0, 1]),  # There is no member, and one node.
            locations=np.empty((capacity, dimensions)),
            reaches=np.zeros(capacity),
            found=np.empty(capacity, np.int64),
            distances=np.empty(capacity),
            leaf_of=np.empty(capacity, np.int64),
            nodes=np.zeros((max_nodes, 4), np.int64),
            split_values=np.empty(max_nodes),
            boxes=np.empty((max_nodes, 2, dimensions)),
            longest_reaches=np.zeros(max_nodes),
            panels=empty_panels(max_nodes * LANES, dimensions),
            leaf_members=np.empty((max_nodes, LANES), np.int64),
            stack=np.empty(max_nodes, np.int64),
            raw_sums=np.empty(LANES),
        )
        _clear_leaf(tree, ROOT)
        return tree

    @method
    def find_or_add(self, point: Floats) -> int:
        if _search(self, point, radius=SMALLEST_RADIUS, by_reach=False) > 0:
            return self.found[0]
        member = self.size[MEMBER_COUNT]
        self.size[MEMBER_COUNT] += 1
        for k in range(len(point)):
            self.locations[member, k] = point[k]

        node = ROOT
        while self.nodes[node, FIRST_CHILD] != 0:
            _extend_box(self.boxes[node], point)
            child = self.nodes[node, FIRST_CHILD]
            if point[self.nodes[node, SPLIT_AXIS]] >= self.split_values[node]:
                child += 1
            node = child
        _add_to_leaf(self, node, member)
        if self.nodes[node, LEAF_SIZE] == LANES:
            _split_leaf(self, node)
        return member

    @method
    def set_reach(self, member: int, reach: float) -> None:
        self.reaches[member] = reach
        node = self.leaf_of[member]
        longest = 0.0
        for other in self.leaf_members[node, : self.nodes[node, LEAF_SIZE]]:
            longest = max(longest, self.reaches[other])
        # Go up the tree for as long as the longest reach changes.
        while longest != self.longest_reaches[node]:
            self.longest_reaches[node] = longest
            if node == ROOT:
                break
            node = self.nodes[node, PARENT]
            child = self.nodes[node, FIRST_CHILD]
            longest = max(self.longest_reaches[child], self.longest_reaches[child + 1])

    @method
    def within(self, point: Floats, radius: float) -> int:
        return _search(self, point, radius=radius, by_reach=False)

    @method
    def reaching(self, point: Floats, _: Any) -> int:
        return _search(self, point, radius=0.0, by_reach=True)

    @method
    def move_to_mean(self, point: Floats, count: int, weights: Floats) -> None:
        """On the globe, the point moves to the place on the surface above the mean."""
        total_weight = weights[:count].sum()
        squared_norm = 0.0
        for k in range(len(point)):
            shift = 0.0
            for i, member in enumerate(self.found[:count]):
                shift += weights[i] / total_weight * (self.locations[member, k] - point[k])
            point[k] += shift
            squared_norm += point[k] ** 2
        if self.sum_kind == CHORDS:
            for k in range(len(point)):
                if squared_norm > 0:
                    point[k] = EARTH_RADIUS_KM * (point[k] / squared_norm**0.5)
                else:  # The mean is the Earth's center, so any place will do.
                    point[k] = EARTH_RADIUS_KM if k == 0 else 0.0


@non_inlined_kernel
def _search(tree: PointSet, point: Floats, radius: float, by_reach: bool) -> int:
    """List the members nearer to `point` than `radius`, or than their reach; return how many."""
    sum_kind = tree.sum_kind
    raw_sums = tree.raw_sums
    count = 0
    tree.stack[0] = ROOT
    stack_size = 1
    while stack_size > 0:
        stack_size -= 1
        node = tree.stack[stack_size]
        node_limit = tree.longest_reaches[node] if by_reach else radius
        raw_limit = to_raw_sum(node_limit * SLACK, sum_kind)
        if measure_box(point, tree.boxes[node, LOW], tree.boxes[node, HIGH], sum_kind) > raw_limit:
            continue
        child = tree.nodes[node, FIRST_CHILD]
        if child != 0:
            tree.stack[stack_size] = child
            tree.stack[stack_size + 1] = child + 1
            stack_size += 2
        elif measure_panel(point, tree.panels, node, sum_kind, out=raw_sums) <= raw_limit:
            for lane, member in enumerate(tree.leaf_members[node, : tree.nodes[node, LEAF_SIZE]]):
                limit = tree.reaches[member] if by_reach else radius
                if raw_sums[lane] <= to_raw_sum(limit * SLACK, sum_kind):
                    distance = to_distance(raw_sums[lane], sum_kind)
                    if distance < limit:
                        tree.found[count] = member
                        tree.distances[count] = distance
                        count += 1
    return count


@non_inlined_kernel
def _split_leaf(tree: PointSet, leaf: int) -> None:
    """Give a full leaf two children, each with half of its members, along its widest axis."""
    box = tree.boxes[leaf]
    axis = 0
    for k in range(box.shape[1]):
        if box[HIGH, k] - box[LOW, k] > box[HIGH, axis] - box[LOW, axis]:
            axis = k

    # Sort the members along that axis by insertion, which allocates nothing.
    members = tree.leaf_members[leaf]
    coordinates = tree.locations[:, axis]
    for lane in range(1, LANES):
        i = lane
        while i > 0 and coordinates[members[i - 1]] > coordinates[members[i]]:
            members[i - 1], members[i] = members[i], members[i - 1]
            i -= 1

    half = LANES // 2
    first_child = tree.size[NODE_COUNT]
    tree.size[NODE_COUNT] += 2
    tree.nodes[leaf, FIRST_CHILD] = first_child
    tree.nodes[leaf, SPLIT_AXIS] = axis
    tree.split_values[leaf] = coordinates[members[half]]
    for side in range(2):
        child = first_child + side
        _clear_leaf(tree, child)
        tree.nodes[child, PARENT] = leaf
        for member in members[side * half : (side + 1) * half]:
            _add_to_leaf(tree, child, member)


@kernel
def _clear_leaf(tree: PointSet, leaf: int) -> None:
    for k in range(tree.locations.shape[1]):
        tree.boxes[leaf, LOW, k] = np.inf
        tree.boxes[leaf, HIGH, k] = -np.inf
        for lane in range(LANES):
            tree.panels[leaf, k, lane] = np.inf


@kernel
def _add_to_leaf(tree: PointSet, leaf: int, member: int) -> None:
    point = tree.locations[member]
    lane = tree.nodes[leaf, LEAF_SIZE]
    tree.nodes[leaf, LEAF_SIZE] += 1
    tree.leaf_members[leaf, lane] = member
    tree.leaf_of[member] = leaf
    tree.longest_reaches[leaf] = max(tree.longest_reaches[leaf], tree.reaches[member])
    _extend_box(tree.boxes[leaf], point)
    for k in range(len(point)):
        tree.panels[leaf, k, lane] = point[k]


@kernel
def _extend_box(box: Floats, point: Floats) -> None:
    for k in range(len(point)):
        box[LOW, k] = min(box[LOW, k], point[k])
        box[HIGH, k] = max(box[HIGH, k], point[k])
