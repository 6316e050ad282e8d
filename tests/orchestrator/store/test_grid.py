"""`cache/grid.json` keeps the names that releases gave it, whatever `Grid` calls its fields."""

import json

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
    """Fields that a release did not have may be added."""
    raw = (ROOT / "tests/releases" / release / "store/cache/grid.json").read_bytes()
    rewritten = Grid.from_json(raw).to_json()
    lost = set(leaves(json.loads(raw))) - set(leaves(json.loads(rewritten)))
    assert lost == set()
