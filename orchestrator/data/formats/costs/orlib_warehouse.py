"""OR-Library's warehouse location files, read as uncapacitated.

After `sites clients`, a line `capacity opening_cost` for each site. Then, for each client, its
demand and what it costs to serve all of that from each site.
"""

import re

import numpy as np

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.text.number_stream import COUNT, Words
from orchestrator.errors import InputError

COUNTS = re.compile(rf"{COUNT}\s+{COUNT}")
SITE = re.compile(r"(?i)(capacity|[0-9.]+)\s+[-+]?[0-9.]+(e[-+]?[0-9]+)?")


def recognizes(source: InputFile) -> bool:
    """Two columns of numbers that give way to other lines just where the first line says."""
    head = source.filled_head
    if source.is_plain_table or source.layout.kind == "graph":
        return False
    if len(head) < 3 or not (counts := COUNTS.fullmatch(head[0])) or not SITE.fullmatch(head[1]):
        return False
    sites, clients = map(int, counts.groups())
    if source.layout.kind == "costs" and source.layout.site_cost is None and sites > 100:
        return True
    ahead = source.read_ahead(4 * min(sites, 10_000) + 8)
    lines = [text for line in ahead if (text := line.strip())]
    rest = lines[1 + sites : 3 + sites]
    listed = sites > 0 < clients and all(map(SITE.fullmatch, lines[1 : 1 + sites]))
    return listed and sum(len(line.split()) for line in rest) > 1 and len(rest[0].split()) != 2


def read(source: InputFile) -> Matrix:
    lines = source.filled_lines()
    sites, clients = map(int, next(lines)[1].split())
    words = Words(lines, source.label)
    words.expect(2 * sites + clients * (1 + sites), f"{sites:,} sites and {clients:,} clients")
    opening_costs = words.amounts(np.arange(1, 2 * sites, 2), "opening cost")
    rows = np.arange(2 * sites, len(words)).reshape(clients, 1 + sites)
    remarks = ["OR-Library format, without capacities"]
    # Holmberg's files have as many numbers, so only the line breaks tell the two apart.
    fits_cap = words.starts_a_line(rows[:, 0]).all()
    fits_holmberg = sites > 0 and words.starts_a_line(np.array(2 * sites + clients))
    if fits_holmberg and not fits_cap:
        raise InputError(
            f"{source.label} has Holmberg's layout, with all the demands before the costs; "
            'save the costs as a table with a row for each site, and set kind = "costs"'
        )
    if not fits_cap or (fits_holmberg and clients == sites + 1):
        remarks.append("warning: if all demands come first, as in Holmberg's layout, this is wrong")
    costs = words.amounts(rows[:, 1:], "cost")
    return Matrix(source.label, costs.T, opening_costs, remarks=(*remarks,))
