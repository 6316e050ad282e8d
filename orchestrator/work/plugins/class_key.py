"""Compute the key of a class in memory, from its code and all the user's values that it can reach.

Installed packages count by name. Line numbers, file names and docstrings do not count.
"""

import dis
import inspect
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np

from algorithms.code_version import PACKAGES, version
from orchestrator.content_keys import key_of
from orchestrator.package_name_clash import is_users_algorithms_module, module_members

IGNORED_CLASS_ATTRIBUTES = {
    "__doc__",
    "__dict__",
    "__weakref__",
    "__module__",
    "__firstlineno__",
    "_abc_impl",
}
"""These attributes say nothing of what a class does."""

IGNORED_CODE_FIELDS = {"co_filename", "co_firstlineno", "co_linetable", "co_lnotab", "co_qualname"}
"""These fields of compiled code only say where it was written."""

PICKLE_PROTOCOL = 4


class Fingerprint:
    """The key of a class, and the names of the user's modules that the class reaches."""

    def __init__(self, cls: type) -> None:
        self.users_modules: set[str] = set()
        self._visit_number_by_id: dict[int, int] = {}
        self._visited: list[object] = []
        """The visited objects are kept alive, so that no other object can get one of their ids."""

        self.key = key_of(sys.version_info[:2], self._encode(cls))

    def _encode(self, value: Any) -> Any:
        """Turn any value into one that `key_of` accepts."""
        if type(value) in (type(None), bool, int, float, str):
            return value
        if type(value) is bytes:
            return "bytes", key_of(value)
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            mask = np.ma.getmask(value)
            return key_of(type(value).__name__, value, repr(mask.tobytes()))
        if type(value) is tuple:
            return [self._encode(item) for item in value]
        if id(value) in self._visit_number_by_id:  # Objects can refer to each other in a cycle.
            return "again", self._visit_number_by_id[id(value)]
        self._visit_number_by_id[id(value)] = len(self._visited)
        self._visited.append(value)
        return key_of(type(value).__name__, self._encode(self._parts(value)))

    def _parts(self, value: Any) -> Any:
        """Return the simpler values that decide how `value` behaves."""
        if type(value) is list:
            return tuple(value)
        if type(value) in (dict, MappingProxyType):
            return tuple(value.items())
        if type(value) in (set, frozenset):
            return tuple(sorted(value, key=repr))
        if isinstance(value, CodeType):
            return _code_parts(value)
        if isinstance(value, ModuleType):
            return self._module_parts(value)
        if isinstance(value, FunctionType | type):
            return self._definition_parts(value)
        if isinstance(value, MethodType):
            return value.__func__, value.__self__
        if isinstance(value, staticmethod | classmethod):
            return value.__func__
        if isinstance(value, property):
            return value.fget, value.fset, value.fdel
        if isinstance(value, cached_property):
            return value.func
        if hasattr(value, "py_func"):  # A function that Numba compiles.
            return value.py_func, value.targetoptions
        if hasattr(value, "cache_info"):  # A function under `functools.cache`.
            return value.__wrapped__
        return _pickled_parts(value)

    def _module_parts(self, module: ModuleType) -> Any:
        if not _is_imported_users_module(module.__name__):
            return _installed_module_name(module.__name__)
        self.users_modules.add(module.__name__)
        return tuple(module_members(module).items())

    def _definition_parts(self, definition: FunctionType | type) -> Any:
        if _is_imported_users_module(definition.__module__):
            self.users_modules.add(definition.__module__)
        elif _is_importable(definition):
            return _installed_module_name(definition.__module__), definition.__qualname__
        if isinstance(definition, type):
            return _class_parts(definition)
        return _function_parts(definition)


def _class_parts(cls: type) -> tuple[Any, ...]:
    attributes = [
        (name, value) for name, value in vars(cls).items() if name not in IGNORED_CLASS_ATTRIBUTES
    ]
    return cls.__name__, type(cls), cls.__bases__, *attributes


def _function_parts(function: FunctionType) -> tuple[Any, ...]:
    closure_values = []
    for variable in function.__closure__ or ():
        with suppress(ValueError):  # The variable has no value yet.
            closure_values.append(variable.cell_contents)
    scope = function.__globals__
    used_globals = {name: scope[name] for name in _global_names(function.__code__) if name in scope}
    defaults_and_attributes = (function.__defaults__, function.__kwdefaults__, vars(function))
    return function.__code__, defaults_and_attributes, closure_values, used_globals


