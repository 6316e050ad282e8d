"""UflLib's simple format.

After a name and `sites clients 0`, each site's number, its opening cost, and each client's cost.
"""

import re

import numpy as np

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.text.number_stream import COUNT, Words

NAME = re.compile(r"(?i)FILE\s*:.*")
COUNTS = re.compile(rf"{COUNT}\s+{COUNT}\s+0")


def recognizes(source: InputFile) -> bool:
    head = source.filled_head
    if len(head) > 1 and NAME.fullmatch(head[0]):
        return COUNTS.fullmatch(head[1]) is not None
    if source.is_plain_table or len(head) < 2 or not (counts := COUNTS.fullmatch(head[0])):
        return False
    first = head[1].split()
    return first[0] == "1" and len(first) == int(counts[2]) + 2 > 3


def read(source: InputFile) -> Matrix:
    lines = source.filled_lines()
    counts = next(text for _, text in lines if not NAME.fullmatch(text))
    sites, clients, _ = map(int, counts.split())
    words = Words(lines, source.label)
    words.expect(sites * (2 + clients), f"{sites:,} sites and {clients:,} clients")
    rows = np.arange(len(words)).reshape(sites, 2 + clients if sites else 2)
    in_turn = words.positions(rows[:, 0], sites, "site") == np.arange(sites)
    words.require(in_turn, rows[:, 0], "is not the number of the next site")
    opening_costs = words.amounts(rows[:, 1], "opening cost")
    costs = words.amounts(rows[:, 2:], "cost")
    return Matrix(source.label, costs, opening_costs, remarks=("UflLib format",))
