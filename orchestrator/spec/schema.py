"""The top-level settings of a spec, and the form in which the manifest records a spec."""

import math
from pathlib import PureWindowsPath
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from orchestrator.spec.dataset_schema import DatasetSpec
from orchestrator.spec.value_types import Axis, Seeds, as_list, name_as_table

MAX_LISTED_VALUES = 1_000
"""The manifest does not spell out a longer list of places, predictions, weights or costs."""

_PATH_SETTINGS = {"path", "demands", "sites", "existing"}
"""The settings in which a string may be a path."""

_BULK_SETTINGS = {"demands", "sites", "existing", "predictions", "weight", "site_cost"}
"""The settings that may hold data: a long list, an array or a data frame."""


class Choice(BaseModel):
    """An algorithm or predictor, chosen by name. Its other settings are its parameters."""

    model_config = ConfigDict(extra="allow", frozen=True)

    name: str


Choices = Annotated[
    list[Annotated[Choice, BeforeValidator(name_as_table)]], BeforeValidator(as_list)
]
DatasetSpecs = Annotated[
    list[Annotated[DatasetSpec, BeforeValidator(name_as_table)]], BeforeValidator(as_list)
]


class Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, validate_default=True)

    seeds: Seeds = list(range(10))
    protocols: Axis[Literal["batch", "stream"]] = ["batch"]
    algorithms: Annotated[Choices, Field(min_length=1)] = [
        Choice(name=name) for name in ("meyerson", "predofl", "paired", "min")
    ]
    plugins: Annotated[list[Any], BeforeValidator(as_list)] = []
    datasets: Annotated[DatasetSpecs, Field(min_length=1)]
    predictors: Choices | None = None

    def seeds_of(self, dataset: DatasetSpec) -> list[int]:
        return sorted(dataset.seeds or self.seeds)

    def names_predictors_for(self, dataset: DatasetSpec) -> bool:
        """Tell whether the spec or the data set names predictors, so that no default applies."""
        return self.predictors is not None or dataset.predictors is not None

    def resolved(self) -> dict[str, Any]:
        """Return the spec for the manifest, with defaults filled in and paths cut to file names."""
        spec = self.model_dump(exclude={"datasets", "plugins"})
        spec["plugins"] = [
            getattr(plugin, "__name__", None) or _file_name(plugin) for plugin in self.plugins
        ]
        spec["datasets"] = [_dataset_for_manifest(dataset) for dataset in self.datasets]
        return _as_json(spec)


def _dataset_for_manifest(dataset: DatasetSpec) -> dict[str, Any]:
    recorded_settings = dataset.allowed_settings - {"data"}
    entry = {}
    for setting in DatasetSpec.model_fields:
        value = getattr(dataset, setting)
        if setting in recorded_settings and value is not None:
            entry[setting] = _value_for_manifest(setting, value)
    if dataset.generator:
        entry |= dataset.generator.component.defaults | dataset.generator.parameters
    return entry


def _value_for_manifest(setting: str, value: Any) -> Any:
    if setting in _PATH_SETTINGS and isinstance(value, str):
        return _file_name(value)
    if setting in _BULK_SETTINGS:
        is_small = isinstance(value, str | int | list) and len(as_list(value)) <= MAX_LISTED_VALUES
        if not is_small:
            return f"a {type(value).__name__} from Python"
    return value


def _file_name(path: object) -> str:
    return PureWindowsPath(str(path)).name  # A Windows path is split at both kinds of slash.


def _as_json(value: Any) -> Any:
    """Convert a value to JSON's types. Whatever JSON cannot hold becomes a string."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {name: _as_json(item) for name, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_as_json(item) for item in value]
    if isinstance(value, float) and math.isfinite(value):
        return value
    return value if isinstance(value, str | int | None) else str(value)
