"""Rounds of a bracket for large clusters: all demands, but only a working set of the sites."""

from collections.abc import Iterator
from functools import partial
from itertools import count

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.offline.brackets.coarse_start import CENTER_OPENING, coarse_start
from algorithms.offline.brackets.parallel_regions import RegionalAscent, split_into_regions
from algorithms.offline.brackets.sample_cluster_sizes import ClusterEstimate
from algorithms.offline.local_search import improve
from algorithms.offline.problem import Problem, shrunk_bound
from algorithms.offline.subgradient_ascent import FIRST_MARGIN_SHARE, Ascent, most_open_sites

FIRST_STEP_LENGTH = 0.1

FIRST_SEARCH_ROUND = 2
"""Before this round, the working set is too poor for a local search to be worth its time."""

DUAL_SHRINKAGE = 0.999
"""The bound is taken a little under the ascent, which frees thousands of nearly tight sites."""

# A site's slack is its cost minus its load. These limits on it are shares of the cost.
MAX_SLACK_TO_JOIN = 0.003
MAX_SLACK_TO_STAY = 0.015

MIN_OPENING_TO_STAY = 0.005
"""A site with a greater y stays in the working set, whatever its slack."""

CANDIDATE_OPENING = 0.02
"""The y from which the local search may use a site."""

STANDALONE_SHARE = 0.99
"""A demand whose dual value is this share of its standalone cost pays for its site by itself."""


def coarse_to_fine(problem: Problem, estimate: ClusterEstimate) -> Iterator[tuple[float, Ints]]:
    """Yield a lower bound and a solution after each round, without end."""
    # 1. Start from the solution for a few representatives.
    start = coarse_start(problem, estimate)
    centers = start.centers
    working_set = start.promising_sites
    ascent = Ascent(
        duals=start.duals,
        scales=start.scales,
        margins=FIRST_MARGIN_SHARE * start.scales,
        direction=np.zeros(len(start.duals)),
        openings=np.zeros(problem.site_count),
        step_length=FIRST_STEP_LENGTH,
    )
    opening_costs = problem.opening_costs
    serial_problem = problem.on_one_core()

    for round_index in count():
        # 2. One pass gives the load of every site, and so the bound and the next working set.
        duals = DUAL_SHRINKAGE * ascent.duals
        loads = problem.loads(duals, rough=True)
        yield shrunk_bound(duals, loads, opening_costs), centers

        slacks = opening_costs - loads
        if round_index > 0:
            is_used = ascent.openings[working_set] > MIN_OPENING_TO_STAY
            is_tight = slacks[working_set] < MAX_SLACK_TO_STAY * opening_costs[working_set]
            working_set = working_set[is_used | is_tight]
        working_set = _add_tight_sites(working_set, slacks, opening_costs, start.site_groups)
        # The centers go first, since the last sites are left out if the pairs do not fit.
        working_set = np.append(centers, working_set[~np.isin(working_set, centers)])

        # 3. The ascent runs over the working set, region by region, and the search beside it.
        regional = RegionalAscent(
            problem=serial_problem,
            ascent=ascent,
            sites=working_set,
            pass_duals=duals,
            pass_loads=loads[working_set],
        )
        regions = split_into_regions(estimate, round_index)
        if round_index < FIRST_SEARCH_ROUND:
            region_ascents = list(problem.parallel_map(regional.run_region, regions))
        else:
            task = partial(_search_or_run_region, regional)
            new_centers, *region_ascents = problem.parallel_map(task, [None, *regions])
            centers = min(centers, new_centers, key=problem.cost)
        regional.merge(regions, region_ascents)


def _add_tight_sites(
    working_set: Ints, slacks: Floats, opening_costs: Floats, site_groups: Ints
) -> Ints:
    """Add the tightest outside site of each group, if it is about full. Sort by rising slack."""
    tight = np.flatnonzero(slacks < MAX_SLACK_TO_JOIN * opening_costs)
    outside = np.setdiff1d(tight, working_set, assume_unique=True)
    outside = outside[np.argsort(slacks[outside], kind="stable")]
    _, first_of_each_group = np.unique(site_groups[outside], return_index=True)
    extended = np.append(working_set, outside[first_of_each_group])
    return extended[np.argsort(slacks[extended], kind="stable")]


def _search_or_run_region(regional: RegionalAscent, region: Ints | None) -> Ints | Ascent:
    """Run one task of a round. None stands for the local search, so that one map runs them all."""
    if region is None:
        return _search(regional.problem, regional.ascent, regional.sites)
    return regional.run_region(region)


def _search(problem: Problem, ascent: Ascent, working_set: Ints) -> Ints:
    """Find a solution by local search from the last round's y."""
    openings = ascent.openings[working_set]
    # A site that one demand pays for by itself is never overloaded, so y misses it.
    pays_alone = ascent.duals >= STANDALONE_SHARE * problem.standalone_costs
    standalone_sites = problem.standalone_sites[pays_alone]

    candidates = working_set[most_open_sites(openings, CANDIDATE_OPENING)]
    centers = working_set[most_open_sites(openings, CENTER_OPENING)]
    caps = ascent.duals + 2 * ascent.scales
    pairs = problem.pairs(np.union1d(candidates, standalone_sites), caps)
    centers = improve(problem, pairs, np.union1d(centers, standalone_sites))
    return problem.add_standalone_sites(centers)
