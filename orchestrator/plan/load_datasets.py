"""Read, download or generate the spec's data sets, and cut each into batches."""

from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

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
from orchestrator.plan.random_draws import REFERENCE_SEED, check_same_facility_cost, check_same_form
from orchestrator.plan.run_generator import generate
from orchestrator.plan.select_variants import Selection
from orchestrator.spec.dataset_schema import DatasetSpec
from orchestrator.spec.load import SpecFile
from orchestrator.work.variant import Scalar, Variant

DEFAULT_BATCH_SIZE = 1_000


def load_datasets(
    file: SpecFile,
    selection: Selection,
    data_dir: Path,
    offline: bool,
    strict: bool,
    loaded_before: dict[Any, Any] | None = None,
) -> tuple[list[LoadedDataset], list[str]]:
    """Return the data sets that are available, and the names of those that are not.

    One entry of the spec can give several data sets: one for each variant of its generator and,
    if the generator is random, for each seed.

    What is loaded is kept in `loaded_before`, and a later call with that dict loads only what it
    lacks. Its spec may differ only in algorithms, predictors and seeds, also those of a data set.
    """
    specs = file.spec.datasets
    kept = {} if loaded_before is None else loaded_before
    loaded_datasets: list[LoadedDataset] = []
    left_out: list[str] = []
    # Public data comes last, so that a mistake in the spec does not wait for a download.
    for index in sorted(range(len(specs)), key=lambda i: specs[i].name in PUBLIC_DATASETS):
        try:
            if specs[index].generator:
                for generator in selection.generators[index]:
                    loaded_datasets += _load_variant(file, index, generator, kept)
                continue
            if index not in kept:
                kept[index] = _load_entry(file, index, data_dir, offline, strict)
        except ValueError as error:
            raise file.error(f"datasets[{index}]: {error}") from error.__cause__
        loaded_datasets += kept[index]
        if not kept[index]:
            left_out.append(specs[index].name)
    if not loaded_datasets:
        raise InputError("none of the spec's data sets is available")
    _check_names_differ(loaded_datasets, file)
    return loaded_datasets, left_out


def _check_names_differ(loaded_datasets: list[LoadedDataset], file: SpecFile) -> None:
    """Data sets may share a name only if their parameters, or the sizes of their trees, differ."""
    names_without_parameters = {
        loaded.spec.name for loaded in loaded_datasets if not loaded.parameters
    }
    first_by_identity: dict[object, LoadedDataset] = {}
    for loaded in loaded_datasets:
        name = loaded.spec.name
        first = first_by_identity.setdefault(loaded.identity, loaded)
        is_repeated = first.index != loaded.index
        if is_repeated or (loaded.parameters and name in names_without_parameters):
            raise file.error(f"two data sets are named {name}; each needs its own name")


def _load_entry(
    file: SpecFile, index: int, data_dir: Path, offline: bool, strict: bool
) -> list[LoadedDataset]:
    """Load an entry that has no generator. A public data set that is not at hand gives nothing."""
    spec = file.spec.datasets[index]
    if spec.is_lower_bound:
        loaded_datasets = _load_lower_bound_trees(spec)
    elif not spec.is_built_in:
        loaded_datasets = [_load_users_data(spec, file)]
    elif spec.name in PUBLIC_DATASETS:
        try:
            data = load_public(spec.name, spec, data_dir, offline, resolve=file.resolve)
        except Unavailable as reason:
            if strict:
                raise
            notice(f"Leaving out {spec.name}. {reason}")
            return []
        loaded_datasets = [_with_batches(spec, data)]
    else:
        loaded_datasets = [_load_synthetic(spec)]
    return [replace(loaded, index=index) for loaded in loaded_datasets]


def _load_variant(
    file: SpecFile, index: int, generator: Variant, kept: dict[Any, Any]
) -> list[LoadedDataset]:
    """Load the one instance of a generator's variant or, if it is random, that of each seed."""
    spec = file.spec.datasets[index]
    if not generator.is_random:
        if (index, generator) not in kept:
            kept[index, generator] = replace(_load_generated(spec, file, generator), index=index)
        return [kept[index, generator]]

    draws: dict[int, LoadedDataset] = kept.setdefault((index, generator), {})
    seeds = file.spec.seeds_of(spec)
    for seed in (REFERENCE_SEED, *seeds):
        if seed not in draws:
            draws[seed] = _load_draw(file, index, generator, seed, draws.get(REFERENCE_SEED))
    return [draws[seed] for seed in seeds]


def _load_draw(
    file: SpecFile, index: int, generator: Variant, seed: int, reference: LoadedDataset | None
) -> LoadedDataset:
    spec = file.spec.datasets[index]
    try:
        draw = _load_generated(spec, file, generator, seed)
        if reference:
            check_same_form(reference.data, draw.data)
        if reference and not spec.facility_cost:
            check_same_facility_cost(
                reference.generator_facility_cost, draw.generator_facility_cost
            )
    except (ValueError, InputError) as error:
        raise ValueError(f"under the seed {seed}, {error}") from error.__cause__
    return replace(draw, index=index, seed=seed, reference_draw=reference)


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


def _load_generated(
    spec: DatasetSpec, file: SpecFile, generator: Variant, seed: int | None = None
) -> LoadedDataset:
    if generator.is_built_in:
        generated = generator().generate(np.random.default_rng(0))
        return _from_generated_instance(spec, generated, generator.parameters)
    output = generate(generator, spec, file.resolve, seed)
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
