"""How an instance will be solved, and with how much memory. Nothing here compiles a kernel."""

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.offline.problem import PAIR_BUDGET
from algorithms.offline.reduced_instance import distinct_rows
from algorithms.spaces.interface import Space

MAX_EXACT_DEMANDS = 2_000
"""The most distinct demands of an instance whose LP is solved exactly."""

MAX_EXACT_SITES = 10_000
"""The most distinct sites of an instance whose LP is solved exactly."""

MAX_DEMANDS = 1_000_000
"""The most demands in one instance."""

BYTES_PER_PAIR = 3 * 12
"""A solve holds three copies of the pairs."""

BYTES_PER_COORDINATE = 32
BYTES_PER_LOCATION = 300


def is_exact(instance: Instance) -> bool:
    """Return whether the LP is solved exactly, unless a bracket is asked for."""
    demands = instance.demands
    if instance.weights is not None:
        demands = demands[instance.weights > 0]
    if _has_more_distinct(demands, instance.space, MAX_EXACT_DEMANDS):
        return False
    sites = instance.with_existing(instance.site_locations)
    return not _has_more_distinct(sites, instance.space, MAX_EXACT_SITES)


def estimate_memory(instance: Instance) -> int:
    """Return an upper estimate of the bytes that a solve takes."""
    demand_count, dimensions = instance.demands.shape
    site_count = len(instance.with_existing(instance.site_locations))
    max_pairs = PAIR_BUDGET * 5 // 4  # The last block of pairs can overshoot the budget.
    pair_bytes = BYTES_PER_PAIR * min(demand_count * site_count, max_pairs)
    bytes_per_location = BYTES_PER_COORDINATE * dimensions + BYTES_PER_LOCATION
    return pair_bytes + bytes_per_location * (demand_count + site_count) + instance.space.memory


def _has_more_distinct(locations: Floats, space: Space, limit: int) -> bool:
    """Return whether more than `limit` of the locations are distinct."""
    if len(locations) <= limit:
        return False

    def count_distinct(rows: Floats) -> int:
        return len(distinct_rows(space.embed(rows)).rows)

    # The first few rows mostly settle it, which saves sorting them all.
    return count_distinct(locations[: 4 * limit]) > limit or count_distinct(locations) > limit
