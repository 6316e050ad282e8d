"""The plugins of a saved run: their code as it was when the run began.

A plugin's file is stored as text, with its sibling modules. A class in a notebook or script is
stored as compiled code, which only the same version of Python can run.
"""

import base64
import io
import pickle
import secrets
import sys
from contextlib import suppress
from functools import cached_property
from importlib.util import MAGIC_NUMBER
from pathlib import Path
from typing import Any

from algorithms.code_version import digest
from orchestrator.errors import InputError
from orchestrator.spec.describe_class import describe_class
from orchestrator.spec.load_plugins import load_plugin
from orchestrator.spec.registry import Registry, load_registry
from orchestrator.work.outcome import describe_error
from orchestrator.work.plugins import PLUGIN_PACKAGE_PREFIX
from orchestrator.work.plugins.class_in_memory import ClassInMemory
from orchestrator.work.plugins.class_key import Fingerprint
from orchestrator.work.plugins.plugin_file import ClassInFile, Plugin
from orchestrator.work.variant import Component, Variant

SavedPlugin = dict[str, Any]


def pack_plugins(variant: Variant) -> dict[str, SavedPlugin]:
    """Return the plugins that an algorithm and its sides use, by their algorithms' names."""
    saved = {}
    origin = variant.component.origin
    if isinstance(origin, ClassInFile):
        saved[variant.component.name] = {
            "class": origin.name,
            "file": origin.plugin.file,
            "sources": origin.plugin.sources,
        }
    elif isinstance(origin, ClassInMemory):
        saved[variant.component.name] = {
            "class": origin.load().__qualname__,
            "module": origin.load().__module__,
            "key": origin.version,
            "bytecode_version": MAGIC_NUMBER.hex(),
            "pickle": base64.b64encode(origin.pickled).decode(),
        }
    for side in variant.sides:
        saved |= pack_plugins(side)
    return saved


def unpack_plugins(saved: dict[str, SavedPlugin], replacements: list[Path | type]) -> Registry:
    """Return a registry with the saved plugins, except those that the caller replaces."""
    registry = load_registry(replacements)
    algorithms = registry["algorithm"]
    files: list[_FreshPlugin] = []
    for name, plugin in saved.items():
        is_replaced = name in algorithms and not algorithms[name].is_built_in
        if is_replaced:
            continue
        if "file" in plugin:
            file = _FreshPlugin(plugin["file"], plugin["sources"])
            # Two classes of one file must share its module, as they did in the saved run.
            files.append(file)
            algorithms[name] = _component_in_file(files[files.index(file)], plugin["class"])
        else:
            components = load_plugin(_restore_class(plugin))
            [algorithms[name]] = [each for each in components if each.kind == "algorithm"]
    return registry


class _FreshPlugin(Plugin):
    """A plugin that is imported anew, so that no other run has changed its global variables."""

    @cached_property
    def package(self) -> str:
        return PLUGIN_PACKAGE_PREFIX + secrets.token_hex(12)


def _component_in_file(file: Plugin, class_name: str) -> Component:
    origin = ClassInFile(file, class_name)
    try:
        cls = origin.load()
    except (Exception, SystemExit) as error:
        raise InputError(
            f"its plugin {file.file} cannot be imported: {describe_error(error)}"
        ) from None
    return describe_class("algorithm", cls, digest(file.sources), origin)


def _restore_class(plugin: SavedPlugin) -> type:
    """Return the caller's class if it is unchanged, or else the stored copy if that can run.

    The last resort is the caller's class although it may have changed.
    """
    found = _find_class(plugin["module"], plugin["class"])
    if found is not None and _has_key(found, plugin["key"]):
        return found

    reason = "another version of Python saved it"
    if plugin["bytecode_version"] == MAGIC_NUMBER.hex():
        try:
            return _CopyingUnpickler(io.BytesIO(base64.b64decode(plugin["pickle"]))).load()
        except Exception as error:
            reason = describe_error(error)
    if found is not None:
        return found
    class_name = plugin["class"].rpartition(".")[2]
    raise InputError(
        f"its class {class_name} cannot be restored ({reason}); define it, and call "
        f"Online.load(path, plugins=[{class_name}])"
    )


def _find_class(module: str, qualified_name: str) -> type | None:
    found: Any = sys.modules.get(module)
    for name in qualified_name.split("."):
        found = getattr(found, name, None)
    return found if isinstance(found, type) and hasattr(found, "serve") else None


def _has_key(cls: type, key: str) -> bool:
    with suppress(Exception):  # The class may refer to a value that has no key, such as a lock.
        return Fingerprint(cls).key == key
    return False


class _CopyingUnpickler(pickle.Unpickler):
    """Makes new classes. In the process that defined a class, cloudpickle would overwrite it."""

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        if name not in ("_make_skeleton_class", "_make_skeleton_enum"):
            return found

        def make_untracked_class(*arguments: Any) -> type:
            *definition, _tracking_id, extra = arguments
            return found(*definition, None, extra)

        return make_untracked_class
