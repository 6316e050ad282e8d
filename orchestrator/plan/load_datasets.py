"""Read, download or generate the spec's data sets, and cut each into batches."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from algorithms.instances.generators import uniform_square
from algorithms.instances.generators.generated_instance import GeneratedInstance
from algorithms.instances.generators.lower_bound_tree import build_tree
from orchestrator.console import notice
from orchestrator.data.fetch.public import PUBLIC_DATASETS, Unavailable, load_public
from orchestrator.data.generated_datasets import from_tree, synthetic, to_loaded_data
from orchestrator.data.loaded_data import LoadedData
from orchestrator.data.read import read_data
from orchestrator.data.size_limits import MAX_ROWS
from orchestrator.errors import InputError
from orchestrator.plan.batches import cut_into_batches
from orchestrator.plan.loaded_dataset import LoadedDataset
from orchestrator.plan.run_generator import generate
from orchestrator.plan.select_variants import Selection
from orchestrator.spec.dataset_schema import DatasetSpec
from orchestrator.spec.load import SpecFile
from orchestrator.work.variant import Scalar, Variant

DEFAULT_BATCH_SIZE = 1_000


def load_datasets(
    file: SpecFile, selection: Selection, data_dir: Path, offline: bool, strict: bool
) -> tuple[list[LoadedDataset], list[str]]:
    """Return the data sets that are available, and the names of those that are not.

    One entry of the spec can give several data sets: one for each variant of its generator.
    """
    specs = file.spec.datasets
    loaded_datasets: list[LoadedDataset] = []
    left_out: list[str] = []
    # Public data comes last, so that a mistake in the spec does not wait for a download.
    for index in sorted(range(len(specs)), key=lambda i: specs[i].name in PUBLIC_DATASETS):
        spec = specs[index]
        try:
            if spec.generator:
                for generator in selection.generators[index]:
                    loaded_datasets.append(_load_generated(spec, file, generator))
            elif spec.is_lower_bound:
                loaded_datasets += _load_lower_bound_trees(spec)
            elif not spec.is_built_in:
                loaded_datasets.append(_load_users_data(spec, file))
            elif spec.name in PUBLIC_DATASETS:
                data = load_public(spec.name, spec, data_dir, offline, resolve=file.resolve)
                loaded_datasets.append(_with_batches(spec, data))
            else:
                loaded_datasets.append(_load_synthetic(spec))
        except Unavailable as reason:
            if strict:
                raise
            notice(f"Leaving out {spec.name}. {reason}")
            left_out.append(spec.name)
        except ValueError as error:
            raise file.error(f"datasets[{index}]: {error}") from None
    if not loaded_datasets:
        raise InputError("none of the spec's data sets is available")
    _check_names_differ(loaded_datasets, file)
    return loaded_datasets, left_out


def _check_names_differ(loaded_datasets: list[LoadedDataset], file: SpecFile) -> None:
    """Data sets may share a name only if their parameters, or the sizes of their trees, differ."""
    names_without_parameters = {
        loaded.spec.name for loaded in loaded_datasets if not loaded.parameters
    }
    seen = set()
    for loaded in loaded_datasets:
        name = loaded.spec.name
        tree_size = loaded.demand_count if loaded.spec.is_lower_bound else None
        identity = (name, tree_size, *loaded.parameters.values())
        if identity in seen or (loaded.parameters and name in names_without_parameters):
            raise file.error(f"two data sets are named {name}; each needs its own name")
        seen.add(identity)


def _load_users_data(spec: DatasetSpec, file: SpecFile) -> LoadedDataset:
    path_or_object = spec.data if spec.path is None else file.resolve(spec.path)
    data = read_data(path_or_object, spec, spec.path or spec.name, resolve=file.resolve)
    return _with_batches(spec, data)


def _load_synthetic(spec: DatasetSpec) -> LoadedDataset:
    if not (spec.sites is None or spec.sites_are("anywhere") or spec.sites_are("demands")):
        raise ValueError('the sites of synthetic are "anywhere" or "demands"')
    rows = spec.rows or uniform_square.DEFAULT_ROWS
    _check_row_limit(rows)
    data = synthetic(rows, spec.metric or "euclidean", spec.sites_are("demands"))
    return replace(_with_batches(spec, data, generator_batch_size=rows), is_generated=True)


def _load_lower_bound_trees(spec: DatasetSpec) -> list[LoadedDataset]:
    trees = []
    for n, alpha, beta in product(spec.n, spec.alpha, spec.beta):
        _check_row_limit(n)
        tree = build_tree(n, alpha, beta)
        if tree.fullness < 0.5:
            notice(
                f"lower-bound: at n = {n:,} and beta = {beta:g} the last phase is only "
                f"{tree.fullness:.0%} full. The construction is meant for n = {tree.full_size}."
            )
        parameters: dict[str, Scalar] = {"tree_alpha": alpha, "tree_beta": beta}
        trees.append(_from_generated_instance(spec, from_tree(tree), parameters))
    return trees


def _load_generated(spec: DatasetSpec, file: SpecFile, generator: Variant) -> LoadedDataset:
    if generator.is_built_in:
        generated = generator().generate(np.random.default_rng(0))
        return _from_generated_instance(spec, generated, generator.parameters)
    output = generate(generator, spec, file.resolve)
    return replace(
        _with_batches(spec, output.data, generator_batch_size=output.batch_size),
        parameters=generator.parameters,
        is_generated=True,
        generator_facility_cost=output.facility_cost,
        has_honest_predictions=generator.component.traits.is_honest,
    )


def _from_generated_instance(
    spec: DatasetSpec, generated: GeneratedInstance, parameters: dict[str, Scalar]
) -> LoadedDataset:
    # A known optimum holds only for the whole instance, at the instance's own facility cost.
    conflicting = spec.model_fields_set & {"batch_size", "history", "facility_cost"}
    if generated.optimum and conflicting:
        raise ValueError(
            f"{spec.name} is one instance with its own f, so it takes no {min(conflicting)}"
        )
    instance = generated.instance
    return replace(
        _with_batches(spec, to_loaded_data(generated), generator_batch_size=len(instance.demands)),
        parameters=parameters,
        is_generated=True,
        generator_facility_cost=instance.facility_cost,
        optimum=generated.optimum,
        has_honest_predictions=False,
    )


def _with_batches(
    spec: DatasetSpec, data: LoadedData, generator_batch_size: int | None = None
) -> LoadedDataset:
    chosen_size = spec.batch_size or generator_batch_size
    batch_size = min(chosen_size or DEFAULT_BATCH_SIZE, len(data.rows))
    uses_default_size = chosen_size is None and spec.batch_by is None
    is_cut = batch_size < len(data.rows)
    return LoadedDataset(
        spec=spec,
        data=data,
        batches=cut_into_batches(data, spec, batch_size),
        batch_size=None if spec.batch_by else batch_size,
        is_cut_by_default=is_cut and uses_default_size and not spec.is_built_in,
    )


def _check_row_limit(rows: int) -> None:
    if rows > MAX_ROWS:
        raise ValueError(f"{rows:,} points are more than the limit of {MAX_ROWS:,}")
