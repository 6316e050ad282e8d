"""OR-Library's warehouse location files, read as uncapacitated.

The first line is `sites clients`. A line `capacity opening_cost` follows for each site. Then come,
for each client, its demand and what it costs to serve all of that from each site.
"""

import re

import numpy as np

from algorithms.arrays import Ints
from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.text.number_stream import COUNT, NumberStream
from orchestrator.errors import InputError

COUNTS_LINE = re.compile(rf"{COUNT}\s+{COUNT}")
SITE_LINE = re.compile(r"(?i)(capacity|[0-9.]+)\s+[-+]?[0-9.]+(e[-+]?[0-9]+)?")
MAX_SITES_READ_AHEAD = 10_000


def recognizes(file: InputFile) -> bool:
    """Whether two columns of numbers give way to other lines just where the first line says."""
    settings = file.settings
    if file.must_be_table or settings.kind == "graph" or len(file.head) < 3:
        return False
    counts = COUNTS_LINE.fullmatch(file.head[0])
    if not counts or not SITE_LINE.fullmatch(file.head[1]):
        return False
    sites, clients = map(int, counts.groups())
    if sites == 0 or clients == 0:
        return False
    if settings.kind == "costs" and settings.site_cost is None and sites > 100:
        return True

    lines = file.read_ahead_nonblank(4 * min(sites, MAX_SITES_READ_AHEAD) + 8)
    site_lines = lines[1 : 1 + sites]
    if not all(map(SITE_LINE.fullmatch, site_lines)):
        return False
    next_widths = [len(line.split()) for line in lines[1 + sites : 3 + sites]]
    return sum(next_widths) > 1 and next_widths[0] != 2


def read(file: InputFile) -> Matrix:
    lines = file.numbered_lines()
    _, counts = next(lines)
    sites, clients = map(int, counts.split())
    stream = NumberStream(lines, file.label)
    stream.check_length(
        2 * sites + clients * (1 + sites), f"{sites:,} sites and {clients:,} clients"
    )
    opening_costs = stream.amounts(np.arange(1, 2 * sites, 2), "opening cost")
    client_rows = np.arange(2 * sites, len(stream)).reshape(clients, 1 + sites)

    remarks = ["OR-Library format, without capacities"]
    if _may_be_holmberg(stream, client_rows, file.label):
        remarks.append("warning: if all demands come first, as in Holmberg's layout, this is wrong")
    costs_by_client = stream.amounts(client_rows[:, 1:], "cost")
    return Matrix(file.label, costs_by_client.T, opening_costs, remarks=tuple(remarks))


def _may_be_holmberg(stream: NumberStream, client_rows: Ints, label: str) -> bool:
    """Whether all the demands may stand before the costs. If they surely do, refuse the file.

    Holmberg's files have as many numbers as OR-Library's, so only the line breaks differ.
    """
    clients = len(client_rows)
    sites = client_rows.shape[1] - 1
    fits_orlib = stream.starts_a_line(client_rows[:, 0]).all()
    first_cost_in_holmberg = np.array(2 * sites + clients)
    fits_holmberg = sites > 0 and bool(stream.starts_a_line(first_cost_in_holmberg))
    if fits_holmberg and not fits_orlib:
        raise InputError(
            f"{label} has Holmberg's layout, with all the demands before the costs; "
            'save the costs as a table with a row for each site, and set kind = "costs"'
        )
    return not fits_orlib or (fits_holmberg and clients == sites + 1)
