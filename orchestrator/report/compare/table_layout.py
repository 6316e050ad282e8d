"""Lay a leaderboard out as tables that are narrow enough to read, each with its notes.

The tables are the same for every output format.
"""

import math
from typing import NamedTuple

from orchestrator.report.compare.leaderboard_scores import GROUP_HEADINGS, Leaderboard
from orchestrator.report.compare.ranking import Ranking
from orchestrator.report.compare.table_columns import (
    BEST,
    TIED,
    Column,
    TableCell,
    batch_columns,
    mean_columns,
    name_columns,
    scenario_columns,
)
from orchestrator.report.text.captions import denominator_note, result_warnings

MAX_SCENARIOS_PER_TABLE = 9
TYPESET_SIGNS = {BEST: "Bold", TIED: "†"}
"""How each mark is shown everywhere but on a terminal."""


class Table(NamedTuple):
    """A leaderboard, or one part of a wide one, as rows of text."""

    title: str
    headings: list[list[str]]
    """The lines of each column's heading."""

    name_column_count: int
    """How many columns, from the left, hold the rank and names. The others hold numbers."""

    groups: dict[str, list[list[TableCell]]]
    """The rows of each group of contenders, by the group's heading."""

    notes: list[str]
    warnings: list[str]
    is_continued: bool
    """Whether the next table is another part of the same leaderboard."""

    def is_left_aligned(self, column_index: int) -> bool:
        """Names are aligned to the left, and the rank and other numbers to the right."""
        return 0 < column_index < self.name_column_count


def lay_out_tables(
    ranking: Ranking,
    leaderboard: Leaderboard,
    *,
    mean_first: bool = False,
    max_width: int | None = None,
) -> list[Table]:
    """Split a leaderboard into tables, each of which repeats the contenders' names.

    A table is at most `max_width` characters wide if that is given, and otherwise has at most
    `MAX_SCENARIOS_PER_TABLE` scenarios. With `mean_first`, the mean comes before the scenarios.
    """
    view = ranking.view
    names = name_columns(view, leaderboard)
    width_for_numbers = max_width - _width(names) if max_width else None
    parts = _split_number_columns(leaderboard, mean_first, width_for_numbers)

    notes = list(leaderboard.notes)
    if len(parts) > 1:
        notes.append(f"Rank and mean are over all {len(leaderboard.scenarios)} scenarios.")
    notes += [denominator_note(view, leaderboard.scenarios), _differences_note(ranking)]
    notes += _batch_notes(ranking, leaderboard)
    warnings = result_warnings(view, leaderboard.scenarios["dataset"])

    tables = []
    for part_number, numbers in enumerate(parts, start=1):
        title = leaderboard.title("Competitive ratios")
        if len(parts) > 1:
            title += f" (part {part_number} of {len(parts)})"
        columns = names + numbers
        tables.append(
            Table(
                title=title,
                headings=[column.heading_lines for column in columns],
                name_column_count=len(names),
                groups=_rows_by_group(leaderboard, columns),
                notes=notes,
                warnings=warnings,
                is_continued=part_number < len(parts),
            )
        )
    return tables


def marks_note(signs: dict[str, str] = TYPESET_SIGNS) -> str:
    """Explain the signs that mark the best score and those tied with it."""
    return (
        f"{signs[BEST]} marks the best of its group, and {signs[TIED]} any other whose paired "
        "difference from the best has 0 in its 95% interval."
    )


def distribute_notes(
    tables: list[Table], signs: dict[str, str] = TYPESET_SIGNS
) -> tuple[list[list[str]], list[str]]:
    """Return the notes to put under each of these tables, and those to put once under them all."""
    shared_notes = []
    if tables:
        for note in tables[0].notes:
            if all(note in table.notes for table in tables):
                shared_notes.append(note)

    notes_by_table: list[list[str]] = []
    for table in tables:
        if table.is_continued:
            notes_by_table.append([])
        else:
            notes_by_table.append([note for note in table.notes if note not in shared_notes])
    return notes_by_table, [marks_note(signs), *shared_notes]


def _split_number_columns(
    leaderboard: Leaderboard, mean_first: bool, max_width: int | None
) -> list[list[Column]]:
    scenarios = scenario_columns(leaderboard)
    means = mean_columns(leaderboard)
    if len(scenarios) == 1:
        return [scenarios + means + batch_columns(leaderboard)]
    leading = means if mean_first else []
    trailing = [] if mean_first else means
    if max_width is not None:
        return _split_by_width(leading, scenarios + trailing, max_width)

    part_count = math.ceil(len(scenarios) / MAX_SCENARIOS_PER_TABLE)
    size = math.ceil(len(scenarios) / part_count)
    parts = [scenarios[start : start + size] for start in range(0, len(scenarios), size)]
    parts[0] = leading + parts[0]
    parts[-1] = parts[-1] + trailing
    return parts


def _split_by_width(
    leading: list[Column], others: list[Column], max_width: int
) -> list[list[Column]]:
    """Fill one part after another. The `leading` columns stay together, however wide they are."""
    parts = [list(leading)]
    for column in others:
        if parts[-1] and _width([*parts[-1], column]) > max_width:
            parts.append([])
        parts[-1].append(column)
    return parts


def _width(columns: list[Column]) -> int:
    """Count the characters that these columns take on a terminal, with two between columns."""
    width = 0
    for column in columns:
        texts = column.heading_lines + [cell.text for cell in column.cells]
        width += max(map(len, texts)) + 2
    return width


def _rows_by_group(
    leaderboard: Leaderboard, columns: list[Column]
) -> dict[str, list[list[TableCell]]]:
    groups: dict[str, list[list[TableCell]]] = {}
    for index, entry in enumerate(leaderboard.entries):
        row = [column.cells[index] for column in columns]
        groups.setdefault(GROUP_HEADINGS[entry.is_honest], []).append(row)
    return groups


def _batch_notes(ranking: Ranking, leaderboard: Leaderboard) -> list[str]:
    if not batch_columns(leaderboard):
        return []
    notes = [
        f"A batch is won if its mean cost is below that of {ranking.baseline_label}. The 95% "
        "interval over batches is for the same difference, and takes them as independent samples."
    ]
    if "shuffled" in leaderboard.scenarios["order"]:
        notes.append("Shuffled batches are all alike, so they show chance and no change over time.")
    return notes


def _differences_note(ranking: Ranking) -> str:
    if ranking.baseline_label is None:
        return "There are no differences, since this sweep lacks the baseline, Meyerson."
    return (
        f"The difference is the mean ratio less that of {ranking.baseline_label}, paired by seed, "
        "with its 95% interval from Student's t. No interval is corrected for multiple comparisons."
    )
