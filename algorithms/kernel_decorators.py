"""Decorators that mark kernels: the functions that Numba compiles.

Numba is imported only when a kernel is first called, so planning a sweep never imports it.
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
NUMBA_OPTIONS = {"fastmath": {"nnan", "nsz"}, "error_model": "numpy", "forceinline": True}

SPACE_CATALOG = "algorithms.spaces.catalog"
"""This module imports every class whose methods a kernel may call without naming the class."""

_METHODS_BY_NAME: dict[str, Any] = {}
"""One method of each name. All the methods of a name take the same number of arguments."""


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that allocates nothing, which spares it all reference counting."""
    return cast(Callable[P, R], _Kernel(function, allocates=False))


def non_inlined_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Like `kernel`, but it is not copied into its callers, so that they compile sooner."""
    return cast(Callable[P, R], _Kernel(function, allocates=False, inline=False))


def allocating_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that makes arrays."""
    return cast(Callable[P, R], _Kernel(function, allocates=True))


def method(function: F) -> F:
    """Compile a named tuple's method. A kernel that calls it is compiled for each such class."""
    _METHODS_BY_NAME[cast(FunctionType, function).__name__] = function
    return cast(F, _Kernel(function, allocates=False))


def intrinsic(function: Callable[..., Any]) -> Callable[..., Any]:
    """Define an operation for kernels in LLVM's terms."""
    return _Intrinsic(function)


@cache
def never_cache(prefix: str) -> None:
    """Have Numba ignore `cache=True` in the modules whose names have this prefix."""
    from numba.core import caching

    def new_cache(cls: type, function: Any, *_: Any) -> Any:
        if isinstance(function, FunctionType) and str(function.__module__).startswith(prefix):
            return caching.NullCache()
        return object.__new__(cls)

    caching.Cache.__new__ = staticmethod(new_cache)


class _LazyFunction:
    """A stand-in for a function, which hands it to Numba when it is first needed."""

    numba_function: Any

    def __init__(self, function: Any) -> None:
        self._function = function
        update_wrapper(self, function)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.numba_function(*arguments, **keywords)

    def __get__(self, instance: object, _: object = None) -> Any:
        if instance is None:
            return self
        return MethodType(self.numba_function, instance)

    def link(self) -> FunctionType:
        """A copy of the function that Numba can compile: it calls no stand-ins, only Numba's."""
        for name in self._called_methods():
            _register_method(name)
        replacements = {name: callee.numba_function for name, callee in self._callees().items()}
        return FunctionType(self._function.__code__, self._function.__globals__ | replacements)

    @cached_property
    def calls_methods(self) -> bool:
        """Whether the function calls a `method`, directly or through other kernels."""
        if self._called_methods():
            return True
        return any(callee.calls_methods for callee in self._callees().values())

    def _called_methods(self) -> set[str]:
        return _METHODS_BY_NAME.keys() & self._function.__code__.co_names

    def _callees(self) -> dict[str, "_LazyFunction"]:
        """The other kernels and intrinsics that the function names."""
        callees = {}
        for name in self._function.__code__.co_names:
            value = self._function.__globals__.get(name)
            if isinstance(value, _LazyFunction) and value is not self:
                callees[name] = value
        return callees


class _Kernel(_LazyFunction):
    def __init__(self, function: Any, allocates: bool, inline: bool = True) -> None:
        super().__init__(function)
        # `_nrt` is Numba's runtime, which allocates arrays and counts references to them.
        self._options = NUMBA_OPTIONS | {"_nrt": allocates, "forceinline": inline}

    @cached_property
    def numba_function(self) -> Any:
        from algorithms.kernel_cache import cached_njit

        modules = [self._function.__module__]
        if self.calls_methods:
            modules.append(SPACE_CATALOG)
        code_version = _version_in_memory(*modules)
        return cached_njit(self.link(), code_version, **self._options)


class _Intrinsic(_LazyFunction):
    @cached_property
    def numba_function(self) -> Any:
        from numba import extending

        return extending.intrinsic(self.link())


@cache
def _version_in_memory(*modules: str) -> str | None:
    """The version of the modules, or None after an edit, which may precede or follow an import."""
    return None if edited(*modules) else version(*modules)


@cache
def _register_method(name: str) -> None:
    """Have Numba compile `x.name(...)`, for a named tuple x, to the kernel in the class of x."""
    from numba import extending, types

    def find_implementation(tuple_type: Any, *_: Any) -> Any:
        attribute = getattr(tuple_type.instance_class, name, None)
        return attribute.link() if isinstance(attribute, _Kernel) else None

    signature = inspect.signature(_METHODS_BY_NAME[name])
    find_implementation.__signature__ = signature  # type: ignore[attr-defined]
    register = extending.overload_method(
        types.BaseNamedTuple, name, strict=False, jit_options=NUMBA_OPTIONS | {"_nrt": False}
    )
    register(find_implementation)
