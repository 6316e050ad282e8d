"""The shape of a spec's data set."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, model_validator

from orchestrator.data.fetch.catalog import PUBLIC
from orchestrator.data.settings import DataSettings
from orchestrator.errors import suggest
from orchestrator.spec.value_types import Axis, Count, Seeds, Share, as_list, cost_or_half

WINDOW = re.compile(r"[1-9][0-9]{0,5}(s|m|h|d|w|mo|q|y)")

_OF_FILES = {"delimiter", "decimal", "encoding", "header", "sheet"}
_OF_TREES = {"n", "alpha", "beta"}
_OF_CUTTING = {"batch_size", "history", "facility_cost", "order"}
_OF_TABLES = {*DataSettings.model_fields, *_OF_CUTTING, "batch_by"}
BUILT_IN = {
    **{name: _OF_TABLES - _OF_FILES - {"kind"} for name in PUBLIC},
    "synthetic": _OF_CUTTING | {"rows", "metric", "sites"},
    "lower-bound": _OF_TREES,
}
"""The built-in data sets that are no generators, and their settings."""


def _history(value: Any) -> Any:
    is_number = type(value) in (int, float)
    if not (is_number and 0 <= value < 1e9 and (value < 1 or value == int(value))):
        raise ValueError(f"must be a number of batches, or a share under 1, not {value!r}")
    return value if 0 < value < 1 else int(value)


def _window(value: str) -> str:
    if not WINDOW.fullmatch(value):
        raise ValueError(
            f'must be a count and a unit (s, m, h, d, w, mo, q or y), like "1d", not {value!r}'
        )
    return value


class DatasetSpec(DataSettings):
    """Validation needs the context `generators`: their components by name."""

    name: str = Field(min_length=1)
    path: Annotated[str, BeforeValidator(str)] | None = None
    data: Any = Field(default=None, exclude=True)
    batch_size: Count | None = None
    batch_by: Annotated[str, AfterValidator(_window)] | None = None
    history: Annotated[Any, AfterValidator(_history)] = 0
    facility_cost: Axis[Annotated[Any, AfterValidator(cost_or_half)]] | None = None
    order: Axis[Literal["given", "shuffled", "sorted"]] | None = None
    seeds: Seeds | None = None
    predictors: list[str] | None = None
    n: Axis[Count] = [10_000]
    alpha: Axis[Share] = [0.3]
    beta: Axis[Share] = [1.0]
    generator: Any = Field(default=None, exclude=True)
    """If it is generated: the component, and what was given for its parameters."""

    @property
    def is_built_in(self) -> bool:
        return self.path is None and self.data is None and self.generator is None

    @property
    def is_lower_bound(self) -> bool:
        return self.is_built_in and self.name == "lower-bound"

    @property
    def orders(self) -> list[str]:
        return list(self.order or ["given" if self.sort_by is None else "sorted"])

    @property
    def settings(self) -> set[str]:
        """The keys that apply to this data set."""
        if self.generator:
            own = _OF_CUTTING if self.generator[0].is_built_in else _OF_TABLES - _OF_FILES
        else:
            own = BUILT_IN[self.name] if self.is_built_in else _OF_TABLES | {"path", "data"}
        return own | {"name", "predictors", "seeds"}

    @model_validator(mode="before")
    @classmethod
    def _completed(cls, given: Any, info: ValidationInfo) -> Any:
        if not isinstance(given, dict) or not isinstance(name := given.get("name"), str):
            return given
        if "generator" in given:
            raise ValueError("generator is not a setting; give the generator's name as name")
        if given.get("path") is not None or given.get("data") is not None:
            return given
        if component := (info.context or {}).get("generators", {}).get(name):
            known = cls.model_fields.keys() - component.defaults.keys()
            parameters = {key: value for key, value in given.items() if key not in known}
            rest = {key: value for key, value in given.items() if key in known}
            return rest | {"generator": (component, parameters)}
        defaults = dict(PUBLIC[name].defaults) if name in PUBLIC else {}
        if "batch_size" in given or as_list(given.get("order", "sorted")) != ["sorted"]:
            defaults.pop("batch_by", None)
        if "sorted" not in as_list(given.get("order", "sorted")):
            defaults.pop("sort_by", None)
        if "sort_by" in given:
            defaults.pop("order", None)
        if "site_cost" in given:
            defaults.pop("facility_cost", None)
        return defaults | given

    @model_validator(mode="after")
    def _applicable(self, info: ValidationInfo) -> Self:
        if self.is_built_in and self.name not in BUILT_IN:
            hint = suggest(self.name, [*BUILT_IN, *(info.context or {}).get("generators", {})])
            if "." in self.name:
                hint = f'for a file, write {{ name = "mine", path = "{self.name}" }}'
            raise ValueError(f"{self.name} is not a built-in data set and has no path; {hint}")
        if self.path is not None and self.data is not None:
            raise ValueError("give either path or data, not both")
        if stray := sorted(self.model_fields_set - self.settings - {"generator"}):
            raise ValueError(f"{stray[0]} is not a setting of {self.name}")
        on_the_globe = self.name in PUBLIC and "metric" in PUBLIC[self.name].defaults
        if self.is_built_in and self.metric == "haversine" and not on_the_globe:
            raise ValueError(f"{self.name} has no latitudes and longitudes for haversine")
        if "sorted" in self.orders and self.sort_by is None:
            raise ValueError('the order "sorted" needs sort_by, the column to sort by')
        if "sorted" not in self.orders and self.sort_by is not None:
            raise ValueError('sort_by serves only the order "sorted"; add that, or drop sort_by')
        if self.batch_by and self.batch_size:
            raise ValueError("give either batch_size or batch_by, not both")
        if self.batch_by and self.orders != ["sorted"]:
            raise ValueError('batch_by needs sort_by, with dates, and no order but "sorted"')
        return self
