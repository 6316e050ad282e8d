"""The algorithms, predictors and generators that a spec can name: built in, or its plugins'."""

from collections.abc import Iterable
from pathlib import Path

from algorithms.catalog import ALGORITHMS, GENERATORS, PREDICTORS
from algorithms.code_version import version
from orchestrator.console import notice
from orchestrator.errors import InputError
from orchestrator.spec.describe_class import describe
from orchestrator.spec.load_plugins import load_plugin
from orchestrator.work.variant import Component, Kind

Registry = dict[Kind, dict[str, Component]]

BUILT_IN: dict[Kind, list[type]] = {
    "algorithm": ALGORITHMS,
    "predictor": PREDICTORS,
    "dataset": GENERATORS,
}
PAPERS_NAMES = {
    "algorithm": {"meyerson", "predofl", "paired", "min", "follow", "scaled-meyerson", "fotakis"},
    "predictor": {"alpha", "gaussian", "reflect", "learned", "own"},
    "dataset": {"covertype", "census", "synthetic", "lower-bound"},
}
"""The verdicts rest on these. Any other name gives way to a plugin, which may have had it first."""


def load_registry(plugins: Iterable[Path | type] = ()) -> Registry:
    registry: Registry = {
        kind: {c.name: c for c in (describe(kind, c, version(c.__module__), c) for c in own)}
        for kind, own in BUILT_IN.items()
    }
    for plugin in dict.fromkeys(p.resolve() if isinstance(p, Path) else p for p in plugins):
        where = plugin.name if isinstance(plugin, Path) else plugin.__name__
        for component in load_plugin(plugin):
            kind, name = component.kind, component.name
            other = registry[kind].get(name, component)
            if name in PAPERS_NAMES[kind] or (other != component and not other.is_built_in):
                raise InputError(f"{where}: another {kind} is named {name}")
            if other != component:
                notice(f"{where}: its {kind} {name} takes the place of the built-in one.")
            registry[kind][name] = component
    return registry
