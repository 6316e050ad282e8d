import json
import shutil

import pytest
from polars.testing import assert_frame_equal

from algorithms import code_version
from orchestrator import InputError, Results
from orchestrator.cli.prune import prune
from orchestrator.cli.status import status
from orchestrator.plan import planner
from orchestrator.store.cache import SCHEMAS, Cache
from orchestrator.store.folder import Folder
from tests.orchestrator.commands import ROOT
from tests.orchestrator.in_process import prepare, sweep_here, to_do

SMALL = {"seeds": 2, "predictors": "alpha", "datasets": [{"name": "synthetic", "rows": 30}]}
LARGE = SMALL | {
    "seeds": 3,
    "datasets": [{"name": "synthetic", "rows": 30, "facility_cost": [9e5, "half-diameter"]}],
}


def stored(folder):
    (cache := Cache(Folder(folder))).load()
    return {kind: len(cache.rows(kind)) for kind in SCHEMAS}


def test_prune_drops_exactly_what_the_tables_do_not_use(tmp_path, capsys):
    sweep_here(LARGE, tmp_path / "out")
    sweep_here(SMALL | {"datasets": {"name": "synthetic", "rows": 20}}, tmp_path / "out")
    before = sweep_here(SMALL, tmp_path / "out").runs
    size = sum(file.stat().st_size for file in tmp_path.glob("out/cache/*/*"))
    status(str(tmp_path / "out"))
    assert f"cache: {size / 1e3:.1f} kB" in capsys.readouterr().out

    prune(str(tmp_path / "out"))
    assert f"from {size / 1e3:.1f} kB to" in capsys.readouterr().out
    sweep_here(SMALL, tmp_path / "fresh")
    assert stored(tmp_path / "out") == stored(tmp_path / "fresh")
    assert not prepare(SMALL, tmp_path / "out").backlog
    assert to_do(LARGE, tmp_path / "out") == (1, 16)
    assert_frame_equal(sweep_here(SMALL, tmp_path / "out").runs, before)


def test_prune_refuses_where_it_cannot_tell_what_is_in_use(tmp_path):
    with pytest.raises(InputError, match="holds no sweep"):
        prune(str(tmp_path))
    manifest = sweep_here(SMALL, tmp_path).manifest
    (tmp_path / "cache/grid.json").unlink()
    with pytest.raises(InputError, match=r"grid\.json is missing"):
        prune(str(tmp_path))
    (tmp_path / "manifest.json").write_text(json.dumps(manifest | {"running": True}))
    with pytest.raises(InputError, match="still running"):
        prune(str(tmp_path))


def test_a_store_of_format_1_survives_pruning_and_a_sweep_into_it_gives_its_rows_again(tmp_path):
    shutil.copytree(ROOT / "tests/orchestrator/store/format-1", tmp_path, dirs_exist_ok=True)
    old, before = Results(tmp_path / "out").runs, stored(tmp_path / "out")
    prune(str(tmp_path / "out"))
    assert stored(tmp_path / "out") == before
    assert to_do(tmp_path / "spec.toml", tmp_path / "out")[1] == len(
        old
    )  # Its keys are not trusted.
    new = sweep_here(tmp_path / "spec.toml", tmp_path / "out").runs
    assert_frame_equal(new.select(old.columns), old, rel_tol=1e-9)


def test_a_half_diameter_is_kept_only_for_the_code_that_measured_it(tmp_path, monkeypatch):
    asked = []
    monkeypatch.setattr(planner, "version", lambda *modules: asked.extend(modules) or "one")
    measured = prepare(SMALL, tmp_path).plan.grid.half_diameters
    needed = code_version._texts_at_import(tuple(asked))
    assert {
        "orchestrator/plan/half_diameter.py",
        "algorithms/spaces/points/globe_space.py",
    } <= needed.keys()
    assert "algorithms/spaces/points/diameter.py" in needed
    monkeypatch.setattr(planner, "version", lambda *_: "another")
    assert measured.keys().isdisjoint(prepare(SMALL, tmp_path).plan.grid.half_diameters)


def test_results_without_their_cache_are_not_replaced_for_want_of_data(tmp_path, capsys):
    stand_in = {"name": "census", "data": [[0, 1], [2, 5], [9, 9]]}
    before = sweep_here(SMALL | {"datasets": [*SMALL["datasets"], stand_in]}, tmp_path).runs
    shutil.rmtree(tmp_path / "cache")
    spec = SMALL | {"datasets": [*SMALL["datasets"], "census"]}
    poorer = sweep_here(spec, tmp_path, data_dir=tmp_path / "none")
    assert "goes to" in capsys.readouterr().err and set(poorer.runs["dataset"]) == {"synthetic"}
    assert_frame_equal(Results(tmp_path).runs, before)
    assert_frame_equal(Results(tmp_path / "without-census").runs, poorer.runs)
