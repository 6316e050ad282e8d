"""The algorithms, predictors and generators that a spec can name: built in, or from plugins."""

from collections.abc import Iterable
from pathlib import Path

from algorithms.catalog import ALGORITHMS, GENERATORS, PREDICTORS
from algorithms.code_version import version
from orchestrator.console import notice
from orchestrator.errors import InputError
from orchestrator.spec.describe_class import describe_class
from orchestrator.spec.load_plugins import load_plugin
from orchestrator.work.variant import Component, Kind

Registry = dict[Kind, dict[str, Component]]
"""The components of each kind, by name."""

BUILT_IN_CLASSES: dict[Kind, list[type]] = {
    "algorithm": ALGORITHMS,
    "predictor": PREDICTORS,
    "dataset": GENERATORS,
}
PROTECTED_NAMES = {
    "algorithm": {"meyerson", "predofl", "paired", "min", "follow", "scaled-meyerson", "fotakis"},
    "predictor": {"alpha", "gaussian", "reflect", "learned", "own"},
    "dataset": {"covertype", "census", "synthetic", "lower-bound"},
}
"""The names that no plugin may take, because the verdicts on the paper's claims rest on them.

A plugin replaces any other built-in component of its name, since it may have had the name first.
"""


def load_registry(plugins: Iterable[Path | type] = (), *, in_process: bool = False) -> Registry:
    registry = {kind: _built_in_components(kind) for kind in BUILT_IN_CLASSES}
    resolved = [plugin.resolve() if isinstance(plugin, Path) else plugin for plugin in plugins]
    for plugin in dict.fromkeys(resolved):
        plugin_name = plugin.name if isinstance(plugin, Path) else plugin.__name__
        for component in load_plugin(plugin, in_process=in_process):
            _register(registry, component, plugin_name)
    return registry


def with_classes(registry: Registry, classes: list[type]) -> Registry:
    """Return a copy in which classes of this process take the place of any plugin of their name."""
    added: Registry = {kind: {} for kind in registry}
    for cls in dict.fromkeys(classes):
        for component in load_plugin(cls, in_process=True):
            _register(added, component, cls.__name__)
    return {kind: registry[kind] | added[kind] for kind in registry}


def _built_in_components(kind: Kind) -> dict[str, Component]:
    components = [
        describe_class(kind, cls, version(cls.__module__), origin=cls)
        for cls in BUILT_IN_CLASSES[kind]
    ]
    return {component.name: component for component in components}


def _register(registry: Registry, component: Component, plugin_name: str) -> None:
    kind = component.kind
    name = component.name
    existing = registry[kind].get(name, component)
    replaces_another = existing != component
    if name in PROTECTED_NAMES[kind] or (replaces_another and not existing.is_built_in):
        raise InputError(f"{plugin_name}: another {kind} is named {name}")
    if replaces_another:
        notice(f"{plugin_name}: its {kind} {name} takes the place of the built-in one.")
    registry[kind][name] = component
