"""Read and validate a spec, given as a TOML file, a preset's name or a mapping."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from orchestrator.data.settings import DataSettings
from orchestrator.data.text.decoding import decode
from orchestrator.errors import InputError, suggest
from orchestrator.spec.classes_as_names import classes_as_plugins
from orchestrator.spec.dataset_schema import DatasetSpec
from orchestrator.spec.error_messages import explain
from orchestrator.spec.registry import Registry, load_registry
from orchestrator.spec.schema import MAX_LISTED_VALUES, Spec
from orchestrator.spec.value_types import as_list

PRESETS = {path.stem: path for path in sorted(Path(__file__).parents[1].glob("presets/*.toml"))}
CURLY_QUOTES_AND_HARD_SPACE = "\u201c\u201d\u2018\u2019\u00a0"

SpecSource = str | Path | Mapping[str, Any]


@dataclass(frozen=True)
class SpecFile:
    """A validated spec, with where it came from and the components that it can name."""

    spec: Spec
    name: str
    """What error messages call the spec."""

    folder: Path
    """The folder that the spec's paths are relative to."""

    registry: Registry

    def resolve(self, path: str) -> Path:
        return _resolve(self.folder, path)

    def error(self, message: str) -> InputError:
        return InputError(f"{self.name}: {message}")


def load_spec(source: SpecSource, *, in_process: bool = False) -> SpecFile:
    """With `in_process`, the plugins are loaded for this process alone, as a study needs them."""
    if isinstance(source, Mapping):
        given = classes_as_plugins(as_dict(source, "the spec"))
        name = "spec"
        folder = Path.cwd()
    else:
        path = PRESETS.get(source, Path(source)) if isinstance(source, str) else source
        given = _read_toml(path)
        name = path.name
        folder = path.absolute().parent
    plugins = resolve_plugins(given.get("plugins", []), folder)
    registry = load_registry(plugins, in_process=in_process)
    return SpecFile(validate_spec(given, name, registry), name, folder, registry)


def resolve_plugins(plugins: Any, folder: Path) -> list[Path | type]:
    return [
        plugin if isinstance(plugin, type) else _resolve(folder, str(plugin))
        for plugin in as_list(plugins)
    ]


def load_data_settings(settings: dict[str, Any]) -> DataSettings:
    """Validate the settings for reading data, where they are given outside a spec."""
    settings = as_dict(settings, "the settings")
    try:
        return DataSettings.model_validate(settings)
    except ValidationError as error:
        lines = explain(error, settings, top_settings=DataSettings.model_fields)
        raise InputError("\n".join(lines)) from None


def validate_spec(given: dict[str, Any], name: str, registry: Registry) -> Spec:
    try:
        return Spec.model_validate(given, context={"generators": registry["dataset"]})
    except ValidationError as error:
        dataset_settings = sorted(set(DatasetSpec.model_fields) - {"data", "generator"})
        lines = explain(error, given, Spec.model_fields, dataset_settings)
        raise InputError("\n".join(f"{name}: {line}" for line in lines)) from None


def as_dict(given: Mapping[str, Any], name: str) -> dict[str, Any]:
    try:
        return _as_builtin(given)
    except Exception as error:  # OmegaConf works out each value when it is asked for.
        reason = str(error).partition("\n")[0]
        raise InputError(f"{name} cannot be read: {reason}") from None


def _as_builtin(value: Any) -> Any:
    """Turn the mappings and sequences of libraries such as OmegaConf into dicts and lists."""
    # One of SciPy's sparse matrices is a mapping too, and must stay a matrix.
    if isinstance(value, Mapping) and not hasattr(value, "tocoo"):
        return {name: _as_builtin(item) for name, item in value.items()}
    if isinstance(value, str | bytes | tuple | range) or not isinstance(value, Sequence):
        return value
    if type(value) is list and len(value) > MAX_LISTED_VALUES:
        return value  # A list this long is data, and needs no converting.
    return [_as_builtin(item) for item in value]


def _resolve(folder: Path, path: str) -> Path:
    """Find a path of the spec, even one written with the backslashes of Windows."""
    as_written = folder / Path(path).expanduser()
    if as_written.exists():
        return as_written
    return folder / Path(path.replace("\\", "/")).expanduser()


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        text = decode(path.read_bytes(), path.name)
    except FileNotFoundError:
        nearby = [str(path.parent / file.name) for file in path.parent.glob("*.toml")]
        hint = suggest(str(path), [*PRESETS, *nearby])
        raise InputError(f"{path} is neither a spec file nor a preset; {hint}") from None
    except OSError as error:
        raise InputError(f"cannot read the spec {path}: {error.strerror}") from None
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        hint = _toml_hint(text, error)
        raise InputError(f"{path.name} is not valid TOML: {error}{hint}") from None


def _toml_hint(text: str, error: tomllib.TOMLDecodeError) -> str:
    is_bad_escape = any(words in str(error) for words in ("Unescaped", "hex value", "Unicode"))
    if is_bad_escape and "\\" in text:
        return ". Write a Windows path with / or in 'single quotes'"
    if any(character in text for character in CURLY_QUOTES_AND_HARD_SPACE):
        return ". Use straight quotes and plain spaces"
    return ""
