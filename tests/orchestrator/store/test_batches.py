"""The table `batches`: its rows, and that it stays whole and stays on disk."""

import json
import shutil
from dataclasses import make_dataclass

import duckdb
import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import predofl
from orchestrator import InputError, Results, WorkError
from orchestrator.cli.prune import prune
from orchestrator.content_keys import key_of
from orchestrator.store import batches_file, batches_table, cache
from orchestrator.store.columns import MEASURES
from orchestrator.store.folder import Folder, key_of_blocks
from tests.orchestrator.commands import ROOT
from tests.orchestrator.in_process import prepare, sweep_here

POINTS = np.random.default_rng(0).random((45, 2))
DATASET = {"name": "p", "data": POINTS, "facility_cost": 0.4, "batch_size": 10, "history": 1}
SPEC = {
    "seeds": 3,
    "protocols": ["batch", "stream"],
    "algorithms": ["meyerson", "fotakis", "predofl"],
    "predictors": [{"name": "previous", "batches": 1}],
    "datasets": [DATASET | {"order": ["given", "shuffled"]}],
}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    sweep_here(SPEC, folder)
    return folder


@pytest.fixture
def folder(whole, tmp_path):
    return shutil.copytree(whole, tmp_path / "out")


@pytest.fixture(params=["small", "large"])
def size(request, monkeypatch):
    if request.param == "large":
        monkeypatch.setattr(batches_file, "MAX_HELD_BYTES", 0)
    return request.param


def scatter_cells(folder):
    """Store the cells in a random order, three to a part and some of them twice."""
    cells = pl.read_parquet(folder / "cache/cells/*").sample(fraction=1, shuffle=True, seed=0)
    shutil.rmtree(folder / "cache/cells")
    writer = cache.Cache(Folder(folder))
    for rows in pl.concat([cells, cells[1:5]]).iter_slices(3):
        writer.add("cells", rows.to_arrow())
        writer.flush()


def test_costs_and_bounds_add_up_to_each_cell_of_runs(whole):
    results = Results(whole)
    labels = results.runs.drop(MEASURES).columns
    assert results.batches.columns == [*labels, "batch", "cost", "lower_bound", "ratio"]
    cells = results.batches.group_by(labels, maintain_order=True)
    totals = cells.agg(pl.sum("cost", "lower_bound"))
    assert_frame_equal(totals, results.runs.select(totals.columns), rel_tol=1e-12)
    numbers = cells.agg("batch").select("protocol", "batch").unique().sort("protocol")
    assert numbers.rows() == [("batch", [1, 2, 3, 4]), ("stream", [1])]
    assert_frame_equal(duckdb.read_parquet(str(whole / "batches.parquet")).pl(), results.batches)


def test_each_row_has_the_cost_of_a_live_run_on_its_batch_and_the_bound_of_its_optimum(whole):
    results = Results(whole)
    rows = results.batches.filter(algorithm="fotakis", protocol="batch", order="given", seed=2)
    assert len(rows) == 4
    for row in rows.iter_rows(named=True):
        online = predofl.Online("fotakis", facility_cost=0.4)
        for point in POINTS[10 * row["batch"] :][:10]:
            online.serve(point)
        bound = results.optima.filter(order="given", batch=row["batch"])["lower_bound"].item()
        expected = (online.cost, bound, online.cost / bound)
        assert (row["cost"], row["lower_bound"], row["ratio"]) == pytest.approx(expected)


def test_a_batch_that_is_served_for_free_has_a_ratio_of_1_or_infinity(tmp_path):
    class Spendthrift:
        name = "spendthrift"
        uses_predictions = False

        def serve(self, request, facilities):
            facilities.open(np.array([9.0, 0.0]))

    dataset = {
        "name": "p",
        "data": [[0, 0], [0, 0], [1, 0], [2, 0], [3, 0], [8, 0]],
        "sites": [[0, 0], [9, 0]],
        "site_cost": [0, 5],
        "batch_size": 2,
    }
    spec = {"seeds": 1, "plugins": [Spendthrift], "algorithms": ["meyerson", "spendthrift"]}
    results = sweep_here(spec | {"datasets": [dataset]}, tmp_path)
    free = results.batches.filter(batch=0).select("cost", "lower_bound", "ratio")
    assert free.rows() == [(0, 0, 1), (23, 0, np.inf)]
    row = results.compare("spendthrift").filter(algorithm="meyerson").row(0, named=True)
    assert row["batches_compared"] == 3
    assert -np.inf < row["batch_difference_low"] < row["difference"] < row["batch_difference_high"]
    figure = results.figures()["batches"].to_dict()
    [points] = figure["datasets"].values()
    assert {point["x"] for point in points} == {1, 2}
    assert "lower bound is 0" in " ".join(figure["usermeta"]["notes"])


@pytest.mark.parametrize("name", ["batch", "Batch"])
def test_a_parameter_called_batch_gets_a_prefix_in_this_table_alone(tmp_path, name):
    def serve(self, request, facilities):
        facilities.open(request.demand)

    namespace = {"name": "eager", "uses_predictions": False, "serve": serve}
    plugin = make_dataclass("Eager", [(name, int, 7)], namespace=namespace)
    plugin.__module__ = __name__
    spec = {"seeds": 1, "plugins": [plugin], "algorithms": ["meyerson", "eager"]}
    results = sweep_here(spec | {"datasets": [DATASET]}, tmp_path)
    rows = results.batches.filter(algorithm="eager").select(f"parameter {name}", "batch")
    assert rows.rows() == [(7, 1), (7, 2), (7, 3), (7, 4)]
    assert results.runs.filter(algorithm="eager")[name].item() == 7
    compared = results.compare().filter(algorithm="eager")
    assert compared.select(name, "batches_compared").row(0) == (7, 4)
    assert "batches" in results.figures()


