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
from algorithms.offline.problem import ROUNDING_ERROR, Problem
from algorithms.offline.site_demand_pairs import PairsBySite

STEPS_PER_EPOCH = 40

AVERAGING_WEIGHT = 0.02
"""The weight of the newest step in the running averages."""

# The step length grows after a step that raises the bound, and shrinks after one that does not.
FIRST_STEP_LENGTH = 0.3
STEP_GROWTH = 1.1
STEP_DECAY = 0.98
MAX_STEP_LENGTH = 2.0
MIN_RESUMED_STEP_LENGTH = 0.1

# The least margin is a share of the demand's scale, and that share falls with each epoch.
FIRST_MARGIN_SHARE = 0.3
MARGIN_SHARE_DECAY = 0.8
LAST_MARGIN_SHARE = 0.03

TRAVEL_SHARE = 0.25
"""A demand's scale includes this share of what it pays to reach its home site."""


@dataclass
class Ascent:
    """The state of an ascent. Every array but `openings` has an entry for each demand."""

    duals: Floats
    scales: Floats
    """How far each dual value moves in a full step of length 1."""

    margins: Floats
    """How far each dual value may rise in the next epoch."""

    direction: Floats
    """The running average of the subgradient: 1 minus the number of sites that serve a demand."""

    openings: Floats
    """The running average of whether each site is overloaded, which estimates the LP's y."""

    step_length: float = FIRST_STEP_LENGTH
    margin_share: float = FIRST_MARGIN_SHARE
    """The least margin, as a share of the demand's scale."""

    @classmethod
    def start(cls, problem: Problem) -> "Ascent":
        """Guess that each demand reaches to the edge of the ball around its home site."""
        weights = problem.reduced.weights
        balls = problem.home_balls(np.arange(len(weights)))
        duals = np.maximum(balls.radii, problem.home_distances) * problem.scaled_weights

        # The demands in a ball share the cost of its site by weight.
        cost_shares = weights / balls.weights * problem.opening_costs[problem.home_sites]
        travel_costs = problem.home_distances * problem.scaled_weights
        scales = np.minimum(cost_shares + TRAVEL_SHARE * travel_costs, problem.dual_ranges)
        scales = np.maximum(scales, ROUNDING_ERROR * duals + 1e-15)  # No scale may be 0.
        return cls(
            duals=np.minimum(duals, problem.standalone_costs * (1 + ROUNDING_ERROR)),
            scales=scales,
            margins=scales.copy(),
            direction=np.zeros(len(duals)),
            openings=np.zeros(problem.site_count),
        )

    def run(self, problem: Problem, sites: Ints, epochs: int) -> None:
        """Run some more epochs, over as many of `sites` as fit in memory."""
        caps = np.minimum(self.duals + 2 * self.margins + self.scales, problem.standalone_costs)
        self.run_on_pairs(problem.pairs(sites, caps), problem.opening_costs, caps, epochs)

    def run_on_pairs(
        self, pairs: PairsBySite, opening_costs: Floats, caps: Floats, epochs: int
    ) -> None:
        """Run more epochs. No dual value passes its cap, and `pairs` has all under the caps."""
        buffer = PairsBySite(*map(np.empty_like, pairs))
        trial_duals = np.empty(len(caps))
        subgradient = np.empty(len(caps))
        self.step_length = max(self.step_length, MIN_RESUMED_STEP_LENGTH)
        for _ in range(epochs):
            previous_duals = self.duals.copy()
            ceilings = np.minimum(previous_duals + self.margins, caps)
            site_count = _copy_active_pairs(pairs, opening_costs, ceilings, buffer)
            self.step_length = _run_epoch(
                pairs=buffer._replace(sites=buffer.sites[:site_count]),
                opening_costs=opening_costs,
                ceilings=ceilings,
                scales=self.scales,
                duals=self.duals,
                direction=self.direction,
                openings=self.openings,
                trial_duals=trial_duals,
                subgradient=subgradient,
                step_length=self.step_length,
            )
            self.margin_share = max(LAST_MARGIN_SHARE, MARGIN_SHARE_DECAY * self.margin_share)
            moves = np.abs(self.duals - previous_duals)
            self.margins = np.maximum(2 * moves, self.margin_share * self.scales)


def most_open_sites(openings: Floats, threshold: float) -> Ints:
    """Return the sites whose y reaches the threshold or, if none does, those of greatest y."""
    return np.flatnonzero(openings >= min(threshold, openings.max()))


