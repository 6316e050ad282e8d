"""Refuse loaded data sets that a sweep cannot solve or rate, and warn of default batches."""

import numpy as np

from algorithms.offline.size_limits import MAX_DEMANDS
from orchestrator.errors import InputError
from orchestrator.plan.loaded_dataset import LoadedDataset
from orchestrator.spec.schema import Spec
from orchestrator.spec.value_types import MAX_CELLS
from orchestrator.work.dataset import ArrivalOrder

MAX_OPTIMA = 200_000


def check_cell_count(cell_count: int) -> None:
    if cell_count > MAX_CELLS:
        raise InputError(
            f"the grid has {cell_count:,} cells, and the limit is {MAX_CELLS:,}; split it into "
            "sweeps"
        )


def check_sizes(spec: Spec, loaded_datasets: list[LoadedDataset]) -> None:
    """Refuse an instance that is too large to solve, or too many batches in all."""
    batch_count = 0
    for loaded in loaded_datasets:
        largest_instance = np.diff(loaded.batches.cuts).max()
        if "stream" in spec.protocols:
            largest_instance = max(largest_instance, loaded.served_demand_count)
        if largest_instance > MAX_DEMANDS and not loaded.optimum:
            raise InputError(
                f"{loaded.spec.name}: an instance of {largest_instance:,} points is over the "
                f'limit of {MAX_DEMANDS:,}; use the protocol "batch" with a smaller batch_size, '
                "or fewer rows"
            )
        arrivals = loaded.arrival_orders(loaded.seeds_in(spec))
        batch_count += loaded.batches.count * len(loaded.facility_costs) * len(arrivals)
    if batch_count > MAX_OPTIMA:
        raise InputError(
            f"the sweep has {batch_count:,} batches to solve, and the limit is {MAX_OPTIMA:,}; "
            "use a larger batch_size, or split it into sweeps"
        )


def check_optimum_is_positive(loaded: LoadedDataset, arrival: ArrivalOrder) -> None:
    is_free = loaded.is_served_for_free
    if not (is_free.any() and is_free[loaded.served_demands(arrival)].all()):
        return
    seed = loaded.seed if arrival.seed is None else arrival.seed
    under_seed = "" if seed is None else f" under the seed {seed}"
    remedies = {
        "existing facilities": "drop some of those facilities",
        "free sites": "give those sites a cost",
    }
    causes = " and ".join(loaded.free_locations)
    remedy = ", or ".join(remedies[cause] for cause in loaded.free_locations)
    raise InputError(
        f"{loaded.spec.name}: {causes} serve every demand at no cost{under_seed}, history aside, "
        f"so the optimum is 0 and has no ratio; {remedy}"
    )


def default_batch_notices(loaded_datasets: list[LoadedDataset]) -> list[str]:
    batch_sizes = {
        loaded.spec.name: loaded.batch_size
        for loaded in loaded_datasets
        if loaded.is_cut_by_default
    }
    return [
        f"{name} is cut into batches of {size:,} demands, the default. Each batch has its own "
        'optimum, and the protocol "batch" restarts the algorithm with each. To keep it whole, '
        "set batch_size to at least its number of demands."
        for name, size in batch_sizes.items()
    ]
