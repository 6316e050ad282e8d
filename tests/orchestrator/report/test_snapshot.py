"""A `Results` shows one sweep, whatever becomes of its folder."""

import shutil
from contextlib import nullcontext
from pathlib import Path

import pytest

from orchestrator import InputError, Results
from orchestrator.store.folder import Folder

FORMAT_1 = Path(__file__).parents[1] / "store/format-1/out"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FORMAT_1, tmp_path / "out")


def test_a_later_sweep_changes_nothing_that_it_shows_and_it_draws_nothing_there(sweep, folder):
    results = Results(folder)
    assert len(results.summary) == 10
    sweep(into=folder)
    assert len(Results(folder).runs) == 267
    assert results.query("SELECT COUNT(*) FROM runs").item() == len(results.runs) == 20
    assert set(results.compare()["dataset"]) == {"synthetic"}
    for write in (results.write_report, results.write_paper_figures):
        with pytest.raises(InputError, match="has changed since"):
            write()
    assert not (folder / "figures").exists()


def test_a_sweep_that_ends_while_a_folder_without_a_lock_is_read(sweep, folder, monkeypatch):
    read, pending = Folder.read, [lambda: sweep(into=folder)]

    def interrupted(self, name):
        if name == "summary.parquet" and pending:
            pending.pop()()
        return read(self, name)

    monkeypatch.setattr(Folder, "read", interrupted)
    monkeypatch.setattr(Folder, "lock", lambda self: nullcontext())
    results = Results(folder)
    assert (len(results.runs), len(results.summary)) == (267, 89)


def test_a_missing_table_is_missed_only_by_whoever_asks_for_it(folder):
    (folder / "runs.parquet").unlink()
    results = Results(folder)
    shutil.copy(FORMAT_1 / "runs.parquet", folder)
    assert results.query("SELECT COUNT(*) FROM summary").item() == 10
    with pytest.raises(InputError, match=r"runs\.parquet is missing"):
        results.compare()


def test_tables_of_another_sweep_than_the_manifests_are_refused(sweep, folder):
    shutil.copy(sweep().folder.address_of("summary.parquet"), folder)
    with pytest.raises(InputError, match="of different sweeps"):
        Results(folder).compare()
