"""Leaderboards for a terminal, and as Markdown."""

import re
import textwrap
from collections.abc import Iterable

from orchestrator.report.compare.columns import BEST, TIED, Cell
from orchestrator.report.compare.tables import Table, spread_notes

NOTE_WIDTH = 100
_SIGNS = {BEST: "*", TIED: "="}


def as_text(tables: list[Table], width: int = NOTE_WIDTH) -> str:
    def wrapped(notes: Iterable[str]) -> str:
        return textwrap.fill(" ".join(notes), min(width, NOTE_WIDTH), break_on_hyphens=False)

    blocks, (own, shared) = [], spread_notes(tables, _SIGNS)
    for table, notes in zip(tables, own, strict=True):
        blocks += [table.title, aligned(table), wrapped(notes)]
    return "\n\n".join(filter(None, [*blocks, wrapped(shared + _warnings(tables))]))


def aligned(table: Table) -> str:
    def text(cell: Cell, column: int) -> str:
        return cell.text if column < table.names else cell.text + _SIGNS.get(cell.mark or "", " ")

    depth = max(map(len, table.head))
    head = zip(*(lines + [""] * (depth - len(lines)) for lines in table.head), strict=True)
    blocks = {"": [[Cell(line) for line in row] for row in head]} | table.groups
    rows = [row for block in blocks.values() for row in block]
    widths = [max(len(text(row[i], i)) for row in rows) for i in range(len(table.head))]
    lines = []
    for group, block in blocks.items():
        lines += [f"{group}:"] * bool(group)
        for row in block:
            cells = (
                text(cell, i).ljust(width + 1)
                if 0 < i < table.names
                else text(cell, i).rjust(width)
                for i, (cell, width) in enumerate(zip(row, widths, strict=True))
            )
            lines.append((next(cells) + "  " + " ".join(cells)).rstrip())
    return "\n".join(lines)


def as_markdown(tables: list[Table]) -> str:
    blocks, (own, shared) = [], spread_notes(tables)
    for table, notes in zip(tables, own, strict=True):
        rows = [[_escaped(" ".join(lines)) for lines in table.head]]
        rows.append([":--" if 0 < i < table.names else "--:" for i in range(len(table.head))])
        for group, block in table.groups.items():
            rows.append(["", f"*{group}*", *[""] * (len(table.head) - 2)])
            rows += [[_marked(cell) for cell in row] for row in block]
        grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
        blocks += [f"**{_escaped(table.title)}**", grid, _escaped(" ".join(notes))]
    return "\n\n".join(filter(None, [*blocks, _escaped(" ".join(shared + _warnings(tables)))]))


def _warnings(tables: list[Table]) -> list[str]:
    return list(dict.fromkeys(warning for table in tables for warning in table.warnings))


def _marked(cell: Cell) -> str:
    text = _escaped(cell.text)
    return f"**{text}**" if cell.mark == BEST else text + "†" * (cell.mark == TIED)


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$#@]|:(?=\S)", r"\\\g<0>", text)
