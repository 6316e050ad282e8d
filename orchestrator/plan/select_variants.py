"""Select the variants that a spec asks for, and check them together before any data is read."""

import math
from collections import Counter
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from orchestrator.errors import InputError
from orchestrator.plan.check_datasets import check_cell_count
from orchestrator.plan.predictor_limits import PredictorLimits, check_are_among, expand_algorithms
from orchestrator.spec.dataset_schema import DatasetSpec
from orchestrator.spec.expand_variants import expand_choices, expand_component
from orchestrator.spec.load import SpecFile
from orchestrator.spec.registry import Registry
from orchestrator.spec.schema import Choice, Spec
from orchestrator.store.columns import POLARS_TYPE_NAMES
from orchestrator.work.variant import Kind, Variant

DEFAULT_PREDICTORS = [
    Choice.model_validate({"name": "alpha", "alpha": [i / 10 for i in range(11)]})
]
STANDARD_PARAMETERS = ("alpha", "std")
"""These parameters of the predictor gaussian have columns in every sweep, before all others."""


@dataclass(frozen=True)
class Selection:
    """The variants of a spec, and the columns that their parameters need."""

    algorithms: list[Variant]
    predictor_limits: PredictorLimits
    predictors: list[list[Variant]]
    """The predictors that each of the spec's data sets may get. Its data can rule some out."""

    generators: list[list[Variant]]
    """The variants of each data set's generator. A data set without a generator has none."""

    parameter_types: dict[str, str]
    """The name of each parameter's polars type."""

    parameter_kinds: dict[str, Kind]
    """The kind of component that each parameter belongs to."""


@dataclass(frozen=True)
class _ParameterColumn:
    name: str
    type_name: str
    owner_kind: Kind
    owner_name: str = field(compare=False)
    """The component that has the parameter. Several can share a column that is otherwise equal."""


def select_variants(file: SpecFile) -> Selection:
    try:
        return _select(file.spec, file.registry)
    except InputError as error:
        raise file.error(str(error)) from error.__cause__


def _select(spec: Spec, registry: Registry) -> Selection:
    choices = DEFAULT_PREDICTORS if spec.predictors is None else spec.predictors
    all_predictors = expand_choices([*choices, Choice(name="own")], "predictor", registry)
    names = set().union(*(_available_names(dataset, all_predictors) for dataset in spec.datasets))
    algorithms, limits = expand_algorithms(spec.algorithms, registry, names)
    indices = range(len(spec.datasets))
    predictors = [_dataset_predictors(spec, index, all_predictors) for index in indices]
    generators = [_dataset_generators(spec, index, registry) for index in indices]
    _check_cells(spec, algorithms, limits, predictors, generators)
    columns = _parameter_columns([*algorithms, *all_predictors, *chain(*generators)])
    return Selection(
        algorithms=algorithms,
        predictor_limits=limits,
        predictors=predictors,
        generators=generators,
        parameter_types={column.name: column.type_name for column in columns},
        parameter_kinds={column.name: column.owner_kind for column in columns},
    )


def _has_predictions(dataset: DatasetSpec) -> bool:
    return dataset.is_lower_bound or dataset.predictions is not None


def _is_from_plugin(dataset: DatasetSpec) -> bool:
    return dataset.generator is not None and not dataset.generator.component.is_built_in


def _available_names(dataset: DatasetSpec, all_predictors: list[Variant]) -> set[str]:
    names = {predictor.component.name for predictor in all_predictors}
    # Whether a plugin's generator returns predictions is not known until it has run.
    if not (_has_predictions(dataset) or _is_from_plugin(dataset)):
        names.discard("own")
    return names


