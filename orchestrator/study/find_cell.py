"""Find the one cell that a call of `trace` names by its algorithm, predictor and other columns."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

from orchestrator.errors import InputError, suggest
from orchestrator.plan.planner import Plan
from orchestrator.spec.classes_as_names import classes_as_names
from orchestrator.spec.load import SpecFile, as_dict
from orchestrator.spec.registry import Registry, with_classes
from orchestrator.store.columns import SCENARIO_LABELS, VARIANT_LABELS
from orchestrator.store.grid import Labels
from orchestrator.study.changed_spec import with_choices, without_limit
from orchestrator.work.cell_id import NO_PREDICTOR, Cell
from orchestrator.work.variant import Kind

MAX_VALUES_LISTED = 12
TYPED_NUMBER_TOLERANCE = 1e-5
"""A number that was typed with six digits still finds a value such as a half-diameter."""


def spec_for_cell(
    file: SpecFile, algorithm: Any, predictor: Any, seed: int, columns: Labels, caller: str
) -> SpecFile:
    """Return the spec with only this algorithm, predictor and seed.

    A bare name takes its parameters from the spec, if the spec lists it. A column that is one of
    its parameters sets that parameter.
    """
    if algorithm is None or isinstance(algorithm, list | tuple):
        raise InputError(f"{caller} needs one algorithm: a name, a class, or a dict with a name")
    given = as_dict({"algorithms": algorithm, "predictors": predictor}, caller)
    registry = with_classes(file.registry, classes_as_names(given)[1])

    if predictor is None:
        listed_algorithms = [choice.model_dump() for choice in file.spec.algorithms]
        predictors = None
    else:
        listed_algorithms = [without_limit(choice, registry) for choice in file.spec.algorithms]
        listed_predictors = [choice.model_dump() for choice in file.spec.predictors or []]
        predictors = _entries(
            given["predictors"], "predictor", listed_predictors, columns, registry
        )
    algorithms = _entries(given["algorithms"], "algorithm", listed_algorithms, columns, registry)
    choices = {"algorithms": algorithms, "predictors": predictors, "seeds": [seed]}
    return with_choices(file, choices, caller)


def find_cell(plan: Plan, predictor: Any, columns: Labels, caller: str) -> Cell:
    """Return the plan's one cell that has these columns, or say what is wrong or still needed."""
    labels_by_cell = _all_cells(plan)
    wanted = dict(columns)
    if not any(algorithm.uses_predictions for algorithm in plan.algorithms):
        # Such an algorithm runs with no predictor, whichever was named.
        for variant in plan.predictors:
            wanted = {name: value for name, value in wanted.items() if name not in variant.labels}
    elif predictor is not None:
        wanted["predictor"] = _name_of(predictor)  # The predictor "own" is planned unasked.

    known_columns = {*SCENARIO_LABELS, *VARIANT_LABELS, *plan.grid.parameter_types}
    known_columns.add(plan.grid.horizon_column)
    for name, value in wanted.items():
        if name not in known_columns and value is not None:
            hint = suggest(name, sorted(known_columns))
            raise InputError(f"{caller}: {name} is no column that names a cell; {hint}")
        matching = _with_value(labels_by_cell, name, value)
        if not matching:
            raise InputError(
                f"{caller}: no cell has {name} = {value!r}; those that fit otherwise have "
                f"{_list_values(labels_by_cell, name)}"
            )
        labels_by_cell = matching

    if not any(algorithm.may_read_horizon for algorithm in plan.algorithms):
        labels_by_cell = _first_horizon_only(labels_by_cell, plan.grid.horizon_column)
    if len(labels_by_cell) > 1:
        raise InputError(f"{caller}: {_what_is_needed(labels_by_cell)}")
    [cell] = labels_by_cell
    return cell


def _entries(
    given: Any, kind: Kind, listed: list[dict[str, Any]], columns: Labels, registry: Registry
) -> list[dict[str, Any]]:
    """Return the entries of a spec for a name, class or dict. `listed` has the spec's own."""
    if isinstance(given, dict):
        entries = [given]
    else:
        entries = [entry for entry in listed if entry["name"] == given] or [{"name": given}]
    component = registry[kind].get(_name_of(given))
    if component is None:
        return entries
    parameters = {name: value for name, value in columns.items() if name in component.defaults}
    return [entry | parameters for entry in entries]


def _name_of(given: Any) -> str:
    name = given.get("name") if isinstance(given, Mapping) else given
    return str(getattr(name, "name", name))


def _all_cells(plan: Plan) -> dict[Cell, Labels]:
    grid = plan.grid
    cells = {}
    for scenario_index, scenario in enumerate(grid.scenarios):
        for predictor_index in (NO_PREDICTOR, *scenario.predictors):
            for algorithm_index in range(len(grid.algorithms)):
                if grid.can_pair(algorithm_index, predictor_index):
                    cell = Cell(scenario_index, predictor_index, scenario.seeds[0], algorithm_index)
                    cells[cell] = grid.labels(*cell)
    return cells


def _with_value(cells: dict[Cell, Labels], name: str, value: Any) -> dict[Cell, Labels]:
    equal = {cell: labels for cell, labels in cells.items() if labels.get(name) == value}
    if equal or not isinstance(value, Real):
        return equal
    return {
        cell: labels
        for cell, labels in cells.items()
        if type(labels.get(name)) is float
        and math.isclose(labels[name], value, rel_tol=TYPED_NUMBER_TOLERANCE)
    }


def _first_horizon_only(cells: dict[Cell, Labels], horizon_column: str) -> dict[Cell, Labels]:
    """Of cells that differ only in their horizon, keep the first."""
    first_cells: dict[str, Cell] = {}
    for cell, labels in cells.items():
        first_cells.setdefault(str(labels | {horizon_column: None}), cell)
    return {cell: cells[cell] for cell in first_cells.values()}


def _what_is_needed(cells: dict[Cell, Labels]) -> str:
    """Name the first column in which the cells differ. The others may follow from it."""
    names = dict.fromkeys(name for labels in cells.values() for name in labels)
    # A generator's parameter or a tree's size settles the facility cost, so that is asked last.
    for name in sorted(names, key=lambda name: name == "facility_cost"):
        if len({labels.get(name) for labels in cells.values()}) > 1:
            values = _list_values(cells, name)
            return f"{len(cells):,} cells fit; choose the {name}, from {values}"
    raise AssertionError("two cells have the same labels")


def _list_values(cells: dict[Cell, Labels], name: str) -> str:
    values = {labels.get(name) for labels in cells.values()}
    in_order = sorted(values, key=lambda value: (value is None, value))
    texts = [_as_text(value) for value in in_order]
    if len(texts) > MAX_VALUES_LISTED:
        texts[MAX_VALUES_LISTED:] = ["..."]
    return ", ".join(texts)


def _as_text(value: Any) -> str:
    if value is None:
        return "none"
    return f"{value:.10g}" if type(value) is float else repr(value)
