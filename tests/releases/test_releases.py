"""The two promises: a release's programs keep working, and its stored sweeps open whole.

Each folder has a program with its spec and inputs, and what that release made of them: the
program's output in expected.json, and its sweep in store/. No folder is ever written again.
"""

import json
import shutil
import sys
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from orchestrator import Results
from tests.orchestrator.commands import BIN, Project

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/program.py"))
SECONDS_WITH_COLD_KERNELS = 600
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def differences(found, expected, where=""):
    """A later version may add keys, and may differ in the last digits."""
    if isinstance(expected, dict) and isinstance(found, dict):
        for key, value in expected.items():
            yield from differences(found.get(key, "nothing"), value, f"{where}/{key}")
    elif isinstance(expected, list) and isinstance(found, list) and len(found) == len(expected):
        for at, value in enumerate(expected):
            yield from differences(found[at], value, f"{where}/{at}")
    elif found != (pytest.approx(expected, rel=1e-8) if isinstance(expected, float) else expected):
        yield f"{where}: {found} in place of {expected}"


def test_every_release_has_its_folder():
    assert {release.name for release in RELEASES} == {"dc892a9", "41e5bed"}


@each_release
def test_its_program_gives_the_same_results_and_rows(release, tmp_path):
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    shutil.copytree(release / "store", tmp_path / "out")
    shutil.rmtree(tmp_path / "out/cache/cells")  # So that every decision is made again.
    project = Project(tmp_path)
    project.env["PATH"] = f"{BIN}:{project.env['PATH']}"
    program = project.start("program.py", program=sys.executable)
    printed, errors = program.communicate(timeout=SECONDS_WITH_COLD_KERNELS)
    assert program.returncode == 0, errors
    found = json.loads(printed)
    assert list(differences(found, json.loads((release / "expected.json").read_text()))) == []
    for name in ("runs", "optima", "summary"):
        stored = project.table(name, "store").drop("seconds", strict=False)
        assert_frame_equal(project.table(name).select(stored.columns), stored, rel_tol=1e-8)


@each_release
def test_its_store_opens_whole(release, tmp_path):
    results = Results(shutil.copytree(release / "store", tmp_path / "store"))
    for name in ("runs", "optima", "summary"):
        stored = pl.read_parquet(release / f"store/{name}.parquet")
        assert_frame_equal(getattr(results, name), stored)
    expected = json.loads((release / "expected.json").read_text())
    assert results.figures().keys() >= expected["figures"].keys()
    assert set(results.compare()["dataset"]) == set(results.runs["dataset"])
    assert results.caveats == []
