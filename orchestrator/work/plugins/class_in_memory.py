"""A plugin that is a class in a notebook or script, and has no file of its own to send."""

import io
import sys
from functools import cached_property, lru_cache
from importlib import import_module
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from orchestrator.package_name_clash import SHARED_NAME, is_users_algorithms_module, module_members
from orchestrator.work.plugins.class_key import Fingerprint

_CACHED_FUNCTION_TYPE = type(lru_cache(len))


class ClassInMemory:
    """A class that is pickled by value, with all of the user's code and data that it refers to."""

    def __init__(self, cls: type) -> None:
        fingerprint = Fingerprint(cls)
        self.version = fingerprint.key
        self._class = cls
        self.pickled = _pickle_by_value(cls, fingerprint.users_modules)

    def load(self) -> type:
        return self._class

    @cached_property
    def _class(self) -> type:
        """The class, unpickled on a worker.

        In the process that defined the class, unpickling would change it. There `__init__` sets
        this attribute, so that this method never runs.
        """
        return cloudpickle.loads(self.pickled)

    def __getstate__(self) -> dict[str, Any]:
        return {"version": self.version, "pickled": self.pickled}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClassInMemory) and self.version == other.version

    def __hash__(self) -> int:
        return hash(self.version)


def _pickle_by_value(cls: type, users_modules: set[str]) -> bytes:
    """Pickle a class with what it uses of the user's modules, which workers cannot import."""
    to_register = users_modules - {"__main__"} - cloudpickle.list_registry_pickle_by_value()
    for name in to_register:
        cloudpickle.register_pickle_by_value(sys.modules[name])
    try:
        buffer = io.BytesIO()
        _Pickler(buffer, users_modules).dump(cls)
        return buffer.getvalue()
    finally:
        for name in to_register:
            cloudpickle.unregister_pickle_by_value(sys.modules[name])


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """A pickler for two cases that cloudpickle gets wrong.

    The user's functions under `functools.cache` go by value. And where the user has a module named
    `algorithms`, that module goes by value, while predofl's modules under that name go by name.
    """

    def __init__(self, file: io.BytesIO, users_modules: set[str]) -> None:
        super().__init__(file)
        self._users_modules = users_modules

    def reducer_override(self, value: Any) -> Any:
        if type(value) is _CACHED_FUNCTION_TYPE and value.__module__ in self._users_modules:
            return _with_cache, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, ModuleType):
            name = str(value.__name__)
            if is_users_algorithms_module(name):
                return ModuleType, (name,), module_members(value)
            if _is_our_algorithms_module(name):
                return import_module, (name,)
        is_definition = isinstance(value, type | FunctionType)
        if is_definition and _is_our_algorithms_module(str(value.__module__)):
            return NotImplemented  # This leaves it to `pickle`, which refers to it by name.
        return super().reducer_override(value)


def _is_our_algorithms_module(name: str) -> bool:
    package = name.partition(".")[0]
    return package == SHARED_NAME and not is_users_algorithms_module(name)


def _with_cache(function: Any, cache_parameters: dict[str, Any]) -> Any:
    return lru_cache(**cache_parameters)(function)
