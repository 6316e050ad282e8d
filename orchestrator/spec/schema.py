"""The spec file's shape."""

import math
from pathlib import PureWindowsPath
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from orchestrator.spec.dataset_schema import DatasetSpec
from orchestrator.spec.value_types import Axis, Seeds, as_list, named

MOST_LISTED = 1_000
"""The manifest only counts a longer list of demands, sites, weights or costs."""


class Choice(BaseModel):
    """An algorithm or predictor by name. Its other keys are its parameters."""

    model_config = ConfigDict(extra="allow", frozen=True)

    name: str


Choices = Annotated[list[Annotated[Choice, BeforeValidator(named)]], BeforeValidator(as_list)]


class Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, validate_default=True)

    seeds: Seeds = list(range(10))
    protocols: Axis[Literal["batch", "stream"]] = ["batch"]
    algorithms: Annotated[Choices, Field(min_length=1)] = [
        Choice(name=name) for name in ("meyerson", "predofl", "paired", "min")
    ]
    plugins: Annotated[list[Any], BeforeValidator(as_list)] = []
    datasets: Annotated[
        list[Annotated[DatasetSpec, BeforeValidator(named)]],
        BeforeValidator(as_list),
        Field(min_length=1),
    ]
    predictors: Choices | None = None

    def seeds_of(self, dataset: DatasetSpec) -> list[int]:
        return sorted(dataset.seeds or self.seeds)

    def resolved(self) -> dict[str, Any]:
        """With its defaults filled in and without its folders, as the manifest records it."""
        spec = self.model_dump(exclude={"datasets", "plugins"})
        spec["plugins"] = [getattr(p, "__name__", None) or _file(p) for p in self.plugins]
        spec["datasets"] = [_resolved(dataset) for dataset in self.datasets]
        return _as_json(spec)


def _resolved(dataset: DatasetSpec) -> dict[str, Any]:
    keys = [key for key in DatasetSpec.model_fields if key in dataset.settings - {"data"}]
    entry = {key: value for key in keys if (value := getattr(dataset, key)) is not None}
    for key in entry.keys() & {"path", "demands", "sites", "weight", "site_cost"}:
        value = entry[key]
        if isinstance(value, str) and key in ("path", "demands", "sites"):
            entry[key] = _file(value)
        elif not isinstance(value, str | int | list) or len(as_list(value)) > MOST_LISTED:
            entry[key] = f"a {type(value).__name__} from Python"
    if dataset.generator:
        entry |= dataset.generator[0].defaults | dataset.generator[1]
    return entry


def _file(path: object) -> str:
    return PureWindowsPath(str(path)).name


def _as_json(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _as_json(each) for key, each in value.items()}
    if isinstance(value, list | tuple | range):
        return [_as_json(each) for each in value]
    if isinstance(value, float) and math.isfinite(value):
        return value
    return value if isinstance(value, str | int | None) else str(value)
