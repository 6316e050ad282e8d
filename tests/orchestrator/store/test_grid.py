"""`cache/grid.json` keeps the names that releases gave it, whatever `Grid` calls its fields."""

import json
from collections import Counter

import polars as pl
import pytest

from orchestrator.store.grid import Grid
from tests.orchestrator.commands import ROOT

RELEASES = sorted(spec.parent.name for spec in ROOT.glob("tests/releases/*/spec.toml"))


def leaves(value, path=()):
    """Yield each plain value and each empty container of a JSON document, with its path."""
    if isinstance(value, dict) and value:
        for key, item in value.items():
            yield from leaves(item, (*path, key))
    elif isinstance(value, list) and value:
        yield (*path, "length"), len(value)
        for index, item in enumerate(value):
            yield from leaves(item, (*path, index))
    else:
        yield path, json.dumps(value)


def test_there_are_releases_to_check():
    assert "41e5bed" in RELEASES


@pytest.mark.parametrize("release", RELEASES)
def test_the_grid_of_a_release_keeps_every_key_and_value_when_read_and_written(release):
    """Fields may be added. The lists on advice become limits, which the next test holds."""
    raw = (ROOT / "tests/releases" / release / "store/cache/grid.json").read_bytes()
    rewritten = Grid.from_json(raw).to_json()
    lost = set(leaves(json.loads(raw))) - set(leaves(json.loads(rewritten)))
    assert {path[0] for path, _ in lost} <= {"need_advice", "give_advice"}


@pytest.mark.parametrize("release", RELEASES)
def test_the_grid_of_a_release_pairs_what_its_runs_pair(release):
    store = ROOT / "tests/releases" / release / "store"
    grid = Grid.from_json(Grid.from_json((store / "cache/grid.json").read_bytes()).to_json())
    cells = grid.cells({}).select("_scenario", "_predictor", "seed", "_algorithm")
    labels = [grid.labels(*cell) for cell in cells.rows()]
    runs = pl.read_parquet(store / "runs.parquet")
    columns = ["dataset", "algorithm", "sides", "predictor", "seed"]
    planned = Counter(tuple(cell.get(column) for column in columns) for cell in labels)
    assert planned == Counter(runs.select(columns).rows())
    assert grid.cell_count == len(runs)
