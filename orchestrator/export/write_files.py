"""Write the files of a trace or a solution into a folder, without replacing a user's own."""

from pathlib import Path

import numpy as np

from orchestrator.errors import InputError
from orchestrator.export import geojson
from orchestrator.export.csv_text import csv_table
from orchestrator.export.decision_tables import DecisionTables
from orchestrator.store.folder import Folder

MARKS = {
    "requests.csv": "batch,time,row,facility,",
    "facilities.csv": "batch,facility,time,cost,",
    "facilities.geojson": geojson.START,
    "assignments.geojson": geojson.START,
    "replay.html": '<meta name="generator" content="predofl">',
}
"""The files that may be written, each with the text near its start that shows it to be ours."""

MARK_WITHIN_BYTES = 1_000


def table_files(tables: DecisionTables) -> dict[str, str]:
    """Return the text of the CSV files, and on the globe of the GeoJSON files, by name."""
    files = {
        "requests.csv": csv_table(tables.requests) + "\n",
        "facilities.csv": csv_table(tables.facilities) + "\n",
    }
    if tables.request_places is not None and tables.facility_places is not None:
        first_of_batch = np.searchsorted(tables.facilities["batch"], tables.requests["batch"])
        serving = first_of_batch + tables.requests["facility"].to_numpy()
        files["facilities.geojson"] = geojson.facility_points(
            tables.facilities, tables.facility_places
        )
        files["assignments.geojson"] = geojson.assignment_lines(
            tables.requests, tables.request_places, tables.facility_places[serving]
        )
    return files


def check_folder(address: str | Path) -> Folder:
    """Refuse a folder in which a file that is not ours has one of our names."""
    folder = Folder(address)
    if Path(address).expanduser().is_file():
        raise InputError(f"{address} is a file; name a folder to write to")
    for name in MARKS.keys() & folder.names():
        start = (folder.read(name) or b"")[:MARK_WITHIN_BYTES]
        if MARKS[name].encode() not in start:
            raise InputError(
                f"{folder.address_of(name)} was not written by predofl, and would be replaced; "
                "choose another folder"
            )
    return folder


def write_files(address: str | Path, files: dict[str, str]) -> list[str]:
    """Write the files, delete any others that an earlier call left, and return the names."""
    folder = check_folder(address)
    for name, text in files.items():
        folder.write(name, text.encode())
    for name in MARKS.keys() - files.keys():
        folder.delete(name)
    return list(files)
