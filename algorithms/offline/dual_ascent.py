"""The volume algorithm (Barahona and Anbil, 2000): ascent on the dual bound.

It steps along an average of past subgradients, and the same average of the sites that each
step would open estimates the LP's y. It runs in epochs. In each, a dual value may rise by at most
its margin, so that only the few pairs and sites that could then count are looked at.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.kernel_decorators import kernel
from algorithms.offline.problem import Problem
from algorithms.offline.site_demand_pairs import Pairs

STEPS_PER_EPOCH = 40

NEWEST = 0.02
"""The weight of the newest step in the running averages."""


@dataclass
class Ascent:
    """Where an ascent stands."""

    duals: Floats
    scales: Floats
    margins: Floats
    direction: Floats
    openings: Floats
    step: float = 0.3
    floor: float = 0.3
    """The least margin, as a share of the demand's scale."""

    @classmethod
    def start(cls, problem: Problem) -> "Ascent":
        duals, scales = problem.estimate()
        return cls(
            duals, scales, scales.copy(), np.zeros(len(duals)), np.zeros(len(problem.opening))
        )

    def climb(self, problem: Problem, sites: Ints, epochs: int) -> None:
        """Go on, with as many of `sites` as fit in memory."""
        caps = np.minimum(self.duals + 2 * self.margins + self.scales, problem.alone)
        self.climb_on(problem.pairs(sites, caps), problem.opening, caps, epochs)

    def climb_on(self, pairs: Pairs, opening: Floats, caps: Floats, epochs: int) -> None:
        """`pairs` has those under the caps, which no dual value will pass."""
        room, scratch = Pairs(*map(np.empty_like, pairs)), np.empty((2, len(caps)))
        self.step = max(self.step, 0.1)
        for _ in range(epochs):
            before = self.duals.copy()
            ceilings = np.minimum(before + self.margins, caps)
            count = _narrow(pairs, opening, ceilings, room)
            core = room._replace(sites=room.sites[:count])
            state = self.scales, self.duals, self.direction, self.openings
            self.step = _epoch(core, opening, ceilings, state, scratch, self.step)
            self.floor = max(0.03, 0.8 * self.floor)
            self.margins = np.maximum(2 * np.abs(self.duals - before), self.floor * self.scales)


def loads_on(pairs: Pairs, duals: Floats, count: int) -> Floats:
    """What these pairs alone load onto each of so many sites."""
    _fill_loads(pairs, duals, loads := np.zeros(count))
    return loads


@kernel
def _fill_loads(pairs: Pairs, duals: Floats, loads: Floats) -> None:
    for k, site in enumerate(pairs.sites):
        own = slice(pairs.starts[k], pairs.starts[k + 1])
        loads[site] = _load(pairs.demands[own], pairs.costs[own], duals)


@kernel
def _narrow(pairs: Pairs, opening: Floats, ceilings: Floats, core: Pairs) -> int:
    """Copy the pairs under the ceilings, of the sites that the ceilings would overload."""
    count = used = core.starts[0] = 0
    for k, site in enumerate(pairs.sites):
        demands = pairs.demands[pairs.starts[k] : pairs.starts[k + 1]]
        costs = pairs.costs[pairs.starts[k] : pairs.starts[k + 1]]
        if _load(demands, costs, ceilings) > opening[site]:
            for p in range(len(demands)):
                core.demands[used], core.costs[used] = demands[p], costs[p]
                used += costs[p] < ceilings[demands[p]]
            core.sites[count], core.starts[count + 1] = site, used
            count += 1
    return count


@kernel
def _load(demands: NDArray[np.uint32], costs: Floats, duals: Floats) -> float:
    even = odd = 0.0
    for p in range(len(demands) // 2):
        even += max(duals[demands[2 * p]] - costs[2 * p], 0.0)
        odd += max(duals[demands[2 * p + 1]] - costs[2 * p + 1], 0.0)
    if len(demands) % 2:
        even += max(duals[demands[-1]] - costs[-1], 0.0)
    return even + odd


@kernel
def _epoch(
    core: Pairs,
    opening: Floats,
    ceilings: Floats,
    state: tuple[Floats, Floats, Floats, Floats],
    scratch: Floats,
    step: float,
) -> float:
    """Take an epoch's steps, in place, and return the step length to go on with."""
    scales, duals, direction, openings = state
    trial, unserved = scratch[0], scratch[1]
    best = -np.inf
    for turn in range(STEPS_PER_EPOCH):
        bound = 0.0
        for j in range(len(duals)):
            move = step * scales[j] * max(direction[j], -1.0) if turn else 0.0
            trial[j], unserved[j] = min(max(duals[j] + move, 0.0), ceilings[j]), 1.0
        for j in range(len(duals)):
            bound += trial[j]
        for i in range(len(openings)):
            openings[i] *= 1 - NEWEST
        for k, site in enumerate(core.sites):
            demands = core.demands[core.starts[k] : core.starts[k + 1]]
            costs = core.costs[core.starts[k] : core.starts[k + 1]]
            excess = _load(demands, costs, trial) - opening[site]
            if excess > 0:
                bound -= excess
                openings[site] += NEWEST
                for p in range(len(demands)):
                    unserved[demands[p]] -= costs[p] < trial[demands[p]]
        for j in range(len(duals)):
            direction[j] += NEWEST * (unserved[j] - direction[j])
        if bound > best:
            best = bound
            for j in range(len(duals)):
                duals[j] = trial[j]
            step = min(step * 1.1, 2.0) if turn else step
        else:
            step *= 0.98
    return step
