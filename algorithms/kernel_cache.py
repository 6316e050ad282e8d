"""Keep compiled kernels on disk by the version of their code, for all of a user's processes.

Numba's own cache goes by the source's folder, which Ray makes anew for every cluster, and it
overlooks changes in the kernels that a function calls.
"""

import hashlib
import os
import tempfile
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import platformdirs
from filelock import FileLock
from numba.core import caching
from numba.core.compiler_lock import global_compiler_lock

LOCK_TIMEOUT_SECONDS = 300
"""How long to wait while another process compiles. A suspended process holds the lock for ever."""


def cached_njit(function: FunctionType, version: str | None, **options: Any) -> Any:
    """Like `numba.njit`, with the compiled code cached under `version`.

    The version must cover the options and all the code that runs. With None, nothing is cached.
    """
    dispatcher = numba.njit(function, **options)
    if version is None or numba.config.DISABLE_JIT:
        return dispatcher
    lock = _cache_lock()
    if lock is None:
        return dispatcher

    folder = Path(lock.lock_file).parent / f"{version}-{numba.__version__}"
    locking_cache = _LockingCache(_CacheLocator(folder, function), lock)
    compile_or_load = dispatcher.compile

    def compile_and_unlock(signature: Any) -> Any:
        with global_compiler_lock, locking_cache.held_locks:
            return compile_or_load(signature)

    dispatcher._cache = locking_cache
    dispatcher.compile = compile_and_unlock
    return dispatcher


@dataclass(frozen=True)
class _CacheLocator:
    """It tells Numba where a function's files are. The methods are those of Numba's locators."""

    folder: Path
    function: FunctionType

    def from_function(self, *_: object) -> "_CacheLocator":
        return self

    def get_cache_path(self) -> str:
        return str(self.folder)

    def ensure_cache_path(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> None:
        """No stamp is needed, since the folder's name holds the version."""

    def get_disambiguator(self) -> str:
        return hashlib.sha256(self.function.__module__.encode()).hexdigest()[:8]

    @property
    def _py_file(self) -> str:
        return self.function.__code__.co_filename


class _LockingCache(caching.FunctionCache):  # type: ignore[misc]
    """A cache that any process may read, and that one process at a time compiles for and writes.

    Two writers would corrupt the index. So a miss takes the lock and leaves it in `held_locks`,
    which `cached_njit` releases once Numba has compiled and saved the kernel.
    """

    def __init__(self, locator: _CacheLocator, lock: Any) -> None:
        class Implementation(caching.CompileResultCacheImpl):  # type: ignore[misc]
            _locator_classes = [locator]

        self._impl_class = Implementation
        self._lock = lock
        self.held_locks = ExitStack()

        # Numba would prefer the locators that the user has configured to this one.
        configured_locators = numba.config.CACHE_LOCATOR_CLASSES
        numba.config.CACHE_LOCATOR_CLASSES = ""
        try:
            super().__init__(locator.function)
        finally:
            numba.config.CACHE_LOCATOR_CLASSES = configured_locators

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            if compiled := super().load_overload(signature, context):
                return compiled
        with suppress(OSError):
            self.held_locks.enter_context(self._lock)
            try:
                # The process that had the lock may have compiled this very kernel.
                return super().load_overload(signature, context)
            except Exception:  # A damaged file can raise anything.
                self.flush()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if self._lock.is_locked:
            with suppress(OSError):  # On a full disk the kernel still runs.
                super().save_overload(signature, compiled)


@cache
def _cache_lock() -> Any:
    """The lock in the first cache folder that can hold one, or None.

    The package's own folder is not tried, since it may be read-only.
    """
    for get_folder in (_user_cache_folder, _temporary_folder):
        with suppress(OSError, NotImplementedError, RuntimeError):
            lock = FileLock(get_folder() / "lock", LOCK_TIMEOUT_SECONDS, thread_local=False)
            # Try the lock once. A timeout means that another process has it, so it works.
            with suppress(TimeoutError), lock.acquire(timeout=0):
                pass
            return lock
    return None


def _user_cache_folder() -> Path:
    chosen = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    return Path(chosen or platformdirs.user_cache_dir(), "predofl").absolute()


def _temporary_folder() -> Path:
    folder = Path(tempfile.gettempdir(), f"predofl-kernels-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    if folder.lstat().st_uid != os.getuid():
        raise PermissionError(f"{folder} is another user's")
    return folder
