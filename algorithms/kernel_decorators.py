"""Numba, put off until a kernel is first called, so that planning a sweep never imports it.

Numba fails to type `:=` in a condition or a loop header, so kernels do without it.
"""

import inspect
from collections.abc import Callable
from functools import cache, cached_property, update_wrapper
from types import FunctionType, MethodType
from typing import Any, ParamSpec, TypeVar, cast

from algorithms.code_version import edited, version

P = ParamSpec("P")
R = TypeVar("R")
F = TypeVar("F")

# The two fastmath flags let minima vectorise. They change no value, and allow infinities.
OPTIONS = {"fastmath": {"nnan", "nsz"}, "error_model": "numpy", "forceinline": True}

SPACES = "algorithms.spaces.catalog"
"""It imports every class whose methods a kernel may call without naming the class."""

_METHODS: dict[str, Any] = {}
"""One function of each name. All of that name take the same number of arguments."""


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that allocates nothing, which spares it all reference counting."""
    return cast(Callable[P, R], _Kernel(function, allocates=False))


def non_inlined_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A kernel that is called rather than copied into its callers, so that they compile sooner."""
    return cast(Callable[P, R], _Kernel(function, allocates=False, inline=False))


def allocating_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that makes arrays."""
    return cast(Callable[P, R], _Kernel(function, allocates=True))


def method(function: F) -> F:
    """A kernel in a named tuple's class. A kernel that calls it is compiled for each such class."""
    _METHODS[cast(FunctionType, function).__name__] = function
    return cast(F, _Kernel(function, allocates=False))


def intrinsic(function: Callable[..., Any]) -> Callable[..., Any]:
    """Define an operation for kernels in LLVM's terms."""
    return _Intrinsic(function)


@cache
def never_cache(prefix: str) -> None:
    """Have Numba ignore `cache=True` in files whose names start so, which are not on disk."""
    from numba.core import caching

    def new(cls: type, function: Any, *_: Any) -> Any:
        file = function.__code__.co_filename if isinstance(function, FunctionType) else ""
        return caching.NullCache() if file.startswith(prefix) else object.__new__(cls)

    caching.Cache.__new__ = staticmethod(new)


class _Deferred:
    built: Any

    def __init__(self, function: Any) -> None:
        self._function = function
        update_wrapper(self, function)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.built(*arguments, **keywords)

    def __get__(self, owner: object, _: object = None) -> Any:
        return self if owner is None else MethodType(self.built, owner)

    def callees(self) -> dict[str, "_Deferred"]:
        found = {name: self._function.__globals__.get(name) for name in self.names()}
        return {name: each for name, each in found.items() if isinstance(each, _Deferred)}

    def names(self) -> tuple[str, ...]:
        return self._function.__code__.co_names

    def linked(self) -> FunctionType:
        """The function, with each kernel that it calls replaced by Numba's."""
        for name in _METHODS.keys() & self.names():
            _teach_numba(name)
        callees = {name: each.built for name, each in self.callees().items() if each is not self}
        return FunctionType(self._function.__code__, self._function.__globals__ | callees)

    @cached_property
    def calls_methods(self) -> bool:
        callees = (each for each in self.callees().values() if each is not self)
        return bool(_METHODS.keys() & self.names()) or any(c.calls_methods for c in callees)


class _Kernel(_Deferred):
    def __init__(self, function: Any, allocates: bool, inline: bool = True) -> None:
        super().__init__(function)
        self._options = OPTIONS | {"_nrt": allocates, "forceinline": inline}

    @cached_property
    def built(self) -> Any:
        from algorithms.kernel_cache import cached_njit

        modules = self._function.__module__, *[SPACES] * self.calls_methods
        code = _version_in_memory(*modules)
        return cached_njit(self.linked(), code, **self._options)


class _Intrinsic(_Deferred):
    @cached_property
    def built(self) -> Any:
        from numba import extending

        return extending.intrinsic(self.linked())


@cache
def _version_in_memory(*modules: str) -> str | None:
    """None after an edit, since a module may then have been imported either before it or after."""
    return None if edited(*modules) else version(*modules)


@cache
def _teach_numba(name: str) -> None:
    from numba import extending, types

    def choose(owner: Any, *_: Any) -> Any:
        found = getattr(owner.instance_class, name, None)
        return found.linked() if isinstance(found, _Kernel) else None

    choose.__signature__ = inspect.signature(_METHODS[name])  # type: ignore[attr-defined]
    options = OPTIONS | {"_nrt": False}
    extending.overload_method(types.BaseNamedTuple, name, strict=False, jit_options=options)(choose)
