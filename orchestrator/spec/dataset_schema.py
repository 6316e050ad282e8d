"""The settings of one entry of a spec's `datasets`, and the rules that they must follow."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    GetPydanticSchema,
    ValidationInfo,
    model_validator,
)

from algorithms.instances.horizon import Horizon
from orchestrator.data.fetch.catalog import PUBLIC_DATASETS
from orchestrator.data.settings import DataSettings
from orchestrator.errors import suggest
from orchestrator.spec.value_types import (
    Axis,
    Count,
    FiniteFloat,
    Seeds,
    as_list,
    cost_or_half_diameter,
)
from orchestrator.work.variant import Component

TIME_WINDOW = re.compile(r"[1-9][0-9]{0,5}(s|m|h|d|w|mo|q|y)")

_COMMON_SETTINGS = {"name", "predictors", "seeds", "horizon"}
_FILE_SETTINGS = {"delimiter", "decimal", "encoding", "header", "sheet"}
_TREE_SETTINGS = {"n", "alpha", "beta"}
_SCENARIO_SETTINGS = {"batch_size", "history", "facility_cost", "order"}
_TABLE_SETTINGS = {*DataSettings.model_fields, *_SCENARIO_SETTINGS, "batch_by"}

BUILT_IN_SETTINGS = {
    **{name: _TABLE_SETTINGS - _FILE_SETTINGS - {"kind"} for name in PUBLIC_DATASETS},
    "synthetic": _SCENARIO_SETTINGS | {"rows", "metric", "sites"},
    "lower-bound": _TREE_SETTINGS,
}
"""The settings that each built-in data set takes. Generators are not listed here."""

_NOT_VALIDATED = GetPydanticSchema(lambda _, schema_of: schema_of(Any))


@dataclass(frozen=True)
class GeneratorChoice:
    """The generator that a data set names, and the values that the spec gives its parameters."""

    component: Component
    parameters: dict[str, Any]


def _validate_history(value: Any) -> Any:
    if type(value) in (int, float):
        if 0 < value < 1:
            return value
        if 0 <= value < 1e9 and value == int(value):
            return int(value)
    raise ValueError(f"must be a number of batches, or a share under 1, not {value!r}")


def _validate_time_window(value: str) -> str:
    if not TIME_WINDOW.fullmatch(value):
        raise ValueError(
            f'must be a count and a unit (s, m, h, d, w, mo, q or y), like "1d", not {value!r}'
        )
    return value


class DatasetSpec(DataSettings):
    """A data set as the spec describes it, before any data is read.

    Validation needs a context whose `generators` has the generators' components by name.
    """

    name: str = Field(min_length=1)
    path: Annotated[str, BeforeValidator(str)] | None = None
    data: Any = Field(default=None, exclude=True)
    batch_size: Count | None = None
    batch_by: Annotated[str, AfterValidator(_validate_time_window)] | None = None
    history: Annotated[Any, AfterValidator(_validate_history)] = 0
    facility_cost: Axis[Annotated[Any, AfterValidator(cost_or_half_diameter)]] | None = None
    order: Axis[Literal["given", "shuffled", "sorted"]] | None = None
    horizon: Axis[Horizon] = ["exact"]
    seeds: Seeds | None = None
    predictors: list[str] | None = None
    n: Axis[Count] = [10_000]
    alpha: Axis[FiniteFloat] = [0.3]
    beta: Axis[FiniteFloat] = [1.0]
    generator: Annotated[GeneratorChoice | None, _NOT_VALIDATED] = Field(default=None, exclude=True)
    """Validation fills this in if `name` is a generator's. A spec cannot set it."""

    @property
    def is_built_in(self) -> bool:
        return self.path is None and self.data is None and self.generator is None

    @property
    def is_lower_bound(self) -> bool:
        return self.is_built_in and self.name == "lower-bound"

    @property
    def orders(self) -> list[str]:
        if self.order:
            return list(self.order)
        return ["given"] if self.sort_by is None else ["sorted"]

    @property
    def allowed_settings(self) -> set[str]:
        if self.generator and self.generator.component.is_built_in:
            specific = _SCENARIO_SETTINGS
        elif self.generator:
            specific = _TABLE_SETTINGS - _FILE_SETTINGS
        elif self.is_built_in:
            specific = BUILT_IN_SETTINGS[self.name]
        else:
            specific = _TABLE_SETTINGS | {"path", "data"}
        return specific | _COMMON_SETTINGS

    @model_validator(mode="before")
    @classmethod
    def _fill_in_from_name(cls, given: Any, info: ValidationInfo) -> Any:
        """Add the generator, or the defaults of the public data set, that `name` refers to."""
        if not isinstance(given, dict) or not isinstance(given.get("name"), str):
            return given
        if "generator" in given:
            raise ValueError("generator is not a setting; give the generator's name as name")
        if given.get("path") is not None or given.get("data") is not None:
            return given
        if component := _generators(info).get(given["name"]):
            return _with_generator(given, component)
        return _with_public_defaults(given)

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        self._check_origin(_generators(info))
        self._check_settings_apply()
        self._check_order_and_batches()
        return self

    def _check_origin(self, generators: dict[str, Component]) -> None:
        if self.is_built_in and self.name not in BUILT_IN_SETTINGS:
            if "." in self.name:
                hint = f'for a file, write {{ name = "mine", path = "{self.name}" }}'
            else:
                hint = suggest(self.name, [*BUILT_IN_SETTINGS, *generators])
            raise ValueError(f"{self.name} is not a built-in data set and has no path; {hint}")
        if self.path is not None and self.data is not None:
            raise ValueError("give either path or data, not both")

    def _check_settings_apply(self) -> None:
        if not_allowed := self.model_fields_set - self.allowed_settings - {"generator"}:
            raise ValueError(f"{min(not_allowed)} is not a setting of {self.name}")
        is_on_the_globe = (
            self.name in PUBLIC_DATASETS and "metric" in PUBLIC_DATASETS[self.name].defaults
        )
        if self.is_built_in and self.metric == "haversine" and not is_on_the_globe:
            raise ValueError(f"{self.name} has no latitudes and longitudes for haversine")

    def _check_order_and_batches(self) -> None:
        if "sorted" in self.orders and self.sort_by is None:
            raise ValueError('the order "sorted" needs sort_by, the column to sort by')
        if "sorted" not in self.orders and self.sort_by is not None:
            raise ValueError('sort_by serves only the order "sorted"; add that, or drop sort_by')
        if self.batch_by and self.batch_size:
            raise ValueError("give either batch_size or batch_by, not both")
        if self.batch_by and self.orders != ["sorted"]:
            raise ValueError('batch_by needs sort_by, with dates, and no order but "sorted"')


def _generators(info: ValidationInfo) -> dict[str, Component]:
    return (info.context or {}).get("generators", {})


def _with_generator(given: dict[str, Any], component: Component) -> dict[str, Any]:
    """Separate the generator's parameters from the settings. A name that is both is a parameter."""
    setting_names = DatasetSpec.model_fields.keys() - component.defaults.keys()
    settings = {name: value for name, value in given.items() if name in setting_names}
    parameters = {name: value for name, value in given.items() if name not in setting_names}
    return settings | {"generator": GeneratorChoice(component, parameters)}


def _with_public_defaults(given: dict[str, Any]) -> dict[str, Any]:
    """Add a public data set's defaults, except those that conflict with the given settings."""
    name = given["name"]
    defaults = dict(PUBLIC_DATASETS[name].defaults) if name in PUBLIC_DATASETS else {}
    orders = as_list(given.get("order", "sorted"))
    if "batch_size" in given or orders != ["sorted"]:
        defaults.pop("batch_by", None)
    if "sorted" not in orders:
        defaults.pop("sort_by", None)
    if "sort_by" in given:
        defaults.pop("order", None)
    if "site_cost" in given:
        defaults.pop("facility_cost", None)
    return defaults | given
