"""Read a spec from a TOML file, a preset's name or a mapping."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from orchestrator.data.settings import DataSettings
from orchestrator.data.text.decoding import decode
from orchestrator.errors import InputError, suggest
from orchestrator.spec.dataset_schema import DatasetSpec
from orchestrator.spec.error_messages import explain
from orchestrator.spec.registry import Registry, load_registry
from orchestrator.spec.schema import MOST_LISTED, Spec
from orchestrator.spec.value_types import as_list

PRESETS = {path.stem: path for path in sorted(Path(__file__).parents[1].glob("presets/*.toml"))}

SpecSource = str | Path | Mapping[str, Any]


@dataclass(frozen=True)
class SpecFile:
    spec: Spec
    name: str
    folder: Path
    """What its paths are relative to."""

    registry: Registry

    def resolve(self, path: str) -> Path:
        return _resolve(self.folder, path)

    def error(self, *lines: str) -> InputError:
        return InputError("\n".join(f"{self.name}: {line}" for line in lines))


def load_spec(source: SpecSource) -> SpecFile:
    if isinstance(source, Mapping):
        given, name, folder = _as_dict(source, "the spec"), "spec", Path.cwd()
    else:
        path = PRESETS.get(source, Path(source)) if isinstance(source, str) else source
        given, name, folder = _read(path), path.name, path.absolute().parent
    plugins = as_list(given.get("plugins", []))
    registry = load_registry(
        p if isinstance(p, type) else _resolve(folder, str(p)) for p in plugins
    )
    try:
        spec = Spec.model_validate(given, context={"generators": registry["dataset"]})
        return SpecFile(spec, name, folder, registry)
    except ValidationError as error:
        dataset_keys = set(DatasetSpec.model_fields) - {"data", "generator"}
        lines = explain(error, given, {1: Spec.model_fields, 3: sorted(dataset_keys)})
        raise InputError("\n".join(f"{name}: {line}" for line in lines)) from None


def load_data_settings(settings: dict[str, Any]) -> DataSettings:
    settings = _as_dict(settings, "the settings")
    try:
        return DataSettings.model_validate(settings)
    except ValidationError as error:
        raise InputError(
            "\n".join(explain(error, settings, {1: DataSettings.model_fields}))
        ) from None


def _as_dict(given: Mapping[str, Any], name: str) -> dict[str, Any]:
    try:
        return _as_builtin(given)
    except Exception as error:  # OmegaConf works out each value when it is asked for.
        reason = str(error).partition("\n")[0]
        raise InputError(f"{name} cannot be read: {reason}") from None


def _as_builtin(value: Any) -> Any:
    """Turn the mappings and sequences of libraries such as OmegaConf into dicts and lists."""
    if isinstance(value, Mapping) and not hasattr(value, "tocoo"):  # SciPy has a sparse dict.
        return {key: _as_builtin(each) for key, each in value.items()}
    if isinstance(value, str | bytes | tuple | range) or not isinstance(value, Sequence):
        return value
    if type(value) is list and len(value) > MOST_LISTED:  # So long a list is data.
        return value
    return [_as_builtin(each) for each in value]


def _resolve(folder: Path, path: str) -> Path:
    """A path written on Windows works too."""
    written = folder / Path(path).expanduser()
    return written if written.exists() else folder / Path(path.replace("\\", "/")).expanduser()


def _read(path: Path) -> dict[str, Any]:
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
        hint = ""
        if "\\" in text and any(
            word in str(error) for word in ("Unescaped", "hex value", "Unicode")
        ):
            hint = ". Write a Windows path with / or in 'single quotes'"
        elif set("\u201c\u201d\u2018\u2019\u00a0") & set(text):
            hint = ". Use straight quotes and plain spaces"
        raise InputError(f"{path.name} is not valid TOML: {error}{hint}") from None
