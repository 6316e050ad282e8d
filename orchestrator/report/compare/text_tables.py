"""Write the tables of leaderboards for a terminal, or as Markdown."""

import re
import textwrap
from itertools import zip_longest

from orchestrator.report.compare.table_columns import BEST, TIED, TableCell
from orchestrator.report.compare.table_layout import Table, distribute_notes

MAX_NOTE_WIDTH = 100
_TERMINAL_SIGNS = {BEST: "*", TIED: "="}
_MARKDOWN_SYNTAX = re.compile(r"[\\`*_\[\]<>|&~$#@]|:(?=\S)")


def as_text(tables: list[Table], terminal_width: int) -> str:
    def paragraph(notes: list[str]) -> str:
        width = min(terminal_width, MAX_NOTE_WIDTH)
        return textwrap.fill(" ".join(notes), width, break_on_hyphens=False)

    notes_by_table, shared_notes = distribute_notes(tables, _TERMINAL_SIGNS)
    blocks = []
    for table, notes in zip(tables, notes_by_table, strict=True):
        blocks += [table.title, _terminal_table(table), paragraph(notes)]
    blocks.append(paragraph(shared_notes + _distinct_warnings(tables)))
    return _join_blocks(blocks)


def as_markdown(tables: list[Table]) -> str:
    notes_by_table, shared_notes = distribute_notes(tables)
    blocks = []
    for table, notes in zip(tables, notes_by_table, strict=True):
        blocks.append(f"**{_escape_markdown(table.title)}**")
        blocks.append(_markdown_table(table))
        blocks.append(_escape_markdown(" ".join(notes)))
    blocks.append(_escape_markdown(" ".join(shared_notes + _distinct_warnings(tables))))
    return _join_blocks(blocks)


def _join_blocks(blocks: list[str]) -> str:
    return "\n\n".join(block for block in blocks if block)


def _distinct_warnings(tables: list[Table]) -> list[str]:
    return list(dict.fromkeys(warning for table in tables for warning in table.warnings))


def _terminal_table(table: Table) -> str:
    heading_rows = []
    for texts in zip_longest(*table.headings, fillvalue=""):
        heading_rows.append([TableCell(text) for text in texts])

    all_rows = heading_rows + [row for rows in table.groups.values() for row in rows]
    all_texts = [_terminal_texts(table, row) for row in all_rows]
    widths = [max(map(len, column)) for column in zip(*all_texts, strict=True)]

    lines = [_terminal_line(table, row, widths) for row in heading_rows]
    for group, rows in table.groups.items():
        lines.append(f"{group}:")
        lines += [_terminal_line(table, row, widths) for row in rows]
    return "\n".join(lines)


def _terminal_texts(table: Table, row: list[TableCell]) -> list[str]:
    """Return each cell's text. A number ends in its sign or in a space, so that digits line up."""
    texts = [cell.text for cell in row[: table.name_column_count]]
    for cell in row[table.name_column_count :]:
        sign = _TERMINAL_SIGNS[cell.mark] if cell.mark else " "
        texts.append(cell.text + sign)
    return texts


def _terminal_line(table: Table, row: list[TableCell], widths: list[int]) -> str:
    padded = []
    for index, text in enumerate(_terminal_texts(table, row)):
        if table.is_left_aligned(index):
            padded.append(text.ljust(widths[index] + 1))
        else:
            padded.append(text.rjust(widths[index]))
    rank, *others = padded
    return f"{rank}  {' '.join(others)}".rstrip()


def _markdown_table(table: Table) -> str:
    column_count = len(table.headings)
    headings = [_escape_markdown(" ".join(lines)) for lines in table.headings]
    alignments = [":--" if table.is_left_aligned(i) else "--:" for i in range(column_count)]
    lines = [_markdown_line(headings), _markdown_line(alignments)]
    for group, rows in table.groups.items():
        group_row = [""] * column_count
        group_row[1] = f"*{group}*"
        lines.append(_markdown_line(group_row))
        for row in rows:
            lines.append(_markdown_line([_markdown_cell(cell) for cell in row]))
    return "\n".join(lines)


def _markdown_line(texts: list[str]) -> str:
    return f"| {' | '.join(texts)} |"


def _markdown_cell(cell: TableCell) -> str:
    text = _escape_markdown(cell.text)
    if cell.mark == BEST:
        return f"**{text}**"
    if cell.mark == TIED:
        return f"{text}†"
    return text


def _escape_markdown(text: str) -> str:
    return _MARKDOWN_SYNTAX.sub(r"\\\g<0>", text)
