"""The types of value that a spec's settings take, with their validators."""

from numbers import Real
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from algorithms.spaces.check_locations import LARGEST
from orchestrator.errors import suggest

T = TypeVar("T")

HALF_DIAMETER = "half-diameter"
MAX_CELLS = 2_000_000


def as_list(value: Any) -> Any:
    """Convert a sequence or an array to a list, and wrap any other value in one."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    return list(value) if isinstance(value, list | tuple | range) else [value]


def name_as_table(value: Any) -> Any:
    """Expand the shorthand `"predofl"` to `{name = "predofl"}`."""
    return {"name": value} if isinstance(value, str) else value


def cost_or_half_diameter(value: Any) -> float | str:
    """Validate a facility cost, which is a positive number or "half-diameter"."""
    if isinstance(value, str):
        if value != HALF_DIAMETER:
            raise ValueError(f"{value!r} is not a number; {suggest(value, [HALF_DIAMETER])}")
        return value
    return positive_cost(value)


def positive_cost(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"{value!r} is not a number")
    is_huge_integer = isinstance(value, int) and abs(value) > LARGEST  # It may fit in no float.
    if is_huge_integer or not 1 / LARGEST <= float(value) <= LARGEST:
        raise ValueError(f"must be a positive number from {1 / LARGEST:g} to {LARGEST:g}")
    return float(value)


def _list_seeds(value: Any) -> Any:
    """A whole number n stands for the seeds 0 to n - 1."""
    if isinstance(value, bool) or not isinstance(value, int):
        return as_list(value)
    if not 1 <= value <= MAX_CELLS:
        raise ValueError(f"must be from 1 to {MAX_CELLS:,}, the most cells that a sweep can hold")
    return list(range(value))


def _drop_repeats(values: list[T]) -> list[T]:
    return list(dict.fromkeys(values))


Axis = Annotated[
    list[T], BeforeValidator(as_list), Field(min_length=1), AfterValidator(_drop_repeats)
]
"""One value or a list of values. A sweep runs every combination of the values of its axes."""

Count = Annotated[int, Field(strict=True, ge=1)]
FiniteFloat = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Seed = Annotated[int, Field(strict=True, ge=0, lt=2**63)]
Seeds = Annotated[Axis[Seed], BeforeValidator(_list_seeds)]
