"""A plugin that is a class in a notebook or script, and has no file of its own to send."""

import io
import sys
from functools import cached_property, lru_cache
from importlib import import_module
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from orchestrator.package_name_clash import NAME, is_theirs, members
from orchestrator.work.plugins.class_key import Fingerprint


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Functions under `functools.cache` go by value too, which cloudpickle leaves out."""

    def __init__(self, file: io.BytesIO, modules: set[str]) -> None:
        super().__init__(file)
        self._modules = modules

    def reducer_override(self, value: Any) -> Any:
        if type(value) is type(lru_cache(len)) and value.__module__ in self._modules:
            return _cached, (value.__wrapped__, value.cache_parameters())
        is_module = isinstance(value, ModuleType)
        if is_module or isinstance(value, type | FunctionType):
            home = str(value.__name__ if is_module else value.__module__)
            if is_module and is_theirs(home):
                return ModuleType, (home,), members(value)
            if home.partition(".")[0] == NAME and not is_theirs(home):  # Ours stay by name.
                return (import_module, (home,)) if is_module else NotImplemented
        return super().reducer_override(value)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


class ClassInMemory:
    """It travels by value, with all of the user's own code and data that it refers to."""

    def __init__(self, cls: type) -> None:
        found = Fingerprint(cls)
        self.version, self._class = found.key, cls
        theirs = found.modules - {"__main__"} - cloudpickle.list_registry_pickle_by_value()
        for name in theirs:
            cloudpickle.register_pickle_by_value(sys.modules[name])
        try:
            _Pickler(buffer := io.BytesIO(), found.modules).dump(cls)
            self._pickled = buffer.getvalue()
        finally:
            for name in theirs:
                cloudpickle.unregister_pickle_by_value(sys.modules[name])

    def load(self) -> type:
        return self._class

    @cached_property
    def _class(self) -> type:
        """Only on a worker. Where the class was defined, unpickling it would change it."""
        return cloudpickle.loads(self._pickled)

    def __getstate__(self) -> dict[str, Any]:
        return {"version": self.version, "_pickled": self._pickled}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClassInMemory) and self.version == other.version

    def __hash__(self) -> int:
        return hash(self.version)
