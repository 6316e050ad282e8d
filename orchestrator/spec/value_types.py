"""The kinds of value that a spec's keys take."""

from numbers import Real
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from algorithms.spaces.input_checks import LARGEST
from orchestrator.errors import suggest

T = TypeVar("T")

HALF_DIAMETER = "half-diameter"
MOST_CELLS = 2_000_000


def as_list(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    return list(value) if isinstance(value, list | tuple | range) else [value]


def cost_or_half(value: Any) -> float | str:
    if isinstance(value, str):
        if value != HALF_DIAMETER:
            raise ValueError(f"{value!r} is not a number; {suggest(value, [HALF_DIAMETER])}")
        return value
    return positive_cost(value)


def positive_cost(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"{value!r} is not a number")
    if not 1 / LARGEST <= float(value) <= LARGEST:
        raise ValueError(f"must be a positive number from {1 / LARGEST:g} to {LARGEST:g}")
    return float(value)


def _seeds(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, int):
        return as_list(value)
    if not 1 <= value <= MOST_CELLS:
        raise ValueError(f"must be from 1 to {MOST_CELLS:,}, the most cells that a sweep can hold")
    return list(range(value))


def named(value: Any) -> Any:
    return {"name": value} if isinstance(value, str) else value


Axis = Annotated[
    list[T],
    BeforeValidator(as_list),
    Field(min_length=1),
    AfterValidator(lambda values: list(dict.fromkeys(values))),
]
Count = Annotated[int, Field(strict=True, ge=1)]
Share = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Seeds = Annotated[Axis[Annotated[int, Field(strict=True, ge=0, lt=2**63)]], BeforeValidator(_seeds)]
