"""A plugin's file and its sibling modules, as text that can be imported wherever it is sent."""

import builtins
import importlib
import sys
from dataclasses import dataclass, field
from functools import cached_property
from importlib.abc import MetaPathFinder, SourceLoader
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

from algorithms.kernel_decorators import never_cache
from orchestrator.content_keys import key_of
from orchestrator.work.plugins import PLUGIN_PACKAGE_PREFIX


@dataclass(frozen=True)
class Plugin:
    file: str
    sources: dict[str, str] = field(hash=False)
    """The text of the file and of each sibling module that it needs, by relative path."""

    folder: Path | None = None
    """Where the files are, for a plugin that stays in this process, so that debuggers find them."""

    @cached_property
    def package(self) -> str:
        return PLUGIN_PACKAGE_PREFIX + key_of(sorted(self.sources.items()), str(self.folder))

    def load(self) -> ModuleType:
        """Import the file inside a package that is named after the key of the sources.

        So an edited plugin is a new module, and siblings of different plugins cannot clash.
        """
        if self.package not in sys.modules:
            sys.meta_path.insert(0, _Importer(self.package, self.sources, self.folder))
        module_name = self.file.removesuffix(".py")
        return importlib.import_module(f"{self.package}.{module_name}")


@dataclass(frozen=True)
class ClassInFile:
    plugin: Plugin
    name: str

    def load(self) -> type:
        return getattr(self.plugin.load(), self.name)


class _Importer(MetaPathFinder, SourceLoader):
    """An import hook that finds and loads the modules of one plugin's package from their text."""

    def __init__(self, package: str, sources: dict[str, str], folder: Path | None) -> None:
        self._package = package
        self._folder = folder
        self._sources = sources
        self._sibling_names = {path.split("/")[0].removesuffix(".py") for path in sources}

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name.partition(".")[0] != self._package:
            return None
        is_package = self._is_package(name)
        if not is_package and not self._is_file(name):
            return None
        spec = ModuleSpec(name, self, origin=self.get_filename(name), is_package=is_package)
        spec.has_location = True
        return spec

    def get_filename(self, fullname: str) -> str:
        path = fullname.replace(".", "/")
        return f"{path}.py" if self._is_file(fullname) else f"{path}/__init__.py"

    def get_data(self, path: str) -> bytes:
        """Return the text of a file. A package that has no `__init__.py` gets an empty one."""
        _package, _, relative_path = path.partition("/")
        return self._sources.get(relative_path, "").encode()

    def source_to_code(self, data: Any, path: Any, *_: Any, **__: Any) -> Any:  # type: ignore[override]
        if self._folder is not None:
            _package, _, relative_path = path.partition("/")
            path = str(self._folder / relative_path)
        return compile(data.decode(), path, "exec", dont_inherit=True)

    def exec_module(self, module: ModuleType) -> None:
        module.__dict__["__builtins__"] = {**vars(builtins), "__import__": self._import}
        super().exec_module(module)

    def _is_file(self, module_name: str) -> bool:
        return f"{_path_inside_package(module_name)}.py" in self._sources

    def _is_package(self, module_name: str) -> bool:
        folder = _path_inside_package(module_name)
        return not folder or any(path.startswith(f"{folder}/") for path in self._sources)

    def _import(
        self,
        name: str,
        globals: Any = None,
        locals: Any = None,
        fromlist: Any = (),
        level: int = 0,
    ) -> ModuleType:
        """Act as `__import__` for the plugin's code, and look for its siblings in its package."""
        top_name = name.partition(".")[0]
        if top_name == "numba":
            never_cache(PLUGIN_PACKAGE_PREFIX)
        is_relative = level != 0
        if is_relative or top_name not in self._sibling_names:
            return __import__(name, globals, locals, fromlist, level)
        module = __import__(f"{self._package}.{name}", globals, locals, fromlist)
        if fromlist:
            return module
        return sys.modules[f"{self._package}.{top_name}"]  # `import a.b` binds the name a.


def _path_inside_package(module_name: str) -> str:
    """Turn "package.a.b" into "a/b"."""
    _package, _, inner_name = module_name.partition(".")
    return inner_name.replace(".", "/")
