import os
import shutil
import subprocess
import sys

import pytest

from algorithms.code_version import PROJECT

KERNEL = "from algorithms.kernel_decorators import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"


@pytest.fixture
def python(tmp_path):
    """Run code in a new process, beside a package in which one kernel calls another."""
    package = tmp_path / "algorithms"
    package.mkdir()
    for name in ("__init__.py", "kernel_decorators.py", "kernel_cache.py", "code_version.py"):
        shutil.copy(PROJECT / "algorithms" / name, package)
    (package / "inner.py").write_text(KERNEL.format("", "inner", "1"))
    outer = KERNEL.format("from algorithms.inner import inner", "outer", "inner()")
    (package / "outer.py").write_text(outer)

    def run(code, folder=tmp_path):
        command = [sys.executable, "-Bc", f"from algorithms.outer import outer\n{code}"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output(command, cwd=folder, env=environment, text=True).strip()

    return run


def test_importing_a_kernel_does_not_import_numba(python):
    assert python("import sys; print('numba' in sys.modules)") == "False"


def test_the_cache_never_holds_a_kernel_from_before_an_edit_and_serves_any_copy(python, tmp_path):
    edit = f"open('algorithms/inner.py', 'w').write({KERNEL.format('', 'inner', '2')!r})"
    report = "print(outer(), len(outer.numba_function.stats.cache_hits))"
    assert python(f"import time; time.sleep(0.02); {edit}; {report}") == "1 0"
    assert python(report) == "2 0"
    copy = shutil.copytree(tmp_path / "algorithms", tmp_path / "elsewhere/algorithms")
    (copy / "outer.py").write_text("# A comment.\n" + (copy / "outer.py").read_text())
    assert python(report, copy.parent) == "2 1"