def _dataset_predictors(spec: Spec, index: int, all_predictors: list[Variant]) -> list[Variant]:
    dataset = spec.datasets[index]
    available = _available_names(dataset, all_predictors)
    if dataset.predictors is not None:
        check_are_among(dataset.predictors, available, f"datasets[{index}].predictors")
        chosen = set(dataset.predictors)
    elif _has_predictions(dataset) and spec.predictors is None:
        chosen = {"own"}
    else:
        chosen = available
    return [predictor for predictor in all_predictors if predictor.component.name in chosen]


def _dataset_generators(spec: Spec, index: int, registry: Registry) -> list[Variant]:
    choice = spec.datasets[index].generator
    if choice is None:
        return []
    return expand_component(choice.component, choice.parameters, registry, f"datasets[{index}]")


def _check_cells(
    spec: Spec,
    algorithms: list[Variant],
    limits: PredictorLimits,
    predictors: list[list[Variant]],
    generators: list[list[Variant]],
) -> None:
    """Refuse a data set that lacks a predictor for the algorithms, or too many cells in all.

    Where the count depends on what a generator returns, the lower one is taken.
    """
    needing_predictions = [algorithm for algorithm in algorithms if algorithm.uses_predictions]
    count_without_predictions = len(algorithms) - len(needing_predictions)
    cell_count = 0
    for index, dataset in enumerate(spec.datasets):
        if needing_predictions and not predictors[index]:
            raise InputError(
                f"{needing_predictions[0]} needs predictions, and {dataset.name} has no predictor"
            )
        scenario_count = _count_scenarios(spec, dataset, generators[index])
        own_pairs, other_pairs = _count_pairs(needing_predictions, limits, predictors[index])
        if not _is_from_plugin(dataset) or _has_predictions(dataset):
            pair_count = own_pairs + other_pairs
        elif spec.names_predictors_for(dataset):
            pair_count = other_pairs
        else:
            pair_count = min(own_pairs, other_pairs)
        contender_count = count_without_predictions + pair_count
        cell_count += scenario_count * len(spec.seeds_of(dataset)) * contender_count
    check_cell_count(cell_count)


def _count_pairs(
    algorithms: list[Variant], limits: PredictorLimits, predictors: list[Variant]
) -> tuple[int, int]:
    """Count the pairs of an algorithm and a predictor: those with `own`, and the others."""
    own_pairs = 0
    other_pairs = 0
    for component, count in Counter(predictor.component for predictor in predictors).items():
        pairs = count * sum(limits.can_pair(algorithm, component) for algorithm in algorithms)
        if component.name == "own":
            own_pairs += pairs
        else:
            other_pairs += pairs
    return own_pairs, other_pairs


def _count_scenarios(spec: Spec, dataset: DatasetSpec, generators: list[Variant]) -> int:
    axes: list[list[Any] | None] = [
        generators,
        dataset.n,
        dataset.alpha,
        dataset.beta,
        dataset.facility_cost,
        dataset.orders,
        dataset.horizon,
        spec.protocols,
    ]
    return math.prod(len(axis) for axis in axes if axis)


def _parameter_columns(variants: list[Variant]) -> list[_ParameterColumn]:
    """List the parameters' columns. A name can have only one spelling, type and kind of owner."""
    by_lower_case_name = {
        name: _ParameterColumn(name, "Float64", owner_kind="predictor", owner_name="gaussian")
        for name in STANDARD_PARAMETERS
    }
    for component in dict.fromkeys(variant.component for variant in variants):
        for name, default in component.defaults.items():
            type_name = POLARS_TYPE_NAMES[type(default)]
            column = _ParameterColumn(name, type_name, component.kind, component.name)
            existing = by_lower_case_name.setdefault(name.lower(), column)
            if column != existing:
                raise InputError(
                    f"{component.name} and the {existing.owner_kind} {existing.owner_name} both "
                    f"have a parameter {existing.name}, and they cannot share its column; "
                    "rename one"
                )
    return sorted(
        by_lower_case_name.values(),
        key=lambda column: (column.name not in STANDARD_PARAMETERS, column.name),
    )
