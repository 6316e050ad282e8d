"""Let a class stand wherever a spec may have a plugin's name."""

from typing import Any

from orchestrator.spec.value_types import as_list

SETTINGS_WITH_NAMES = ("algorithms", "predictors", "datasets")
KEYS_WITH_NAMES = ("name", "sides", "predictors")
"""The keys of an entry whose values name plugins."""


def classes_as_names(given: dict[str, Any]) -> tuple[dict[str, Any], list[type]]:
    """Return the spec with a name in the place of each class, and those classes."""
    classes: list[type] = []

    def replace(value: Any) -> Any:
        if isinstance(value, type):
            classes.append(value)
            return getattr(value, "name", value.__name__)  # Loading refuses one without a name.
        if isinstance(value, list | tuple):
            return [replace(item) for item in value]
        if isinstance(value, dict):
            return value | {key: replace(value[key]) for key in KEYS_WITH_NAMES if key in value}
        return value

    named = {key: replace(given[key]) for key in SETTINGS_WITH_NAMES if key in given}
    return given | named, classes


def classes_as_plugins(given: dict[str, Any]) -> dict[str, Any]:
    """Return the spec with a name in the place of each class, and the classes among its plugins."""
    given, classes = classes_as_names(given)
    if not classes:
        return given
    plugins = as_list(given.get("plugins", []))
    return given | {"plugins": [*plugins, *(c for c in dict.fromkeys(classes) if c not in plugins)]}
