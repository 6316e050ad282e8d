"""Public data sets from files that are already there."""

import gzip
import subprocess
import sys
import zipfile

import numpy as np
import pytest

from orchestrator.data.fetch.public import PUBLIC_DATASETS, Unavailable, load_public
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError
from tests.orchestrator.data.publisher import (
    CENSUS,
    COVTYPE,
    COVTYPE_GZ,
    FEATURES,
    census,
    load,
)


@pytest.mark.parametrize(
    ("file", "member", "content", "official"),
    [
        ("covtype.data", None, COVTYPE, False),
        ("covtype.data.gz", None, COVTYPE_GZ, True),
        ("covtype.data.gz", None, gzip.compress(COVTYPE + COVTYPE), False),
        ("covertype.zip", "covtype.data.gz", COVTYPE_GZ, True),
        ("USCensus1990.data.txt", None, CENSUS.replace(b"\n", b"\r\n"), False),
        ("USCensus1990.data.txt.gz", None, gzip.compress(CENSUS), False),
        ("us+census+data+1990.zip", "USCensus1990.data.txt", CENSUS, False),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_a_supplied_file_is_used_as_it_is(
    server, tmp_path, capsys, file, member, content, official
):
    if member:
        with zipfile.ZipFile(tmp_path / file, "w") as archive:
            archive.writestr("USCensus1990raw.data.txt", "1,2")
            archive.writestr(member, content)
    else:
        (tmp_path / file).write_bytes(content)
    name, width = ("covertype", 54) if file.startswith("cov") else ("census", 68)
    points = load(name, tmp_path)
    assert np.array_equal(points.coordinates, FEATURES[:40, :width])
    assert (points.official, points.caveat is None) == (official, official)
    assert [path.name for path in tmp_path.iterdir()] == [file]
    assert (server.paths, capsys.readouterr().err) == ([], "")


def test_a_short_supplied_file_is_never_replaced(server, tmp_path, capsys):
    (tmp_path / "USCensus1990.data.txt").write_bytes(census(step=3))
    points = load("census", tmp_path, rows=None)
    assert (len(points.coordinates), server.paths) == (2000, [])
    assert points.caveat == "a sample, not the first rows of the official file"
    assert "only 2,000 of 20,000 rows" in capsys.readouterr().err


def test_settings_apply_to_a_public_set(tmp_path):
    (tmp_path / "covtype.data").write_bytes(COVTYPE)
    settings = {"columns": ["slope", 0], "sort_by": "Cover_Type", "standardize": True}
    points = load("covertype", tmp_path, offline=True, **settings)
    assert points.columns == ("Slope", "Elevation")
    np.testing.assert_allclose(points.coordinates.std(axis=0), 1)
    assert np.array_equal(points.sorted_order, np.argsort(FEATURES[:40, 54], kind="stable"))


def test_a_file_of_another_shape_is_refused(tmp_path):
    (tmp_path / "covtype.data").write_text("1,2\n3,4\n")
    with pytest.raises(InputError, match="has 2 columns where Covertype has 55"):
        load("covertype", tmp_path, offline=True)


def test_offline_says_how_to_supply_the_file(server, tmp_path):
    with pytest.raises(Unavailable) as error:
        load("census", tmp_path / "data", offline=True)
    dataset = PUBLIC_DATASETS["census"]
    for part in (str(tmp_path / "data"), dataset.addresses[0], *dataset.file_names):
        assert part in str(error.value)
    assert (server.paths, list(tmp_path.iterdir())) == ([], [])


def test_loading_imports_nothing_heavy(tmp_path, pytestconfig):
    (tmp_path / "covtype.data").write_bytes(COVTYPE)
    code = (
        "import sys, pathlib; from orchestrator.data import settings;"
        "from orchestrator.data.fetch import public;"
        "few = settings.DataSettings(rows=9);"
        "public.load_public('covertype', few, pathlib.Path(sys.argv[1]), True);"
        "print(*sys.modules)"
    )
    out = subprocess.check_output([sys.executable, "-c", code, tmp_path], cwd=pytestconfig.rootpath)
    assert not {b"requests", b"ray", b"numba", b"pandas"} & set(out.split())


@pytest.mark.parametrize(
    ("name", "width", "start"), [("covertype", 54, [2596, 51, 3]), ("census", 68, [5, 0, 1])]
)
def test_the_real_files(data_dir, name, width, start):
    points = load_public(name, DataSettings(), data_dir, offline=True)
    assert points.coordinates.shape == (20_000, width)
    assert points.coordinates[0, :3].tolist() == start


def test_the_real_adult_power_grid_and_uber_run_with_their_defaults(data_dir):
    adult, grid, uber = (
        load(name, data_dir, None, True) for name in ("adult", "power-grid", "uber")
    )
    assert (adult.coordinates.shape, adult.columns[0], adult.official) == ((20_000, 6), "age", True)
    np.testing.assert_allclose(adult.coordinates.std(axis=0), 1)
    assert (len(grid.rows), len(grid.instance.space.heads)) == (4941, 2 * 6594)
    days, counts = np.unique(uber.times.astype("M8[D]").astype(str), return_counts=True)
    assert days.tolist() == ["2014-04-01", "2014-04-02", "2014-04-03"]
    with zipfile.ZipFile(data_dir / "uber-raw-data-apr14.zip") as archive:
        text = archive.read(archive.namelist()[0])
    assert counts.tolist() == [text.count(b'"4/%d/2014' % day) for day in (1, 2, 3)]
    assert (uber.instance.space.name, uber.official) == ("haversine", True)
