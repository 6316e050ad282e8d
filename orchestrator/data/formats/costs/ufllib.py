"""UflLib's simple format.

The file starts with an optional line `FILE: name`, and then `sites clients 0`. For each site there
follow its number, its opening cost, and the cost of serving each client from it.
"""

import re

import numpy as np

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.text.number_stream import COUNT, NumberStream

NAME_LINE = re.compile(r"(?i)FILE\s*:.*")
COUNTS_LINE = re.compile(rf"{COUNT}\s+{COUNT}\s+0")


def recognizes(file: InputFile) -> bool:
    if len(file.head) < 2:
        return False
    if NAME_LINE.fullmatch(file.head[0]):
        return COUNTS_LINE.fullmatch(file.head[1]) is not None
    counts = COUNTS_LINE.fullmatch(file.head[0])
    if file.must_be_table or not counts:
        return False
    clients = int(counts[2])
    first_site = file.head[1].split()
    return clients > 1 and first_site[0] == "1" and len(first_site) == 2 + clients


def read(file: InputFile) -> Matrix:
    lines = file.numbered_lines()
    counts = next(text for _, text in lines if not NAME_LINE.fullmatch(text))
    sites, clients, _ = map(int, counts.split())
    stream = NumberStream(lines, file.label)
    stream.check_length(sites * (2 + clients), f"{sites:,} sites and {clients:,} clients")
    # A file of 0 sites is refused later, however many clients it claims.
    row_width = 2 + clients if sites else 2
    rows = np.arange(len(stream)).reshape(sites, row_width)

    is_in_order = stream.ids_from_zero(rows[:, 0], sites, "site") == np.arange(sites)
    stream.require(is_in_order, rows[:, 0], "is not the number of the next site")
    opening_costs = stream.amounts(rows[:, 1], "opening cost")
    costs = stream.amounts(rows[:, 2:], "cost")
    return Matrix(file.label, costs, opening_costs, remarks=("UflLib format",))
