"""A key for a class in memory: its code, and every value of the user's own that the code can reach.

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
from orchestrator.package_name_clash import is_theirs, members

IDLE = {"__doc__", "__dict__", "__weakref__", "__module__", "__firstlineno__", "_abc_impl"}
"""Attributes that say nothing of what a class does."""

WHERE_WRITTEN = {"co_filename", "co_firstlineno", "co_linetable", "co_lnotab", "co_qualname"}
"""The fields of compiled code that only say where it was written."""


class Fingerprint:
    def __init__(self, cls: type) -> None:
        self.modules: set[str] = set()
        """The user's own modules that it reaches."""

        self._seen: dict[int, tuple[int, object]] = {}
        self.key = key_of(sys.version_info[:2], self._of(cls))

    def _of(self, value: Any) -> Any:
        if type(value) in (type(None), bool, int, float, str):
            return value
        if type(value) is bytes:
            return "bytes", key_of(value)
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            return key_of(type(value).__name__, value, repr(np.ma.getmask(value).tobytes()))
        if type(value) is tuple:
            return [self._of(each) for each in value]
        if id(value) in self._seen:
            return "again", self._seen[id(value)][0]
        self._seen[id(value)] = len(self._seen), value
        return key_of(type(value).__name__, self._of(self._parts(value)))

    def _parts(self, value: Any) -> Any:
        if type(value) is list:
            return tuple(value)
        if type(value) in (dict, MappingProxyType):
            return tuple(value.items())
        if type(value) in (set, frozenset):
            return tuple(sorted(value, key=repr))
        if isinstance(value, CodeType):
            return self._code(value)
        if isinstance(value, ModuleType):
            if not self._is_users(value.__name__):
                return _installed(value.__name__)
            return tuple(members(value).items())
        if isinstance(value, FunctionType | type):
            return self._definition(value)
        if isinstance(value, MethodType):
            return value.__func__, value.__self__
        if isinstance(value, staticmethod | classmethod):
            return value.__func__
        if isinstance(value, property):
            return value.fget, value.fset, value.fdel
        if isinstance(value, cached_property):
            return value.func
        if hasattr(value, "py_func"):  # Numba's.
            return value.py_func, value.targetoptions
        if hasattr(value, "cache_info"):
            return value.__wrapped__
        reduced = value.__reduce_ex__(4)
        if isinstance(reduced, str):
            return getattr(value, "__module__", None), reduced
        return tuple(tuple(part) if isinstance(part, Iterator) else part for part in reduced)

    def _definition(self, value: Any) -> Any:
        if not self._is_users(value.__module__) and _is_importable(value):
            return _installed(value.__module__), value.__qualname__
        if isinstance(value, type):
            body = (item for item in vars(value).items() if item[0] not in IDLE)
            return value.__name__, type(value), value.__bases__, *body
        cells = []
        for cell in value.__closure__ or ():
            with suppress(ValueError):
                cells.append(cell.cell_contents)
        scope = value.__globals__
        used = {name: scope[name] for name in _globals(value.__code__) if name in scope}
        defaults = value.__defaults__, value.__kwdefaults__, vars(value)
        return value.__code__, defaults, cells, used

    def _code(self, code: CodeType) -> Any:
        """Every field counts unless it is named as idle, so that no part can be forgotten.

        A docstring shifts the positions of the constants. So an instruction counts with its
        constant in place of that position, and the constants count without docstring and None.
        """
        steps = []
        for step in dis.get_instructions(code):
            if step.opname == "IMPORT_NAME" and _lies_with_the_user(step.argval):
                raise ValueError(
                    f"it imports {step.argval} inside a function; import it at the top"
                )
            if step.opcode in dis.hasconst and step.arg is not None:
                steps.append((step.opcode, code.co_consts[step.arg]))
            else:
                steps.append((step.opcode, step.arg))
        constants = list(code.co_consts)
        if constants and isinstance(constants[0], str):
            del constants[0]
        fields = {
            name: getattr(code, name)
            for name in dir(code)
            if name.startswith("co_") and name not in WHERE_WRITTEN
        }
        fields["co_code"] = tuple(steps)
        fields["co_consts"] = tuple(constant for constant in constants if constant is not None)
        fields["co_flags"] &= ~getattr(inspect, "CO_HAS_DOCSTRING", 0)  # From Python 3.14.
        return tuple(item for item in fields.items() if not callable(item[1]))

    def _is_users(self, module: str | None) -> bool:
        if is_users := module in sys.modules and _lies_with_the_user(str(module)):
            self.modules.add(str(module))
        return is_users


def _globals(code: CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"):
            yield step.argval
        elif isinstance(step.argval, CodeType):
            yield from _globals(step.argval)


def _is_importable(value: Any) -> bool:
    found: Any = sys.modules.get(value.__module__)
    for name in value.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is value or value.__module__ == "builtins"


def _installed(module: str) -> str:
    with suppress(FileNotFoundError):
        if module.partition(".")[0] in PACKAGES:
            return module + version(module)
    return module


def _lies_with_the_user(name: str) -> bool:
    package = name.partition(".")[0]
    if package in ("__main__", "", *PACKAGES, "predofl"):
        return package in ("__main__", "") or is_theirs(name)
    if module := sys.modules.get(package):
        places = [getattr(module, "__file__", None), *getattr(module, "__path__", [])]
    else:
        spec = find_spec(package)
        places = [spec and spec.has_location and spec.origin]
    return any(place and not _libraries() & set(Path(place).resolve().parents) for place in places)


@cache
def _libraries() -> set[Path]:
    standard = map(sysconfig.get_path, ("stdlib", "platstdlib", "purelib", "platlib"))
    others = (path for path in sys.path if path.endswith(("site-packages", "dist-packages")))
    return {Path(path).resolve() for path in (*standard, *others, site.getusersitepackages())}
