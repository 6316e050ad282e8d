"""Expand the spec's algorithms and predictors into variants: every list is an axis."""

import math
from itertools import product
from typing import Any

from orchestrator.errors import InputError, suggest
from orchestrator.spec.error_messages import MISPLACED
from orchestrator.spec.registry import Registry
from orchestrator.spec.schema import Choice, Spec
from orchestrator.spec.value_types import MOST_CELLS, as_list
from orchestrator.work.outcome import cause
from orchestrator.work.variant import Component, Kind, Scalar, Variant

MOST_VARIANTS = MOST_CELLS // 10
TYPE_WORDS = {bool: "true or false", int: "a whole number", float: "a number", str: "a string"}


def expand(choices: list[Choice], kind: Kind, registry: Registry) -> list[Variant]:
    """The distinct variants, in an order that owes nothing to the spec's."""
    variants: set[Variant] = set()
    for index, choice in enumerate(choices):
        variants.update(variants_of(choice.model_dump(), kind, registry, f"{kind}s[{index}]"))
    return sorted(variants, key=lambda variant: variant.key)


def variants_of(entry: Any, kind: Kind, registry: Registry, where: str) -> list[Variant]:
    given = dict(entry) if isinstance(entry, dict) else {"name": entry}
    name = str(given.pop("name", ""))
    if name not in registry[kind]:
        raise InputError(f"{where}: there is no {kind} {name!r}; {suggest(name, registry[kind])}")
    return variants_from(registry[kind][name], given, registry, where)


def variants_from(
    component: Component, given: dict[str, Any], registry: Registry, where: str
) -> list[Variant]:
    default_sides = component.traits.default_sides
    settings = ["sides"] * bool(default_sides) + list(component.defaults)
    for key in given:
        if key not in settings:
            others = registry[component.kind]
            hint = suggest(key, settings) if settings else _who_has(key, component.name, others)
            if key in Spec.model_fields:
                hint = MISPLACED
            raise InputError(f"{where}.{key} is not a setting; {hint}")

    sides = _sides(given.get("sides", default_sides), registry, where) if default_sides else []
    axes = [
        _axis(given.get(key, default), type(default), f"{where}.{key}", component.is_built_in)
        for key, default in component.defaults.items()
    ]
    _refuse_too_many([*axes, *sides], where)
    variants = [
        Variant(component, dict(zip(component.defaults, point, strict=True)), pair)
        for point in product(*axes)
        for pair in product(*sides)
    ]
    for variant in variants:
        try:
            variant()
        except Exception as error:
            reason = str(error) if isinstance(error, ValueError) else cause(error)
            raise InputError(f"{where}: {reason}") from None
    return variants


def _sides(sides: Any, registry: Registry, where: str) -> list[list[Variant]]:
    if not isinstance(sides, list | tuple) or len(sides) != 2:
        raise InputError(f'{where}.sides must name two algorithms, like ["predofl", "meyerson"]')
    return [
        variants_of(s, "algorithm", registry, f"{where}.sides[{i}]") for i, s in enumerate(sides)
    ]


def _axis(given: Any, kind: type, where: str, is_finite: bool) -> list[Scalar]:
    values = [v.item() if hasattr(v, "item") else v for v in as_list(given)]
    if not values:
        raise InputError(f"{where} cannot be empty")
    for value in values:
        fits = type(value) is kind or (kind, type(value)) == (float, int)
        if not fits or (kind is float and (math.isnan(value) or (is_finite and math.isinf(value)))):
            raise InputError(f"{where} should be {TYPE_WORDS[kind]}, not {value!r}")
    return list(dict.fromkeys(value + 0.0 if kind is float else value for value in values))


def _refuse_too_many(axes: list[list[Any]], where: str) -> None:
    if (count := math.prod(map(len, axes))) > MOST_VARIANTS:
        raise InputError(f"{where} has {count:,} combinations, and the limit is {MOST_VARIANTS:,}")


def _who_has(key: str, name: str, components: dict[str, Component]) -> str:
    others = [other.name for other in components.values() if key in other.defaults]
    return f"{name} has none" + (f", but {others[0]} has {key}" if others else "")
