"""The public streams `taxis`, `chicago`, `earthquakes` and `fires`."""

import csv
import gzip
from datetime import datetime

import numpy as np
import pytest

from orchestrator.data.fetch.catalog import PUBLIC_DATASETS, THIRD_PARTY_COPY
from orchestrator.data.fetch.public import Unavailable
from tests.orchestrator.data.publisher import STREAMS, load


def quake_time(row):
    if "T" in row["Date"]:
        return datetime.fromisoformat(row["Date"].removesuffix("Z"))
    return datetime.strptime(row["Date"], "%m/%d/%Y")


def fire_time(row):
    return datetime.strptime(row["acq_date"] + row["acq_time"], "%Y-%m-%d%H%M")


PLAIN_READING = {
    "taxis": ("origen_viaje_y", "origen_viaje_x", lambda row: row["fecha_inicio"]),
    "chicago": ("latitude", "longitude", lambda row: row["date"]),
    "earthquakes": ("Latitude", "Longitude", quake_time),
    "fires": ("latitude", "longitude", fire_time),
}


@pytest.mark.parametrize("name", PLAIN_READING)
def test_a_downloaded_stream_gives_its_earliest_rows_and_says_whose_copy_it_is(
    server, tmp_path, name
):
    server.replies = [{"body": STREAMS[name][0]}]
    data = load(name, tmp_path, rows=2)
    assert data.coordinates[data.sorted_order].tolist() == [[1, -58.5], [2, -58.5]]
    assert data.rows[data.sorted_order].tolist() == [2, 1]
    assert (data.official, data.caveat) == (False, THIRD_PARTY_COPY)


def test_a_stream_with_another_checksum_is_not_downloaded_and_not_trusted(server, tmp_path):
    changed = STREAMS["fires"][0].replace(b"330.4", b"330.5")
    server.replies = [{"body": changed}]
    with pytest.raises(Unavailable, match="wrong checksum"):
        load("fires", tmp_path)
    (tmp_path / PUBLIC_DATASETS["fires"].file_names[0]).write_bytes(changed)
    assert load("fires", tmp_path, rows=3).caveat == "not verified as the official file"


@pytest.mark.parametrize("name", PLAIN_READING)
def test_the_real_streams_give_their_first_rows_by_time(data_dir, name, capsys):
    latitude, longitude, time_of = PLAIN_READING[name]
    path = data_dir / PUBLIC_DATASETS[name].file_names[0]
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    earliest = sorted(rows, key=time_of)[:9000]

    data = load(name, data_dir, rows=9000, offline=True)
    places = [[float(row[latitude]), float(row[longitude])] for row in earliest]
    assert data.coordinates[data.sorted_order].tolist() == places
    times = np.array([time_of(row) for row in earliest], "M8[us]")
    assert np.array_equal(data.times[data.sorted_order], times)
    assert (len(rows), data.caveat) == (PUBLIC_DATASETS[name].rows, THIRD_PARTY_COPY)
    assert (data.instance.space.name, capsys.readouterr().err) == ("haversine", "")
