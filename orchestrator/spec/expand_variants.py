"""Expand a spec's algorithms, predictors and generators into variants.

A parameter may be given a list of values, and each combination of values is one variant. In this
file, `where` is an entry's path in the spec, such as `predictors[0]`, for error messages.
"""

import math
import sys
from itertools import product
from typing import Any

import numpy as np

from orchestrator.errors import InputError, suggest
from orchestrator.spec.error_messages import MOVE_TO_TOP
from orchestrator.spec.registry import Registry
from orchestrator.spec.schema import Choice, Spec
from orchestrator.spec.value_types import MAX_CELLS, as_list
from orchestrator.work.outcome import describe_error
from orchestrator.work.variant import Component, Kind, Scalar, Variant

MAX_VARIANTS = MAX_CELLS // 10
TYPE_NAMES = {bool: "true or false", int: "a whole number", float: "a number", str: "a string"}


def expand_choices(choices: list[Choice], kind: Kind, registry: Registry) -> list[Variant]:
    """Return the distinct variants, in an order that does not depend on the spec's."""
    variants: set[Variant] = set()
    for index, choice in enumerate(choices):
        variants.update(variants_of(choice.model_dump(), kind, registry, f"{kind}s[{index}]"))
    return sorted(variants, key=lambda variant: variant.key)


def variants_of(entry: Any, kind: Kind, registry: Registry, where: str) -> list[Variant]:
    """Expand one entry of a spec: a name, or a dict with `name` and parameters."""
    given = dict(entry) if isinstance(entry, dict) else {"name": entry}
    name = str(given.pop("name", ""))
    if name not in registry[kind]:
        raise InputError(f"{where}: there is no {kind} {name!r}; {suggest(name, registry[kind])}")
    return expand_component(registry[kind][name], given, registry, where)


def expand_component(
    component: Component, given: dict[str, Any], registry: Registry, where: str
) -> list[Variant]:
    """Return a variant for each combination of the values `given` for the parameters and sides."""
    _check_setting_names(component, given, registry, where)
    side_axes = _side_axes(component, given, registry, where)
    parameter_axes = [
        _parameter_axis(
            given.get(name, default),
            value_type=type(default),
            where=f"{where}.{name}",
            allow_infinity=not component.is_built_in,
        )
        for name, default in component.defaults.items()
    ]
    count = math.prod(map(len, parameter_axes)) * math.prod(map(len, side_axes))
    if count > MAX_VARIANTS:
        raise InputError(f"{where} has {count:,} combinations, and the limit is {MAX_VARIANTS:,}")

    variants = []
    for values in product(*parameter_axes):
        for sides in product(*side_axes):
            parameters = dict(zip(component.defaults, values, strict=True))
            variant = Variant(component, parameters, sides)
            _check_can_be_created(variant, where)
            variants.append(variant)
    return variants


def has_predictor_limit(entry: Any, registry: Registry) -> bool:
    """Tell whether an algorithm's entry has the key `predictors`, and not as a parameter."""
    if not isinstance(entry, dict) or "predictors" not in entry:
        return False
    component = registry["algorithm"].get(str(entry.get("name")))
    return component is not None and "predictors" not in component.defaults


def _check_setting_names(
    component: Component, given: dict[str, Any], registry: Registry, where: str
) -> None:
    allowed = list(component.defaults)
    if component.traits.default_sides:
        allowed.insert(0, "sides")
    for name in given:
        if name in allowed:
            continue
        if name in Spec.model_fields:
            hint = MOVE_TO_TOP
        elif allowed:
            hint = suggest(name, allowed)
        else:
            hint = _no_parameters_hint(component, name, registry)
        raise InputError(f"{where}.{name} is not a setting; {hint}")


def _no_parameters_hint(component: Component, parameter: str, registry: Registry) -> str:
    for other in registry[component.kind].values():
        if parameter in other.defaults:
            return f"{component.name} has none, but {other.name} has {parameter}"
    return f"{component.name} has none"


def _side_axes(
    component: Component, given: dict[str, Any], registry: Registry, where: str
) -> list[list[Variant]]:
    """Return the variants of each of the two algorithms that `component` combines, if it does."""
    if not component.traits.default_sides:
        return []
    sides = given.get("sides", component.traits.default_sides)
    if not isinstance(sides, list | tuple) or len(sides) != 2:
        raise InputError(f'{where}.sides must name two algorithms, like ["predofl", "meyerson"]')
    axes = []
    for index, side in enumerate(sides):
        if has_predictor_limit(side, registry):
            raise InputError(
                f"{where}.sides[{index}].predictors: both sides get the same predictions, so a "
                f"side has no predictors of its own; move the key to {component.name} itself"
            )
        axes.append(variants_of(side, "algorithm", registry, f"{where}.sides[{index}]"))
    return axes


def _parameter_axis(given: Any, value_type: type, where: str, allow_infinity: bool) -> list[Scalar]:
    """Validate the value or values given for one parameter, and return the distinct ones."""
    values = []
    for value in as_list(given):
        if hasattr(value, "item") and np.size(value) == 1:  # It is a NumPy scalar.
            value = value.item()
        if not _is_valid(value, value_type, allow_infinity):
            raise InputError(f"{where} should be {TYPE_NAMES[value_type]}, not {value!r}")
        if value_type is float:
            value += 0.0  # This turns 1 into 1.0 and -0.0 into 0.0, so equal values share a key.
        values.append(value)
    if not values:
        raise InputError(f"{where} cannot be empty")
    return list(dict.fromkeys(values))


def _is_valid(value: Any, value_type: type, allow_infinity: bool) -> bool:
    if value_type is not float:
        return type(value) is value_type
    if type(value) is int:
        return abs(value) <= sys.float_info.max
    if type(value) is not float or math.isnan(value):
        return False
    return allow_infinity or math.isfinite(value)


def _check_can_be_created(variant: Variant, where: str) -> None:
    """Call the class's constructor, which is where it checks its parameters."""
    try:
        variant()
    except Exception as error:
        reason = str(error) if isinstance(error, ValueError) else describe_error(error)
        raise InputError(f"{where}: {reason}") from error
