"""Load the spec's data sets."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from algorithms.instances.generators import uniform_square as uniform
from algorithms.instances.generators.generated_instance import GeneratedInstance
from algorithms.instances.generators.lower_bound_tree import build_tree
from orchestrator.console import notice
from orchestrator.data.fetch.public import PUBLIC, Unavailable, load_public
from orchestrator.data.generated_datasets import as_data, from_tree, synthetic
from orchestrator.data.loaded_data import LoadedData
from orchestrator.data.read import read_data
from orchestrator.data.size_limits import MAX_ROWS
from orchestrator.errors import InputError
from orchestrator.plan.batches import cut
from orchestrator.plan.loaded_dataset import LoadedDataset
from orchestrator.plan.run_generator import generate
from orchestrator.plan.select_variants import Selection
from orchestrator.spec.dataset_schema import DatasetSpec
from orchestrator.spec.load import SpecFile
from orchestrator.work.variant import Scalar, Variant

BATCH_SIZE = 1_000


def load_datasets(
    file: SpecFile, selection: Selection, data_dir: Path, offline: bool, strict: bool
) -> tuple[list[LoadedDataset], list[str]]:
    """The data sets at hand, and the names of those that had to be left out."""
    sources: list[LoadedDataset] = []
    left_out: list[str] = []
    # Public data comes last, so that a mistake in the spec does not wait for a download.
    for index, spec in sorted(enumerate(file.spec.datasets), key=lambda e: e[1].name in PUBLIC):
        try:
            if spec.generator:
                sources += [_generated(spec, file, v) for v in selection.generators[index]]
            else:
                sources += _load(spec, file, data_dir, offline)
        except Unavailable as reason:
            if strict:
                raise
            notice(f"Leaving out {spec.name}. {reason}")
            left_out.append(spec.name)
        except ValueError as error:
            raise file.error(f"datasets[{index}]: {error}") from None
    if not sources:
        raise InputError("none of the spec's data sets is available")
    seen, ordinary = set(), {s.spec.name for s in sources if not s.labels}
    for source in sources:
        name, size = source.spec.name, source.spec.is_lower_bound and len(source.data.rows)
        identity = name, size, *source.labels.values()
        if identity in seen or (source.labels and name in ordinary):
            raise file.error(f"two data sets are named {name}; each needs its own name")
        seen.add(identity)
    return sources, left_out


def _load(
    spec: DatasetSpec, file: SpecFile, data_dir: Path, offline: bool
) -> Iterator[LoadedDataset]:
    if spec.is_lower_bound:
        for n, alpha, beta in product(spec.n, spec.alpha, spec.beta):
            tree = build_tree(_within_limit(n), alpha, beta)
            if tree.fullness < 0.5:
                notice(
                    f"lower-bound: at n = {n:,} and beta = {beta:g} the last phase is only "
                    f"{tree.fullness:.0%} full. The construction is meant for n = {tree.full_size}."
                )
            yield _built_in(spec, from_tree(tree), {"tree_alpha": alpha, "tree_beta": beta})
    elif not spec.is_built_in:
        where = spec.data if spec.path is None else file.resolve(spec.path)
        yield _source(spec, read_data(where, spec, spec.path or spec.name, resolve=file.resolve))
    elif spec.name in PUBLIC:
        yield _source(spec, load_public(spec.name, spec, data_dir, offline, resolve=file.resolve))
    else:
        if not (spec.sites is None or spec.sites_are("anywhere") or spec.sites_are("demands")):
            raise ValueError('the sites of synthetic are "anywhere" or "demands"')
        rows = _within_limit(spec.rows or uniform.ROWS)
        data = synthetic(rows, spec.metric or "euclidean", spec.sites_are("demands"))
        yield replace(_source(spec, data, rows), is_generated=True)


def _generated(spec: DatasetSpec, file: SpecFile, variant: Variant) -> LoadedDataset:
    if variant.is_built_in:
        return _built_in(spec, variant().generate(np.random.default_rng(0)), variant.parameters)
    output = generate(variant, spec, file.resolve)
    return replace(
        _source(spec, output.data, output.batch_size),
        labels=variant.parameters,
        is_generated=True,
        own_cost=output.facility_cost,
        has_honest_predictions=variant.component.traits.is_honest,
    )


def _built_in(
    spec: DatasetSpec, made: GeneratedInstance, labels: dict[str, Scalar]
) -> LoadedDataset:
    fixed = sorted(spec.model_fields_set & {"batch_size", "history", "facility_cost"})
    if made.optimum and fixed:
        raise ValueError(f"{spec.name} is one instance with its own f, so it takes no {fixed[0]}")
    source = _source(spec, as_data(made), len(made.instance.demands))
    return replace(
        source,
        labels=labels,
        is_generated=True,
        own_cost=made.instance.facility_cost,
        optimum=made.optimum,
        has_honest_predictions=False,
    )


def _source(
    spec: DatasetSpec, data: LoadedData, own_batch_size: int | None = None
) -> LoadedDataset:
    chosen = spec.batch_size or own_batch_size
    size = min(chosen or BATCH_SIZE, len(data.rows))
    is_default = chosen is None and spec.batch_by is None and not spec.is_built_in
    return LoadedDataset(
        spec=spec,
        data=data,
        batches=cut(data, spec, size),
        batch_size=None if spec.batch_by else size,
        is_cut_by_default=is_default and size < len(data.rows),
    )


def _within_limit(rows: int) -> int:
    if rows > MAX_ROWS:
        raise ValueError(f"{rows:,} points are more than the limit of {MAX_ROWS:,}")
    return rows
