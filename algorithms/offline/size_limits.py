"""How an instance will be solved, and with how much memory. Nothing here compiles a kernel."""

from algorithms.arrays import Floats
from algorithms.instances.instance import Instance
from algorithms.offline.problem import PAIR_BUDGET
from algorithms.offline.reduced_instance import distinct

EXACT_LIMIT = 2_000
"""The most distinct demands whose LP is solved exactly."""

EXACT_SITES = 10_000
"""And the most distinct sites."""

BRACKET_LIMIT = 1_000_000
"""The most demands in one instance."""


def is_exact(instance: Instance) -> bool:
    """Whether the LP is solved exactly, unless a bracket is asked for."""
    demands, weights = instance.demands, instance.weights
    counted = demands if weights is None else demands[weights > 0]
    sites = demands if instance.sites is None else instance.sites.locations
    return _at_most(EXACT_LIMIT, counted, instance) and _at_most(EXACT_SITES, sites, instance)


def memory(instance: Instance) -> int:
    """An upper estimate in bytes: three copies of the pairs, and some of each location."""
    demands, width = instance.demands.shape
    sites = demands if instance.sites is None else len(instance.sites.locations)
    pairs = min(demands * sites, PAIR_BUDGET * 5 // 4)
    return 36 * pairs + (32 * width + 300) * (demands + sites) + instance.space.memory


def _at_most(limit: int, locations: Floats, instance: Instance) -> bool:
    """The first few rows mostly settle it."""
    return len(locations) <= limit or all(
        len(distinct(instance.space.embed(rows))[0]) <= limit
        for rows in (locations[: 4 * limit], locations)
    )
