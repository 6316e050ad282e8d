"""Make one scenario of the instances, or *draws*, that a random generator gives for the seeds.

The draws may differ in their numbers of demands, sites and batches. They must agree in whatever
labels a scenario or decides which cells it has.
"""

from statistics import fmean
from typing import Any

from algorithms.spaces.catalog import kind_of
from orchestrator.content_keys import key_of
from orchestrator.data.loaded_data import LoadedData
from orchestrator.plan.loaded_dataset import LoadedDataset
from orchestrator.spec.value_types import HALF_DIAMETER

REFERENCE_SEED = 0
"""All draws are held against this seed's, and take its half-diameter, whatever the spec's seeds."""


def check_same_form(reference: LoadedData, draw: LoadedData) -> None:
    """Raise ValueError unless a draw is the same sort of data as the reference seed's."""
    for expected, found in zip(_form(reference), _form(draw), strict=True):
        if found != expected:
            raise ValueError(
                f"the instance has {found}, and that of the seed {REFERENCE_SEED} has {expected}. "
                "All seeds form one scenario, so make this a parameter, or the same for all"
            )


def check_same_facility_cost(reference: float | None, draw: float | None) -> None:
    """Raise ValueError unless a draw came with the same facility cost as the reference seed's."""
    if draw != reference:
        raise ValueError(
            f"the generator returns the facility_cost {draw}, and {reference} under the seed "
            f"{REFERENCE_SEED}. All seeds form one scenario, so return the same for all, or set "
            "facility_cost in the spec"
        )


def _form(data: LoadedData) -> list[str]:
    space = data.instance.space
    return [
        f"the kind {kind_of(space)}",
        f"the metric {space.name}",
        f"{len(data.columns)} coordinates",
        "no sites" if data.instance.sites is None else "sites",
        "costs for its sites" if data.has_site_costs else "no costs for its sites",
        "no predictions" if data.predictions is None else "predictions",
    ]


def draw_notices(loaded_datasets: list[LoadedDataset]) -> list[str]:
    """Say where one number stands for draws that each have their own."""
    notices = []
    for draws in _group_draws(loaded_datasets):
        first = draws[0]
        if first.seed is None:
            continue
        if HALF_DIAMETER in first.facility_costs:
            notices.append(
                f"{first.spec.name} draws an instance for each seed. All get the half-diameter "
                f"of the seed {REFERENCE_SEED} as their facility cost."
            )
        if len({draw.served_demand_count for draw in draws}) > 1:
            notices.append(
                f"The number of demands of {first.spec.name} depends on the seed. Each run has "
                "its own n, and a summary of the seeds has their mean."
            )
    return list(dict.fromkeys(notices))


def describe_datasets(loaded_datasets: list[LoadedDataset]) -> list[dict[str, Any]]:
    """Return the manifest's entries. The draws of a generator's variant share one."""
    return [
        draws[0].describe() if draws[0].seed is None else _describe_draws(draws)
        for draws in _group_draws(loaded_datasets)
    ]


def _group_draws(loaded_datasets: list[LoadedDataset]) -> list[list[LoadedDataset]]:
    """Put the draws of each variant in one list, and each other data set in a list of its own."""
    groups: dict[object, list[LoadedDataset]] = {}
    for loaded in loaded_datasets:
        groups.setdefault(loaded.identity, []).append(loaded)
    return list(groups.values())


def _describe_draws(draws: list[LoadedDataset]) -> dict[str, Any]:
    entries = [draw.describe() for draw in draws]
    merged = {"seeds": [draw.seed for draw in draws]} | entries[0]
    for name, first_value in entries[0].items():
        values = [entry[name] for entry in entries]
        if all(value == first_value for value in values):
            continue
        if name in ("n", "history", "sites", "existing"):
            merged[name] = round(fmean(values))
        elif name in ("batches", "batch_size"):
            merged[name] = max(values)
        elif name == "uniform":
            merged[name] = False
        elif name == "digest":
            merged[name] = key_of(values)
        elif name != "columns":  # The figures need names for the axes, and take the first draw's.
            merged[name] = None
    return merged
