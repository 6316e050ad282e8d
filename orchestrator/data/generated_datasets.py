"""The data sets that are generated rather than read."""

from dataclasses import replace

import numpy as np

from algorithms.instances.generators.generated_instance import GeneratedInstance
from algorithms.instances.generators.lower_bound_tree import Tree
from algorithms.instances.generators.uniform_square import uniform
from algorithms.instances.instance import Instance
from algorithms.instances.sites import Sites
from algorithms.spaces.catalog import METRICS
from orchestrator.data.loaded_data import LoadedData


def synthetic(rows: int, metric: str = "euclidean", has_sites: bool = False) -> LoadedData:
    """Uniform points in a square. With `has_sites`, facilities may open only at those points."""
    instance = uniform(rows, metric)
    sites = Sites(instance.demands, np.ones(rows)) if has_sites else None
    return to_loaded_data(GeneratedInstance(replace(instance, sites=sites), ("x", "y")))


def from_tree(tree: Tree) -> GeneratedInstance:
    """The instance of a lower-bound tree, with its own predictions and its known optimum."""
    demands = tree.demands
    instance = Instance(
        METRICS["manhattan"],
        demands,
        tree.facility_cost,
        own_predictions=tree.predictions,
        is_mirrored=True,
    )
    columns = tuple(f"edge_{level}" for level in range(demands.shape[1]))
    return GeneratedInstance(instance, columns, (tree.optimum, tree.centers))


def to_loaded_data(generated: GeneratedInstance) -> LoadedData:
    """A generated instance in the form that a file is read into, with a facility cost of 1."""
    instance = replace(generated.instance, facility_cost=1.0)
    return LoadedData(
        instance=instance,
        rows=np.arange(len(instance.demands)),
        columns=generated.columns,
        site_rows=None if instance.sites is None else np.arange(len(instance.sites.locations)),
    )
