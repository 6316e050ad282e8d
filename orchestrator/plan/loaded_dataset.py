"""A data set of the spec, read and cut into batches."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.spaces.catalog import kind_of
from orchestrator.data.loaded_data import LoadedData
from orchestrator.plan.batches import Batches
from orchestrator.plan.half_diameter import half_diameter
from orchestrator.spec.dataset_schema import DatasetSpec
from orchestrator.spec.schema import Spec
from orchestrator.spec.value_types import HALF_DIAMETER
from orchestrator.work.dataset import ArrivalOrder, Dataset
from orchestrator.work.variant import Scalar


@dataclass(frozen=True)
class LoadedDataset:
    """Everything that the driver knows of a data set: its settings, data and batches.

    It never leaves the driver. Workers get only its `worker_dataset`, which is a `Dataset`.
    """

    spec: DatasetSpec
    """The entry that it was loaded for. A later plan may have other `seeds` and `predictors`."""

    data: LoadedData
    batches: Batches
    batch_size: int | None
    """The size of a full batch, or None if the batches are windows of time."""

    index: int = 0
    """The index of its entry in the spec's `datasets`."""

    seed: int | None = None
    """The seed that it was drawn for, if its generator draws an instance for each seed."""

    reference_draw: "LoadedDataset | None" = None
    """The draw of another seed whose half-diameter it takes, so that all seeds have one cost."""

    parameters: dict[str, Scalar] = field(default_factory=dict)
    """The parameters that it was generated with, by their columns' names."""

    is_generated: bool = False
    generator_facility_cost: float | None = None
    """The facility cost that its generator chose, which the spec's overrides."""

    optimum: tuple[float, Ints] | None = None
    """The cost and the centers of its optimum, if its generator knows them exactly."""

    has_honest_predictions: bool = True
    """Whether its own predictions count as seeing only the past. A generator must say so."""

    is_cut_by_default: bool = False
    """Whether it is a user's data, and is cut into batches of a size that nobody chose."""

    @property
    def identity(self) -> tuple[object, ...]:
        """What tells it from other data sets in the tables. A generator's draws all have one."""
        tree_size = self.demand_count if self.spec.is_lower_bound else 0
        return self.spec.name, *self.parameters.values(), tree_size

    @property
    def demand_count(self) -> int:
        return len(self.data.rows)

    @property
    def served_demand_count(self) -> int:
        return self.demand_count - self.batches.first_served_demand

    @cached_property
    def worker_dataset(self) -> Dataset:
        """The part of the data that jobs can read, and that their keys cover."""
        data = self.data
        site_rows = data.site_rows
        if data.node_ids is not None:  # A graph's centers are indices among its nodes.
            site_rows = data.instance.site_locations[:, 0].astype(np.int64)
        return Dataset(data.instance, data.rows, site_rows, data.sorted_order)

    @cached_property
    def worker_dataset_without_predictions(self) -> Dataset:
        """What optima are solved on, so that their keys do not depend on the predictions."""
        return self.worker_dataset.without_predictions()

    @property
    def facility_costs(self) -> list[Any]:
        """The facility costs to sweep. Each is a number or `HALF_DIAMETER`."""
        if self.spec.facility_cost:
            return self.spec.facility_cost
        if self.generator_facility_cost:
            return [self.generator_facility_cost]
        return [1.0] if self.data.has_site_costs else [HALF_DIAMETER]

    @cached_property
    def half_diameter(self) -> float:
        return half_diameter(self.data.instance, self.spec.name)

    def seeds_in(self, spec: Spec) -> list[int]:
        """Return the seeds that run on it in the spec that is being planned."""
        if self.seed is not None:
            return [self.seed]
        return spec.seeds_of(spec.datasets[self.index])

    def arrival_orders(self, seeds: list[int]) -> list[ArrivalOrder]:
        """List the orders to sweep. "shuffled" stands for one order for each seed."""
        arrivals = []
        for order in sorted(self.spec.orders):
            if order == "shuffled":
                arrivals += [ArrivalOrder(order, seed) for seed in seeds]
            else:
                arrivals.append(ArrivalOrder(order))
        return arrivals

    def served_demands(self, arrival: ArrivalOrder) -> Ints:
        """Return the indices of the demands that are not history in this order."""
        return arrival.demand_indices(self.worker_dataset)[self.batches.first_served_demand :]

    def served_weight(self, arrival: ArrivalOrder) -> float | None:
        """Return the total weight of the served demands, or None if they have no weights."""
        weights = self.data.instance.weights
        if weights is None:
            return None
        return float(weights[self.served_demands(arrival)].sum())

    @cached_property
    def free_locations(self) -> dict[str, Floats]:
        """The existing facilities and the free sites, if there are any, by what they are called."""
        instance = self.data.instance
        locations = {}
        if instance.existing is not None and len(instance.existing):
            locations["existing facilities"] = instance.existing
        if instance.sites is not None and not instance.sites.factors.all():
            locations["free sites"] = instance.sites.locations[instance.sites.factors == 0]
        return locations

    @cached_property
    def is_served_for_free(self) -> NDArray[np.bool_]:
        """For each demand, whether an existing facility or a free site serves it at no cost."""
        instance = self.data.instance
        if not self.free_locations:
            return np.zeros(len(instance.demands), bool)
        space = instance.space
        find_nearest = space.locator(space.embed(np.vstack(list(self.free_locations.values()))))
        _, distances = find_nearest(space.embed(instance.demands))
        is_weightless_and_reachable = (instance.all_weights == 0) & (distances < np.inf)
        return (distances == 0) | is_weightless_and_reachable

    def describe(self) -> dict[str, Any]:
        """Return its entry in the manifest."""
        data = self.data
        instance = data.instance
        batch_starts = None
        if self.batches.window_starts is not None:
            batch_starts = np.datetime_as_string(self.batches.window_starts, unit="s").tolist()
        return {
            **self.parameters,
            "name": self.spec.name,
            "n": self.served_demand_count,
            "kind": kind_of(instance.space),
            "dimensions": len(data.columns),
            "columns": list(data.columns),
            "metric": instance.space.name,
            "sites": None if instance.sites is None else len(instance.sites.locations),
            "site_labels": None if data.site_labels is None else list(data.site_labels),
            "existing": 0 if instance.existing is None else len(instance.existing),
            "uniform": instance.is_uniform,
            "batch_size": self.batch_size,
            "batches": self.batches.served_count,
            "batch_starts": batch_starts,
            "equal_batches": self.batches.have_one_length,
            "history": self.batches.first_served_demand,
            "digest": self.worker_dataset.key,
            "generated": self.is_generated,
            "honest": self.has_honest_predictions,
            "official": data.official,
            "caveat": data.caveat,
        }
