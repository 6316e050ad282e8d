"""A leaderboard as tables with their notes, which each format then writes in its own way."""

import math
from typing import NamedTuple

from orchestrator.report.compare.boards import GROUPS, Board
from orchestrator.report.compare.columns import (
    BEST,
    TIED,
    Cell,
    Column,
    mean_columns,
    name_columns,
    setting_columns,
)
from orchestrator.report.compare.ranking import Ranking
from orchestrator.report.text.captions import denominator, warnings

MOST_SETTINGS = 9
IN_PRINT = {BEST: "Bold", TIED: "†"}


class Table(NamedTuple):
    title: str
    head: list[list[str]]
    """The lines of each column's heading."""

    names: int
    """How many columns hold names. The rest hold numbers."""

    groups: dict[str, list[list[Cell]]]
    notes: list[str]
    warnings: list[str]
    is_continued: bool
    """Whether the next table has more of its settings."""


def tables(
    contest: Ranking, board: Board, mean_first: bool = False, letters: int | None = None
) -> list[Table]:
    """In parts of at most `MOST_SETTINGS` settings, or else in parts at most `letters` wide."""
    results, lines, count = contest.results, board.lines, len(board.headings)
    names, settings = name_columns(contest, lines), setting_columns(board)
    means = mean_columns(board)
    before, after = (means, []) if mean_first and count > 1 else ([], means)
    if letters and count > 1:
        parts = _packed(before, settings + after, letters - _width(names))
    else:
        size = math.ceil(count / math.ceil(count / MOST_SETTINGS))
        parts = [settings[start : start + size] for start in range(0, count, size)]
        parts[0] = before + parts[0]
        parts[-1] += after
    title = ": ".join(filter(None, ["Competitive ratios", ", ".join(board.shared)]))
    notes = board.notes + [f"Rank and mean are over all {count} settings."] * (len(parts) > 1)
    notes += [denominator(results, board.settings), _differences_note(contest)]
    doubts = warnings(results, board.settings["dataset"])
    made = []
    for number, part in enumerate(parts, 1):
        head, columns = zip(*names, *part, strict=True)
        groups: dict[str, list[list[Cell]]] = {}
        for line, *row in zip(lines, *columns, strict=True):
            groups.setdefault(GROUPS[line.is_honest], []).append(row)
        named = title + f" (part {number} of {len(parts)})" * (len(parts) > 1)
        made.append(
            Table(named, list(head), len(names), groups, notes, doubts, number < len(parts))
        )
    return made


def key_to(signs: dict[str, str] = IN_PRINT) -> str:
    return (
        f"{signs[BEST]} marks the best of its group, and {signs[TIED]} any other whose paired "
        "difference from the best has 0 in its 95% interval."
    )


def spread_notes(
    tables: list[Table], signs: dict[str, str] = IN_PRINT
) -> tuple[list[list[str]], list[str]]:
    """For tables that stand together: the notes to put under each, and those to put under all."""
    everywhere = [
        note for t in tables[:1] for note in t.notes if all(note in o.notes for o in tables)
    ]
    own = [[n for n in t.notes if n not in everywhere and not t.is_continued] for t in tables]
    return own, [key_to(signs), *everywhere]


def _packed(first: list[Column], rest: list[Column], letters: int) -> list[list[Column]]:
    parts = [list(first)]
    for column in rest:
        if parts[-1] and _width([*parts[-1], column]) > letters:
            parts.append([])
        parts[-1].append(column)
    return parts


def _width(columns: list[Column]) -> int:
    texts = ([*head, *(cell.text for cell in cells)] for head, cells in columns)
    return sum(max(map(len, column)) + 2 for column in texts)


def _differences_note(contest: Ranking) -> str:
    if contest.baseline is None:
        return "There are no differences, since this sweep lacks the baseline, Meyerson."
    return (
        f"The difference is the mean ratio less that of {contest.baseline}, paired by seed, with "
        "its 95% interval from Student's t. No interval is corrected for multiple comparisons."
    )
