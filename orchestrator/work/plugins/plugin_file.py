"""A plugin's source with that of its sibling modules, importable wherever it is sent."""

import builtins
import importlib
import sys
from dataclasses import dataclass, field
from functools import cached_property
from importlib.abc import MetaPathFinder, SourceLoader
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from algorithms.kernel_decorators import never_cache
from orchestrator.content_keys import key_of

PREFIX = "predofl_plugin_"


@dataclass(frozen=True)
class Plugin:
    file: str
    sources: dict[str, str] = field(hash=False)

    @cached_property
    def _package(self) -> str:
        return PREFIX + key_of(sorted(self.sources.items()))

    def load(self) -> ModuleType:
        """Import it inside a package named after its text.

        So an edited plugin is a new module, and siblings of different plugins cannot clash.
        """
        if self._package not in sys.modules:
            sys.meta_path.insert(0, _Importer(self._package, self.sources))
        return importlib.import_module(f"{self._package}.{self.file.removesuffix('.py')}")


@dataclass(frozen=True)
class ClassInFile:
    plugin: Plugin
    name: str

    def load(self) -> type:
        return getattr(self.plugin.load(), self.name)


class _Importer(MetaPathFinder, SourceLoader):
    def __init__(self, package: str, sources: dict[str, str]) -> None:
        self._package, self._sources = package, sources
        self._siblings = {path.split("/")[0].removesuffix(".py") for path in sources}

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name.partition(".")[0] != self._package:
            return None
        stem = "/".join(name.split(".")[1:])
        is_package = not stem or any(path.startswith(f"{stem}/") for path in self._sources)
        if not is_package and f"{stem}.py" not in self._sources:
            return None
        spec = ModuleSpec(name, self, origin=self.get_filename(name), is_package=is_package)
        spec.has_location = True
        return spec

    def get_filename(self, fullname: str) -> str:
        stem = fullname.replace(".", "/")
        is_module = f"{stem.partition('/')[2]}.py" in self._sources
        return f"{stem}.py" if is_module else f"{stem}/__init__.py"

    def get_data(self, path: str) -> bytes:
        return self._sources.get(path.partition("/")[2], "").encode()

    def source_to_code(self, data: Any, path: Any, *_: Any, **__: Any) -> Any:  # type: ignore[override]
        return compile(data.decode(), path, "exec", dont_inherit=True)

    def exec_module(self, module: ModuleType) -> None:
        module.__dict__["__builtins__"] = {**vars(builtins), "__import__": self._import}
        super().exec_module(module)

    def _import(
        self, name: str, scope: Any = None, local: Any = None, names: Any = (), level: int = 0
    ) -> ModuleType:
        top = name.partition(".")[0]
        if top == "numba":
            never_cache(PREFIX)
        if level or top not in self._siblings:
            return __import__(name, scope, local, names, level)
        module = __import__(f"{self._package}.{name}", scope, local, names)
        return module if names else sys.modules[f"{self._package}.{top}"]
