"""Check the arguments of a search for worst cases, and list the settings that they stand for."""

import math
from collections.abc import Sequence
from itertools import product
from numbers import Integral, Real
from pathlib import Path
from typing import Any, NamedTuple

from orchestrator.errors import InputError, suggest
from orchestrator.spec.classes_as_names import classes_as_names
from orchestrator.spec.expand_variants import variants_of
from orchestrator.spec.load import resolve_plugins
from orchestrator.spec.registry import load_registry
from orchestrator.spec.value_types import as_list
from orchestrator.work.variant import Variant
from orchestrator.worst_case.algorithm_entries import parse_algorithm

MAX_REQUESTS = 100_000
MAX_EVALUATIONS = 10**9
MAX_SEED = 2**63 - 1


class Setting(NamedTuple):
    """What the adversary may do. The fields are columns of `worst.parquet`."""

    requests: int
    predictions: str
    order: str
    error: float | None

    @property
    def max_error(self) -> float | None:
        return 0.0 if self.predictions == "perfect" else self.error


def list_variants(algorithms: Any, plugins: Any) -> list[Variant]:
    """Return the distinct variants, in the order in which they are asked for."""
    named, classes = classes_as_names({"algorithms": as_list(algorithms)})
    registry = load_registry([*resolve_plugins(plugins, Path.cwd()), *classes])
    variants = []
    for index, entry in enumerate(named["algorithms"]):
        if isinstance(entry, str) and entry not in registry["algorithm"]:
            entry = parse_algorithm(entry)
        variants += variants_of(entry, "algorithm", registry, f"algorithms[{index}]")
    if not variants:
        raise InputError("name at least one algorithm; `predofl list` shows them")
    return list(dict.fromkeys(variants))


def list_settings(*, requests: Any, predictions: Any, order: Any, error: Any) -> list[Setting]:
    sizes = [
        whole_number("--requests", n, 1, MAX_REQUESTS) for n in _values("--requests", requests)
    ]
    kinds = _choices("--predictions", predictions, ["perfect", "any"])
    orders = _choices("--order", order, ["any", "random"])
    caps = [_error_cap(cap) for cap in _values("--error", error)]
    if "any" not in kinds and caps != [None]:
        raise InputError("perfect predictions have no error; drop --error or --predictions perfect")

    settings = []
    for size, each_order, kind in product(sorted(sizes), orders, kinds):
        for cap in caps if kind == "any" else [None]:
            settings.append(Setting(size, predictions=kind, order=each_order, error=cap))
    return list(dict.fromkeys(settings))


def whole_number(flag: str, value: Any, least: int, most: int) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise InputError(f"{flag} must be a whole number from {least} to {most:,}, not {value!r}")
    return int(value)


def _values(flag: str, given: Any) -> list[Any]:
    values = as_list(given)
    if not values:
        raise InputError(f"{flag} cannot be empty")
    return values


def _choices(flag: str, given: Any, allowed: Sequence[str]) -> list[str]:
    values = _values(flag, given)
    for value in values:
        if value not in allowed:
            raise InputError(f"{flag} cannot be {value!r}; {suggest(str(value), allowed)}")
    return [value for value in allowed if value in values]


def _error_cap(value: Any) -> float | None:
    if value is None or value == math.inf:
        return None
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= 0:
        raise InputError(f"--error must be a number from 0, or inf for no cap, not {value!r}")
    return float(value) + 0.0  # This turns -0.0 into 0.0.