def test_the_rows_depend_on_neither_parts_nor_pieces_nor_merging_nor_pruning(folder, monkeypatch):
    expected = Results(folder).batches
    scatter_cells(folder)
    monkeypatch.setattr(batches_table, "ROWS_PER_PIECE", 7)
    assert_frame_equal(sweep_here(SPEC, folder).batches, expected, check_exact=True)

    monkeypatch.setattr(cache, "MAX_SMALL_PARTS", 4)
    monkeypatch.setattr(cache, "MERGED_PART_BYTES", 2_000)
    parts_before = len(list(folder.glob("cache/cells/*")))
    sweep_here(SPEC | {"algorithms": ["paced"]}, folder)
    assert 1 < len(list(folder.glob("cache/cells/*"))) < parts_before
    fewer = SPEC | {"seeds": 2}
    sweep_here(fewer, folder)
    prune(str(folder))
    assert len(pl.read_parquet(folder / "cache/cells/*")) == 24
    assert not prepare(fewer, folder).backlog
    assert_frame_equal(sweep_here(fewer, folder).batches, expected.filter(pl.col("seed") < 2))


def test_the_cache_in_memory_has_no_batch_costs(folder):
    loaded = prepare(SPEC, folder).cache
    loaded.add("cells", pl.read_parquet(folder / "cache/cells/*").with_columns(seed=9).to_arrow())
    loaded.flush()
    assert 9 in loaded.rows("cells")["seed"] and "batch_costs" not in loaded.rows("cells")


def test_parts_that_another_driver_merges_away_are_found_again(folder, monkeypatch):
    expected = Results(folder).batches
    pipeline = prepare(SPEC, folder)
    load, pending = pipeline.cache.load, [lambda: scatter_cells(folder)]

    def load_and_lose():
        load()
        if pending:
            pending.pop()()

    monkeypatch.setattr(pipeline.cache, "load", load_and_lose)
    (folder / "batches.parquet").unlink()
    pipeline.write_tables(running=False)
    assert_frame_equal(Results(folder).batches, expected)


def test_a_running_sweep_shows_the_batches_that_its_cache_had_when_it_was_opened(folder):
    expected = Results(folder).batches
    cells = pl.read_parquet(folder / "cache/cells/*")
    shutil.rmtree(folder / "cache/cells")
    pipeline = prepare(SPEC, folder)
    pipeline.write_tables(running=True)
    assert_frame_equal(Results(folder).batches, expected.clear())
    pipeline.cache.add("cells", cells.filter(seed=1).to_arrow())
    pipeline.cache.flush()
    results = Results(folder)
    shutil.rmtree(folder / "cache")
    assert results.partial
    assert_frame_equal(results.batches, expected.filter(seed=1))
    assert set(results.compare()["batches_compared"]) == {1, 4}


@pytest.mark.parametrize("fault", ["damaged", "missing"])
def test_a_lost_file_is_named_and_written_again_and_a_whole_one_is_not(folder, size, fault, capsys):
    path = folder / "batches.parquet"
    written = path.stat().st_mtime_ns
    expected = prepare(SPEC, folder).run(figures=False).batches
    assert path.stat().st_mtime_ns == written

    if fault == "missing":
        path.unlink()
    else:
        expected.with_columns(cost=0.0).write_parquet(path)
    with pytest.raises(InputError, match=rf"batches\.parquet is {fault}"):
        Results(folder).query("SELECT * FROM batches")
    assert Results(folder).compare()["batches_won"].is_null().all()
    assert f"is {fault}" in capsys.readouterr().err
    assert_frame_equal(prepare(SPEC, folder).run(figures=False).batches, expected)


def test_a_later_sweep_never_shows_through(folder, size):
    expected, results = Results(folder).batches, Results(folder)
    sweep_here(SPEC | {"seeds": 1}, folder)
    if size == "small":
        assert_frame_equal(results.batches, expected)
    else:
        with pytest.raises(InputError, match="another sweep has replaced"):
            results.query("SELECT * FROM batches")
        assert results.compare()["batches_won"].is_null().all()


def test_a_query_tells_the_table_from_the_parameter_of_the_same_name(folder, size):
    joined = "SELECT COUNT(*) FROM batches WHERE seed IN (SELECT MAX(seed) FROM runs)"
    assert Results(folder).query(joined).item() == 3 * 2 * 5
    with pytest.raises(InputError, match="did you mean batch"):
        Results(folder).query("SELECT btch FROM batches")
    (folder / "batches.parquet").unlink()
    assert Results(folder).query("SELECT MAX(batches) FROM runs").item() == 1


@pytest.mark.parametrize("running", [False, True])
def test_a_sweep_of_an_earlier_release_has_none_and_says_so(whole, tmp_path, running):
    old = shutil.copytree(ROOT / "tests/releases/41e5bed/store", tmp_path / "old")
    shutil.copy(whole / "batches.parquet", old)
    manifest = json.loads((old / "manifest.json").read_text())
    (old / "manifest.json").write_text(json.dumps(manifest | {"running": running}))
    results = Results(old)
    with pytest.raises(InputError, match="no table batches, since an earlier release"):
        results.query("SELECT * FROM batches")
    compared = results.compare()
    assert len(compared) and compared["batches_won"].is_null().all()


def test_no_room_for_temporary_files_changes_nothing_in_the_folder(folder, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(folder / "nowhere"))
    before = Results(folder).manifest
    with pytest.raises(WorkError, match="set TMPDIR"):
        sweep_here(SPEC | {"seeds": 1}, folder)
    assert Results(folder).manifest == before


def test_a_file_has_the_same_key_in_blocks_as_whole():
    assert key_of_blocks([b"ab", b"c"]) == key_of(b"abc")
