"""A growing set of points, in a k-d tree whose leaves are panels and split when they are full."""

from typing import Any, NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel, method, non_inlined_kernel
from algorithms.spaces.points.distance_kernels import (
    CHORDS,
    EARTH_RADIUS_KM,
    LANES,
    SLACK,
    empty_panels,
    measure,
    measure_box,
    to_distance,
    to_raw,
)

PARENT, CHILD, AXIS, COUNT = range(4)
"""The columns of `links`. A leaf has no child, and a node's second child follows its first."""


class PointSet(NamedTuple):
    kind: int
    size: Ints
    """How many members there are, and how many nodes."""

    locations: Floats
    reaches: Floats
    found: Ints
    distances: Floats
    leaves: Ints
    """Each member's."""

    links: Ints
    cuts: Floats
    boxes: Floats
    """The least and the greatest coordinates below each node."""

    furthest: Floats
    """The longest reach below each node."""

    panels: Floats
    members: Ints
    waiting: Ints
    raw: Floats

    @classmethod
    def empty(cls, room: int, width: int, kind: int) -> "PointSet":
        nodes = 4 * room // LANES + 3
        location_set = cls(
            kind,
            size=np.array([0, 1]),
            locations=np.empty((room, width)),
            reaches=np.zeros(room),
            found=np.empty(room, np.int64),
            distances=np.empty(room),
            leaves=np.empty(room, np.int64),
            links=np.zeros((nodes, 4), np.int64),
            cuts=np.empty(nodes),
            boxes=np.empty((nodes, 2, width)),
            furthest=np.zeros(nodes),
            panels=empty_panels(nodes * LANES, width),
            members=np.empty((nodes, LANES), np.int64),
            waiting=np.empty(nodes, np.int64),
            raw=np.empty(LANES),
        )
        _clear(location_set, 0)
        return location_set

    @method
    def find_or_add(self, point: Floats) -> int:
        if _search(self, point, 5e-324, False):
            return self.found[0]
        member, node = self.size[0], 0
        self.size[0] += 1
        for k in range(len(point)):
            self.locations[member, k] = point[k]
        while self.links[node, CHILD]:
            _cover(self.boxes[node], point)
            node = self.links[node, CHILD] + (point[self.links[node, AXIS]] >= self.cuts[node])
        _place(self, node, member)
        if self.links[node, COUNT] == LANES:
            _split(self, node)
        return member

    @method
    def set_reach(self, member: int, reach: float) -> None:
        self.reaches[member], node, longest = reach, self.leaves[member], 0.0
        for other in self.members[node, : self.links[node, COUNT]]:
            longest = max(longest, self.reaches[other])
        while longest != self.furthest[node]:
            self.furthest[node] = longest
            if node:
                node = self.links[node, PARENT]
                child = self.links[node, CHILD]
                longest = max(self.furthest[child], self.furthest[child + 1])

    @method
    def within(self, point: Floats, radius: float) -> int:
        return _search(self, point, radius, False)

    @method
    def reaching(self, point: Floats, _: Any) -> int:
        return _search(self, point, 0.0, True)

    @method
    def move_to_mean(self, point: Floats, count: int, weights: Floats) -> None:
        """On the globe, to the spot above that mean."""
        total, squares = weights[:count].sum(), 0.0
        for k in range(len(point)):
            step = 0.0
            for i, member in enumerate(self.found[:count]):
                step += weights[i] / total * (self.locations[member, k] - point[k])
            point[k] += step
            squares += point[k] ** 2
        if self.kind == CHORDS:
            for k in range(len(point)):
                point[k] = EARTH_RADIUS_KM * (point[k] / squares**0.5 if squares else k == 0)


@non_inlined_kernel
def _search(location_set: PointSet, point: Floats, radius: float, by_reach: bool) -> int:
    count, top, kind, raw = 0, 1, location_set.kind, location_set.raw
    location_set.waiting[0] = 0
    while top:
        top -= 1
        node = location_set.waiting[top]
        limit = to_raw((location_set.furthest[node] if by_reach else radius) * SLACK, kind)
        if (
            measure_box(point, location_set.boxes[node, 0], location_set.boxes[node, 1], kind)
            > limit
        ):
            continue
        child = location_set.links[node, CHILD]
        if child:
            location_set.waiting[top], location_set.waiting[top + 1] = child, child + 1
            top += 2
        elif measure(point, location_set.panels, node, kind, raw) <= limit:
            for lane, member in enumerate(
                location_set.members[node, : location_set.links[node, COUNT]]
            ):
                reach = location_set.reaches[member] if by_reach else radius
                if raw[lane] <= to_raw(reach * SLACK, kind):
                    distance = to_distance(raw[lane], kind)
                    if distance < reach:
                        location_set.found[count], location_set.distances[count] = member, distance
                        count += 1
    return count


@non_inlined_kernel
def _split(location_set: PointSet, node: int) -> None:
    """In halves, along the widest axis."""
    box, members, axis = location_set.boxes[node], location_set.members[node], 0
    for k in range(box.shape[1]):
        if box[1, k] - box[0, k] > box[1, axis] - box[0, axis]:
            axis = k
    along = location_set.locations[:, axis]
    for lane in range(1, LANES):
        while lane and along[members[lane - 1]] > along[members[lane]]:
            members[lane - 1], members[lane] = members[lane], members[lane - 1]
            lane -= 1
    child = location_set.size[1]
    location_set.size[1] += 2
    location_set.links[node, CHILD], location_set.links[node, AXIS] = child, axis
    location_set.cuts[node] = along[members[LANES // 2]]
    for side in range(2):
        _clear(location_set, child + side)
        location_set.links[child + side, PARENT] = node
        for member in members[side * LANES // 2 : (side + 1) * LANES // 2]:
            _place(location_set, child + side, member)


@kernel
def _clear(location_set: PointSet, node: int) -> None:
    for k in range(location_set.locations.shape[1]):
        location_set.boxes[node, 0, k], location_set.boxes[node, 1, k] = np.inf, -np.inf
        for lane in range(LANES):
            location_set.panels[node, k, lane] = np.inf


@kernel
def _place(location_set: PointSet, leaf: int, member: int) -> None:
    lane, point = location_set.links[leaf, COUNT], location_set.locations[member]
    location_set.links[leaf, COUNT] += 1
    location_set.members[leaf, lane], location_set.leaves[member] = member, leaf
    location_set.furthest[leaf] = max(location_set.furthest[leaf], location_set.reaches[member])
    _cover(location_set.boxes[leaf], point)
    for k in range(len(point)):
        location_set.panels[leaf, k, lane] = point[k]


@kernel
def _cover(box: Floats, point: Floats) -> None:
    for k in range(len(point)):
        box[0, k], box[1, k] = min(box[0, k], point[k]), max(box[1, k], point[k])
