"""What a changed spec, data file or plugin computes again, and what it does not."""

import shutil

import polars as pl
import pyarrow as pa
from polars.testing import assert_frame_equal

from orchestrator.store import cache
from orchestrator.store.folder import Folder
from orchestrator.work.optimum_job import SCHEMA
from tests.orchestrator.commands import ROOT, STEADY
from tests.orchestrator.conftest import SPEC


def test_a_second_run_computes_nothing_and_like_the_other_quick_commands_needs_no_ray_or_numba(
    swept,
):
    swept.run("figures", "out")
    swept.customise_python("import sys; sys.modules['ray'] = sys.modules['numba'] = None")
    files = sorted(path for path in (swept.folder / "out").rglob("*") if path.is_file())
    written = [path.stat().st_mtime_ns for path in files]
    assert "cells: 138 cached, 0 to do" in swept.run("sweep", "spec.toml", "--out", "out").stderr
    assert [path.stat().st_mtime_ns for path in files] == written
    assert swept.to_do(out="new") == (4, 138) and not (swept.folder / "new").exists()
    assert "sweep" in swept.run("--help").stdout
    assert "138" in swept.run("query", "out", "SELECT COUNT(*) FROM runs").stdout


def test_a_larger_spec_computes_only_its_new_cells(swept):
    before = swept.table()
    swept.write("spec.toml", SPEC.replace("[0.0, 1.0]", "[0.0, 0.7, 1.0]"))
    assert swept.to_do() == (0, 3 * 3 * 2)
    swept.write(
        "spec.toml", SPEC + '[[datasets]]\nname = "lower-bound"\nn = 4000\npredictors = ["own"]'
    )
    assert swept.to_do() == (0, 4 * 3 * 2)
    swept.write("spec.toml", SPEC.replace("seeds = 3", "seeds = 4"))
    assert swept.to_do() == (0, 46)
    swept.sweep()
    assert_frame_equal(swept.table().filter(pl.col("seed") < 3), before, check_exact=True)


def test_a_smaller_spec_gives_smaller_tables_and_throws_nothing_away(swept):
    before = swept.table()
    swept.write("spec.toml", SPEC.replace("seeds = 3", "seeds = [0]"))
    swept.sweep()
    assert_frame_equal(swept.table(), before.filter(seed=0))
    swept.write("spec.toml", SPEC)
    assert "Starting Ray" not in swept.sweep().stderr
    assert_frame_equal(swept.table(), before)


def test_edits_to_data_plugins_and_siblings_recompute_their_own_cells_alone(project):
    points = "x,y\n" + "".join(f"{i * 7 % 13},{i * i % 11}\n" for i in range(40))
    project.write("points.csv", points)
    project.write("sibling.py", "")
    plugin = STEADY.format(first="import sibling")
    project.write("steady.py", plugin)
    spec = """
        seeds = 2
        plugins = ["steady.py"]
        algorithms = ["meyerson", "steady", {name = "min", sides = ["steady", "meyerson"]}]
        datasets = [{name = "mine", path = "points.csv"}, {name = "synthetic", rows = 20}]
    """
    project.write("spec.toml", spec)
    project.sweep()
    before = project.table()

    project.write("elsewhere/same.csv", points.replace(",", ";"))
    project.write("moved.toml", spec.replace("points.csv", "elsewhere/same.csv"))
    assert project.to_do(spec="moved.toml") == (0, 0)
    for name, edited, restored in [
        ("sibling.py", "x = 1", ""),
        ("steady.py", plugin + "x = 1", plugin),
    ]:
        project.write(name, edited)
        assert project.to_do() == (0, 8)
        project.write(name, restored)

    project.write("points.csv", points + "100,100\n")
    assert project.to_do() == (1, 6)
    project.sweep()
    after = project.table()
    assert after.filter(dataset="mine")["n"].to_list() == [41] * 6
    assert_frame_equal(after.filter(dataset="synthetic"), before.filter(dataset="synthetic"))


def test_an_edit_to_a_built_in_algorithm_recomputes_its_cells_and_those_of_min(swept):
    for package in ("algorithms", "orchestrator"):
        shutil.copytree(ROOT / package, swept.folder / "copy" / package)
    swept.env["PYTHONPATH"] = str(swept.folder / "copy")
    for edited in (
        "algorithms/online/rules/paired.py",
        "orchestrator/report/chart_parts/style.py",
        "orchestrator/api/sweep_pipeline.py",
    ):
        with (swept.folder / "copy" / edited).open("a") as file:
            file.write("EDITED = True\n")
    assert swept.to_do() == (
        0,
        len(swept.table().filter(pl.col("algorithm").is_in(["paired", "min"]))),
    )


def test_many_small_parts_are_merged_without_loss(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "MAX_SMALL_PARTS", 4)
    writer, reader = cache.Cache(Folder(tmp_path)), cache.Cache(Folder(tmp_path))
    for key in range(20):
        writer.add("optima", pa.Table.from_pylist([{"key": str(key)}], SCHEMA))
        writer.flush()
        reader.load()
        assert len(reader.optima()) == key + 1
    assert len(list(tmp_path.glob("cache/optima/*"))) <= 4
