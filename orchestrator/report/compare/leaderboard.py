"""A sweep's leaderboards, written out in one format."""

import shutil

from orchestrator.errors import InputError, suggest
from orchestrator.report.compare.boards import Board, boards
from orchestrator.report.compare.latex_output import as_latex
from orchestrator.report.compare.ranking import Ranking
from orchestrator.report.compare.tables import Table, tables
from orchestrator.report.compare.text_output import as_markdown, as_text
from orchestrator.report.sweep_view import SweepView
from orchestrator.store.reader import ResultsReader

WRITERS = {"markdown": as_markdown, "latex": as_latex}
PIPE_WIDTH = 160


def leaderboard(reader: ResultsReader, format: str, baseline: str | None, full: bool) -> str:
    if format not in (formats := ["table", *WRITERS]):
        raise InputError(f"a leaderboard has no format {format}; {suggest(format, formats)}")
    contest = Ranking(SweepView(reader), baseline)
    if not (found := list(boards(contest, full))):
        raise InputError(f"{reader.folder.address} has no results to compare yet")
    if format == "table":
        return as_text([table for board in found for table in _fitted(contest, board)], _width())
    return WRITERS[format]([table for board in found for table in tables(contest, board)])


def overview(reader: ResultsReader) -> str:
    """The first table alone, for the end of a sweep, which gives the warnings itself."""
    contest = Ranking(SweepView(reader))
    if (board := next(boards(contest), None)) is None:
        return ""
    first, *others = _fitted(contest, board)
    text = as_text([first._replace(warnings=[])], _width())
    is_all = not others and len(board.settings) == len(contest.settings)
    return text if is_all else f"{text}\n{reader.folder.command('compare')} has the other settings."


def _fitted(contest: Ranking, board: Board) -> list[Table]:
    return tables(contest, board, mean_first=True, letters=_width())


def _width() -> int:
    return shutil.get_terminal_size((PIPE_WIDTH, 0)).columns
