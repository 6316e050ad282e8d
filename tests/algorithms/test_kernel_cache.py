import os
import resource

import numba
import pytest
from filelock import FileLock

from algorithms import kernel_cache
from algorithms.kernel_cache import cached_njit


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    kernel_cache._cache_lock.cache_clear()
    yield tmp_path / "predofl"
    kernel_cache._cache_lock.cache_clear()


def run(version, value=1, file="/one/sample.py", line=1):
    """What a kernel that returns `value` does return, and whether it came from the cache."""
    scope = {"__name__": "sample"}
    exec(compile("\n" * line + f"def sample(): return {value}", file, "exec"), scope)
    kernel = cached_njit(scope["sample"], version)
    return kernel(), bool(kernel.stats.cache_hits)


def test_a_kernel_is_kept_by_its_version_alone():
    assert run("a") == (1, False)
    assert run("a", file="/other/sample.py", line=9) == (1, True)
    assert run("b", value=2) == (2, False)
    assert [run(None, value=3), run(None, value=4)] == [(3, False), (4, False)]


def test_numba_cache_dir_comes_before_xdg_cache_home(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "chosen"))
    run("a")
    assert list(tmp_path.glob("chosen/predofl/a-*/*.nbc")) and not folder.exists()


def test_a_disk_that_takes_no_more_costs_only_the_compilation():
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2_000, limits[1]))  # The index fits, and no code.
    try:
        first = run("a")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [first, run("a"), run("a")] == [(1, False), (1, False), (1, True)]


@pytest.mark.parametrize("kind", ["nbi", "nbc"])
def test_a_damaged_file_is_replaced(folder, kind):
    run("a")
    os.truncate(next(folder.glob(f"*/*.{kind}")), 30)
    assert [run("a"), run("a")] == [(1, False), (1, True)]


def test_only_our_own_compilations_wait_for_another_process(folder, monkeypatch):
    monkeypatch.setattr(kernel_cache, "LOCK_TIMEOUT_SECONDS", 0.05)
    run("a")
    with FileLock(folder / "lock"):
        assert run("a") == (1, True)
        assert numba.njit(lambda: 7)() == 7
        assert run("b") == (1, False)
    assert not list(folder.glob("b-*/*"))
