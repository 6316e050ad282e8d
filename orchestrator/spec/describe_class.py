"""What a class says of itself: its traits, and its parameters with their defaults."""

import inspect
import math
from typing import Any

from orchestrator.errors import InputError
from orchestrator.store.columns import OF_OPTIMA, RESERVED
from orchestrator.work.variant import Component, Kind, Scalar, Traits, UsersClass


def describe(kind: Kind, cls: Any, version: str, origin: type | UsersClass) -> Component:
    def says(trait: str, otherwise: bool = False) -> bool:
        return bool(getattr(cls, trait, otherwise))

    is_ours, needs_advice = origin is cls, kind == "algorithm" and says("needs_advice")
    traits = Traits(
        uses_predictions=needs_advice or (kind == "algorithm" and says("uses_predictions", True)),
        needs_advice=needs_advice,
        gives_advice=kind == "predictor" and hasattr(cls, "advise"),
        needs_history=says("needs_history"),
        needs_axes=says("needs_axes"),
        is_honest=says("is_honest"),
        is_random=not is_ours or says("is_random", True),  # A wrong word would give wrong rows.
        default_sides=getattr(cls, "default_sides", ()) if is_ours else (),
    )
    return Component(kind, cls.name, version, _about(cls), traits, origin, _defaults(cls, kind))


def _about(cls: type) -> str:
    line = (cls.__doc__ or "").strip().partition("\n")[0]
    return "" if line.startswith(f"{cls.__name__}(") else line


def _defaults(cls: Any, kind: Kind) -> dict[str, Scalar]:
    defaults: dict[str, Scalar] = {}
    for name, parameter in inspect.signature(cls).parameters.items():
        if name == "name" and parameter.default is not parameter.empty:  # A dataclass's field.
            continue
        if name.lower() in RESERVED | (OF_OPTIMA if kind == "dataset" else set()):
            case = " (SQL ignores case)" * (name != name.lower())
            raise InputError(
                f"{cls.name}: the parameter {name} has a column's name{case}; rename it"
            )
        default = parameter.default
        if type(default) not in (bool, int, float, str) or (
            type(default) is float and math.isnan(default)
        ):
            raise InputError(
                f"{cls.name}: the parameter {name} needs a default: a number, a string or a boolean"
            )
        defaults[name] = float(default) if parameter.annotation in (float, "float") else default
    return defaults
