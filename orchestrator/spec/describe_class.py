"""Build the component of an algorithm's, predictor's or generator's class by inspecting it."""

import inspect
import math
from collections.abc import Container
from typing import Any

from orchestrator.errors import InputError
from orchestrator.store.columns import RESERVED_IN_OPTIMA, RESERVED_NAMES
from orchestrator.work.variant import Component, Kind, Scalar, Traits, UsersClass


def describe_class(kind: Kind, cls: Any, version: str, origin: type | UsersClass) -> Component:
    """Describe `cls`. `origin` is the class itself if built in, or else how workers load it."""
    defaults = _parameter_defaults(cls, kind)
    return Component(
        kind=kind,
        name=cls.name,
        version=version,
        description=_first_docstring_line(cls),
        traits=_traits(cls, kind, defaults, is_built_in=origin is cls),
        origin=origin,
        defaults=defaults,
    )


def _first_docstring_line(cls: type) -> str:
    line = (cls.__doc__ or "").strip().partition("\n")[0]
    # A dataclass without a docstring gets its signature as one.
    return "" if line.startswith(f"{cls.__name__}(") else line


def _traits(cls: type, kind: Kind, parameters: Container[str], is_built_in: bool) -> Traits:
    def flag(name: str, default: bool = False) -> bool:
        return bool(getattr(cls, name, default))

    def declared(name: str, built_in_default: object) -> object:
        if is_built_in:
            return getattr(cls, name, built_in_default)
        return None if name in parameters else getattr(cls, name, None)

    uses_horizon = declared("uses_horizon", built_in_default=False)
    is_algorithm = kind == "algorithm"
    needs_advice = is_algorithm and flag("needs_advice")
    if kind == "dataset":
        # A dataclass keeps a parameter's default on the class, where it is no declaration.
        is_random = not is_built_in and flag("is_random") and "is_random" not in parameters
    else:
        # A plugin always counts as random: a false claim to the contrary would give wrong rows.
        is_random = not is_built_in or flag("is_random", default=True)
    return Traits(
        uses_predictions=needs_advice or (is_algorithm and flag("uses_predictions", default=True)),
        needs_advice=needs_advice,
        gives_advice=kind == "predictor" and hasattr(cls, "advise"),
        needs_history=flag("needs_history"),
        needs_axes=flag("needs_axes"),
        is_honest=flag("is_honest"),
        is_random=is_random,
        default_sides=getattr(cls, "default_sides", ()) if is_built_in else (),
        uses_horizon=uses_horizon if isinstance(uses_horizon, bool) else None,
        tuned_on=_as_names(declared("tuned_on", built_in_default=())),
    )


def _as_names(value: object) -> tuple[str, ...] | None:
    """Return a name or a list of names as a tuple, and None for anything else."""
    if isinstance(value, str):
        return (value,)
    if isinstance(value, list | tuple) and all(isinstance(name, str) for name in value):
        return tuple(value)
    return None


def _parameter_defaults(cls: Any, kind: Kind) -> dict[str, Scalar]:
    reserved = RESERVED_NAMES | RESERVED_IN_OPTIMA if kind == "dataset" else RESERVED_NAMES
    defaults: dict[str, Scalar] = {}
    for name, parameter in inspect.signature(cls).parameters.items():
        default = parameter.default
        if name == "name" and default is not parameter.empty:
            continue  # A dataclass has its `name` as a field, which is not a parameter.
        if name.lower() in reserved:
            note = "" if name == name.lower() else " (SQL ignores case)"
            raise InputError(
                f"{cls.name}: the parameter {name} has a column's name{note}; rename it"
            )
        if not _is_valid_default(default):
            raise InputError(
                f"{cls.name}: the parameter {name} needs a default: a number, a string or a boolean"
            )
        defaults[name] = float(default) if parameter.annotation in (float, "float") else default
    return defaults


def _is_valid_default(default: Any) -> bool:
    if type(default) is float:
        return not math.isnan(default)
    return type(default) in (bool, int, str)
