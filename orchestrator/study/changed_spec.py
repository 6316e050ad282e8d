"""A study's spec as one call sees it: with its plugin files as they are now, and its choices."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from orchestrator.spec.classes_as_names import classes_as_names
from orchestrator.spec.load import SpecFile, as_dict, resolve_plugins, validate_spec
from orchestrator.spec.load_plugins import read_source_code
from orchestrator.spec.registry import Registry, load_registry, with_classes
from orchestrator.spec.schema import Choice
from orchestrator.work.plugins.plugin_file import Plugin


class SpecWatcher:
    """Keeps a spec, and loads its plugin files again whenever one has been edited."""

    def __init__(self, file: SpecFile) -> None:
        self._file = file
        self._plugins = resolve_plugins(file.spec.plugins, file.folder)
        self._sources = self._read_sources()

    def current(self) -> SpecFile:
        sources = self._read_sources()
        if sources != self._sources:
            self._file = replace(self._file, registry=load_registry(self._plugins, in_process=True))
            self._sources = sources
        return self._file

    def _read_sources(self) -> list[Plugin]:
        paths = [plugin for plugin in self._plugins if isinstance(plugin, Path)]
        return [read_source_code(path.resolve()) for path in paths]


def with_choices(file: SpecFile, choices: dict[str, Any], caller: str) -> SpecFile:
    """Return the spec with other `algorithms`, `predictors` or `seeds`. None keeps the spec's.

    Seeds and predictors that are given hold for everything. So they also replace a data set's own,
    and the limits that the spec's algorithms have on predictors. Messages name the `caller`.
    """
    given = as_dict({key: value for key, value in choices.items() if value is not None}, caller)
    if not given:
        return file
    given, classes = classes_as_names(given)
    registry = with_classes(file.registry, classes)
    # A spec needs a data set. The study's own are valid already, and would be slow to check again.
    checked = validate_spec(given | {"datasets": ["synthetic"]}, caller, registry)

    changes = {key: getattr(checked, key) for key in given}
    if "predictors" in given and "algorithms" not in given:
        changes["algorithms"] = [
            Choice.model_validate(without_limit(choice, registry))
            for choice in file.spec.algorithms
        ]
    cleared = dict.fromkeys(given.keys() & {"seeds", "predictors"})
    changes["datasets"] = [dataset.model_copy(update=cleared) for dataset in file.spec.datasets]
    return replace(file, spec=file.spec.model_copy(update=changes), name=caller, registry=registry)


def without_limit(algorithm: Choice, registry: Registry) -> dict[str, Any]:
    """Return an algorithm's entry without the key that limits it to some predictors."""
    entry = algorithm.model_dump()
    component = registry["algorithm"].get(algorithm.name)
    if component and "predictors" not in component.defaults:
        entry.pop("predictors", None)
    return entry
