"""A data set of the spec, read and cut into batches."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Ints
from algorithms.spaces.catalog import kind_of
from orchestrator.data.loaded_data import LoadedData
from orchestrator.plan.batches import Batches
from orchestrator.spec.dataset_schema import DatasetSpec
from orchestrator.spec.value_types import HALF_DIAMETER
from orchestrator.work.dataset import Dataset
from orchestrator.work.variant import Scalar


@dataclass(frozen=True)
class LoadedDataset:
    spec: DatasetSpec
    data: LoadedData
    batches: Batches
    batch_size: int | None
    labels: dict[str, Scalar] = field(default_factory=dict)
    """The parameters of a generated one."""

    is_generated: bool = False
    own_cost: float | None = None
    optimum: tuple[float, Ints] | None = None
    """If it is known exactly: its cost and its centers."""

    has_honest_predictions: bool = True
    """Whether its own predictions count as seeing only the past. A generator must say so."""

    is_cut_by_default: bool = False
    """Whether it is a user's data, and is cut into batches of a size that nobody chose."""

    @cached_property
    def dataset(self) -> Dataset:
        data, site_rows = self.data, self.data.site_rows
        if data.node_ids is not None:  # A graph's centers are positions among its nodes.
            site_rows = data.instance.site_locations[:, 0].astype(np.int64)
        return Dataset(data.instance, data.rows, site_rows, data.sorted_order)

    @cached_property
    def unpredicted(self) -> Dataset:
        return self.dataset.without_predictions()

    @property
    def facility_costs(self) -> list[Any]:
        otherwise = 1.0 if self.data.has_site_costs else HALF_DIAMETER
        return self.spec.facility_cost or [self.own_cost or otherwise]

    @cached_property
    def costs_nothing(self) -> NDArray[np.bool_]:
        """For each demand, whether a free site serves it at no cost."""
        instance, space = self.data.instance, self.data.instance.space
        if instance.sites is None or instance.sites.factors.all():
            return np.zeros(len(instance.demands), bool)
        free_sites = instance.sites.locations[instance.sites.factors == 0]
        _, distances = space.locator(space.embed(free_sites))(space.embed(instance.demands))
        return (distances == 0) | ((instance.all_weights == 0) & (distances < np.inf))

    def describe(self) -> dict[str, Any]:
        """Its entry in the manifest."""
        data, instance = self.data, self.data.instance
        return {
            **self.labels,
            "name": self.spec.name,
            "n": len(data.rows) - self.batches.start,
            "kind": kind_of(instance.space),
            "dimensions": len(data.columns),
            "columns": list(data.columns),
            "metric": instance.space.name,
            "sites": instance.sites and len(instance.sites.locations),
            "site_labels": data.site_labels and list(data.site_labels),
            "uniform": instance.is_uniform,
            "batch_size": self.batch_size,
            "batches": self.batches.served,
            "history": self.batches.start,
            "digest": self.dataset.key,
            "generated": self.is_generated,
            "honest": self.has_honest_predictions,
            "official": data.official,
            "caveat": data.caveat,
        }