def _code_parts(code: CodeType) -> tuple[Any, ...]:
    """Return every field of compiled code that is not listed as ignored, so none is forgotten.

    A docstring shifts the indices of the constants. So an instruction counts with its constant in
    place of that index, and the constants count without the docstring and None.
    """
    fields = {
        name: getattr(code, name)
        for name in dir(code)
        if name.startswith("co_") and name not in IGNORED_CODE_FIELDS
    }
    fields["co_code"] = _instructions(code)
    fields["co_consts"] = _constants(code)
    fields["co_flags"] &= ~getattr(inspect, "CO_HAS_DOCSTRING", 0)  # The flag is new in 3.14.
    return tuple((name, value) for name, value in fields.items() if not callable(value))


def _instructions(code: CodeType) -> tuple[Any, ...]:
    """Return each instruction's opcode and argument. Refuse an import of the user's code."""
    instructions = []
    for instruction in dis.get_instructions(code):
        if instruction.opname == "IMPORT_NAME" and _is_users_module(instruction.argval):
            raise ValueError(
                f"it imports {instruction.argval} inside a function; import it at the top"
            )
        if instruction.opcode in dis.hasconst and instruction.arg is not None:
            instructions.append((instruction.opcode, code.co_consts[instruction.arg]))
        else:
            instructions.append((instruction.opcode, instruction.arg))
    return tuple(instructions)


def _constants(code: CodeType) -> tuple[Any, ...]:
    constants = code.co_consts
    if constants and isinstance(constants[0], str):  # That is where a docstring is kept.
        constants = constants[1:]
    return tuple(constant for constant in constants if constant is not None)


def _pickled_parts(value: Any) -> tuple[Any, ...]:
    """Return what `pickle` would store of a value."""
    reduced = value.__reduce_ex__(PICKLE_PROTOCOL)
    if isinstance(reduced, str):  # The value is pickled as the name of a global.
        return getattr(value, "__module__", None), reduced
    return tuple(tuple(part) if isinstance(part, Iterator) else part for part in reduced)


def _global_names(code: CodeType) -> Iterator[str]:
    """Yield the global names that some code reads, with those of the functions nested in it."""
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"):
            yield instruction.argval
        elif isinstance(instruction.argval, CodeType):
            yield from _global_names(instruction.argval)


def _is_importable(definition: FunctionType | type) -> bool:
    """Return whether a function or class can be reached by its module's name and its own."""
    reached: Any = sys.modules.get(definition.__module__)
    for name in definition.__qualname__.split("."):
        reached = getattr(reached, name, None)
    return reached is definition or definition.__module__ == "builtins"


def _installed_module_name(name: str) -> str:
    """Return the name of an installed module, followed by its version if it is part of predofl."""
    with suppress(FileNotFoundError):
        if name.partition(".")[0] in PACKAGES:
            return name + version(name)
    return name


def _is_imported_users_module(name: str) -> bool:
    return name in sys.modules and _is_users_module(name)


def _is_users_module(name: str) -> bool:
    """Return whether a module is the user's, and not part of predofl, Python or a library."""
    package = name.partition(".")[0]
    if package in ("__main__", ""):  # The name is empty in `from . import x`.
        return True
    if package in (*PACKAGES, "predofl"):
        return is_users_algorithms_module(name)
    return any(path and not _is_in_library_folder(path) for path in _package_paths(package))


def _package_paths(package: str) -> list[str | None]:
    """Return the file and the folders of a top-level module, without importing it."""
    if module := sys.modules.get(package):
        return [getattr(module, "__file__", None), *getattr(module, "__path__", [])]
    spec = find_spec(package)
    return [spec.origin] if spec and spec.has_location else []


def _is_in_library_folder(path: str) -> bool:
    return not _library_folders().isdisjoint(Path(path).resolve().parents)


@cache
def _library_folders() -> set[Path]:
    folders = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders += [path for path in sys.path if path.endswith(("site-packages", "dist-packages"))]
    folders.append(site.getusersitepackages())
    return {Path(folder).resolve() for folder in folders}