def loads_from_pairs(pairs: PairsBySite, duals: Floats, site_count: int) -> Floats:
    """Return the load that these pairs alone put on each site."""
    loads = np.zeros(site_count)
    _fill_loads(pairs, duals, loads)
    return loads


@kernel
def _fill_loads(pairs: PairsBySite, duals: Floats, loads: Floats) -> None:
    for k, site in enumerate(pairs.sites):
        span = slice(pairs.starts[k], pairs.starts[k + 1])
        loads[site] = _site_load(pairs.demands[span], pairs.costs[span], duals)


@kernel
def _site_load(demands: NDArray[np.uint32], costs: Floats, duals: Floats) -> float:
    # There are two sums for speed: the processor can add to both at once.
    even_sum = 0.0
    odd_sum = 0.0
    for p in range(len(demands) // 2):
        even_sum += max(duals[demands[2 * p]] - costs[2 * p], 0.0)
        odd_sum += max(duals[demands[2 * p + 1]] - costs[2 * p + 1], 0.0)
    if len(demands) % 2:
        even_sum += max(duals[demands[-1]] - costs[-1], 0.0)
    return even_sum + odd_sum


@kernel
def _copy_active_pairs(
    pairs: PairsBySite, opening_costs: Floats, ceilings: Floats, active: PairsBySite
) -> int:
    """Copy the pairs that can count in an epoch into `active`, and return how many sites they have.

    They are the pairs under the ceilings, of the sites that the ceilings would overload.
    """
    site_count = 0
    pair_count = 0
    active.starts[0] = 0
    for k, site in enumerate(pairs.sites):
        demands = pairs.demands[pairs.starts[k] : pairs.starts[k + 1]]
        costs = pairs.costs[pairs.starts[k] : pairs.starts[k + 1]]
        if _site_load(demands, costs, ceilings) > opening_costs[site]:
            for p in range(len(demands)):
                # No branch, for speed: a pair that is not counted is overwritten by the next.
                active.demands[pair_count] = demands[p]
                active.costs[pair_count] = costs[p]
                pair_count += costs[p] < ceilings[demands[p]]
            active.sites[site_count] = site
            active.starts[site_count + 1] = pair_count
            site_count += 1
    return site_count


@kernel
def _run_epoch(
    pairs: PairsBySite,
    opening_costs: Floats,
    ceilings: Floats,
    scales: Floats,
    duals: Floats,
    direction: Floats,
    openings: Floats,
    trial_duals: Floats,
    subgradient: Floats,
    step_length: float,
) -> float:
    """Update `duals`, `direction` and `openings` in place, and return the next step length.

    `trial_duals` and `subgradient` are working space.
    """
    best_bound = -np.inf
    for step in range(STEPS_PER_EPOCH):
        # 1. Try a move along the direction. The first step only measures where the epoch starts.
        for j in range(len(duals)):
            move = step_length * scales[j] * max(direction[j], -1.0) if step > 0 else 0.0
            trial_duals[j] = min(max(duals[j] + move, 0.0), ceilings[j])
            subgradient[j] = 1.0

        # 2. Find the bound there. Each overloaded site opens, and serves the demands that load it.
        bound = 0.0
        for j in range(len(duals)):
            bound += trial_duals[j]
        for i in range(len(openings)):
            openings[i] *= 1 - AVERAGING_WEIGHT
        for k, site in enumerate(pairs.sites):
            demands = pairs.demands[pairs.starts[k] : pairs.starts[k + 1]]
            costs = pairs.costs[pairs.starts[k] : pairs.starts[k + 1]]
            overload = _site_load(demands, costs, trial_duals) - opening_costs[site]
            if overload > 0:
                bound -= overload
                openings[site] += AVERAGING_WEIGHT
                for p in range(len(demands)):
                    # No branch, for speed: this subtracts 1 if the demand loads the site.
                    subgradient[demands[p]] -= costs[p] < trial_duals[demands[p]]

        # 3. Turn the direction towards the subgradient.
        for j in range(len(duals)):
            direction[j] += AVERAGING_WEIGHT * (subgradient[j] - direction[j])

        # 4. Keep the move if it raised the bound.
        if bound > best_bound:
            best_bound = bound
            for j in range(len(duals)):
                duals[j] = trial_duals[j]
            if step > 0:
                step_length = min(step_length * STEP_GROWTH, MAX_STEP_LENGTH)
        else:
            step_length *= STEP_DECAY
    return step_length
