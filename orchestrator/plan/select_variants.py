"""The algorithms and predictors of a spec, checked against each other before any data is read."""

import math
from dataclasses import dataclass
from itertools import chain

from orchestrator.errors import InputError, suggest
from orchestrator.spec.expand_variants import expand, variants_from
from orchestrator.spec.load import SpecFile
from orchestrator.spec.schema import Choice, Spec
from orchestrator.spec.value_types import MOST_CELLS
from orchestrator.store.columns import TYPES
from orchestrator.work.variant import Kind, Variant

DEFAULT_PREDICTORS = [
    Choice.model_validate({"name": "alpha", "alpha": [i / 10 for i in range(11)]})
]


@dataclass(frozen=True)
class Selection:
    algorithms: list[Variant]
    predictors: list[list[Variant]]
    """For each data set of the spec."""

    generators: list[list[Variant]]
    """The same."""

    parameters: dict[str, str]
    owners: dict[str, Kind]
    """The type of each parameter's column, and what kind of thing it is a parameter of."""


def select(file: SpecFile) -> Selection:
    spec, registry = file.spec, file.registry
    try:
        algorithms = expand(spec.algorithms, "algorithm", registry)
        listed = DEFAULT_PREDICTORS if spec.predictors is None else spec.predictors
        predictors = expand([*listed, Choice(name="own")], "predictor", registry)
        chosen = [_for_dataset(spec, index, predictors) for index in range(len(spec.datasets))]
        generators = [
            variants_from(d.generator[0], d.generator[1], registry, f"datasets[{index}]")
            if d.generator
            else []
            for index, d in enumerate(spec.datasets)
        ]
        _check_cells(spec, algorithms, chosen, generators)
        columns = _columns([*algorithms, *predictors, *chain(*generators)])
        return Selection(algorithms, chosen, generators, *columns)
    except InputError as error:
        raise file.error(str(error)) from None


def _for_dataset(spec: Spec, index: int, predictors: list[Variant]) -> list[Variant]:
    dataset = spec.datasets[index]
    has_own = dataset.is_lower_bound or dataset.predictions is not None
    may_have_own = has_own or (dataset.generator and not dataset.generator[0].is_built_in)
    names = {p.component.name for p in predictors} - (set() if may_have_own else {"own"})
    for name in dataset.predictors or []:
        if name not in names:
            hint = suggest(name, sorted(names))
            problem = f"{name} is not among the spec's predictors, from which this key picks"
            raise InputError(f"datasets[{index}].predictors: {problem}; {hint}")
    if dataset.predictors is not None:
        names = set(dataset.predictors)
    elif has_own and spec.predictors is None:
        names = {"own"}
    return [predictor for predictor in predictors if predictor.component.name in names]


def _check_cells(
    spec: Spec,
    algorithms: list[Variant],
    predictors: list[list[Variant]],
    generators: list[list[Variant]],
) -> None:
    guided = [algorithm for algorithm in algorithms if algorithm.uses_predictions]
    cells = 0
    for dataset, own, generated in zip(spec.datasets, predictors, generators, strict=True):
        if guided and not own:
            raise InputError(f"{guided[0]} needs predictions, and {dataset.name} has no predictor")
        axes = dataset.n, dataset.alpha, dataset.beta, dataset.facility_cost, dataset.orders
        runs = math.prod(len(axis or [0]) for axis in (*axes, generated, spec.seeds_of(dataset)))
        cells += runs * len(spec.protocols) * (len(algorithms) + len(guided) * (len(own) - 1))
    if cells > MOST_CELLS:
        raise InputError(
            f"the grid has {cells:,} cells, and the limit is {MOST_CELLS:,}; split it into sweeps"
        )


def _columns(variants: list[Variant]) -> tuple[dict[str, str], dict[str, Kind]]:
    """Each parameter is a column, so its name can have one spelling, type and kind of owner."""
    first: dict[str, tuple[str, str, Kind, str]] = {
        name: (name, "Float64", "predictor", "gaussian") for name in ("alpha", "std")
    }
    for component in dict.fromkeys(variant.component for variant in variants):
        for name, default in component.defaults.items():
            column = name, TYPES[type(default)], component.kind
            *other, owner = first.setdefault(name.lower(), (*column, component.name))
            if column != tuple(other):
                raise InputError(
                    f"{component.name} and the {other[2]} {owner} both have a parameter "
                    f"{other[0]}, and they cannot share its column; rename one"
                )
    columns = sorted(first.values(), key=lambda c: (c[0] not in ("alpha", "std"), c[0]))
    return {c[0]: c[1] for c in columns}, {c[0]: c[2] for c in columns}
