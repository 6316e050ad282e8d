"""Write all of a sweep's leaderboards as one text, in the format that the user asks for."""

import shutil
from collections.abc import Sequence

from orchestrator.errors import InputError, suggest
from orchestrator.report.compare.latex_tables import as_latex
from orchestrator.report.compare.leaderboard_scores import build_leaderboards
from orchestrator.report.compare.ranking import Ranking
from orchestrator.report.compare.table_layout import lay_out_tables
from orchestrator.report.compare.text_tables import as_markdown, as_text
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.worst_found import Search
from orchestrator.store.reader import ResultsReader

FORMATS = ["table", "markdown", "latex"]
WIDTH_WITHOUT_TERMINAL = 160


def leaderboard(
    reader: ResultsReader,
    format: str,
    baseline: str | None,
    full: bool,
    searches: Sequence[Search] = (),
) -> str:
    """Return what `predofl compare` prints."""
    if format not in FORMATS:
        raise InputError(f"a leaderboard has no format {format}; {suggest(format, FORMATS)}")
    ranking = Ranking(SweepView(reader, searches), baseline)
    leaderboards = list(build_leaderboards(ranking, full))
    if not leaderboards:
        raise InputError(f"{reader.folder.address} has no results to compare yet")

    tables = []
    if format == "table":
        width = _terminal_width()
        for board in leaderboards:
            tables += lay_out_tables(ranking, board, mean_first=True, max_width=width)
        return as_text(tables, width)
    for board in leaderboards:
        tables += lay_out_tables(ranking, board)
    return as_markdown(tables) if format == "markdown" else as_latex(tables)


def format_first_table(reader: ResultsReader) -> str:
    """Return the first table alone, to print at the end of a sweep.

    The table has no warnings, because the sweep prints those itself.
    """
    ranking = Ranking(SweepView(reader))
    board = next(build_leaderboards(ranking), None)
    if board is None:
        return ""
    width = _terminal_width()
    tables = lay_out_tables(ranking, board, mean_first=True, max_width=width)
    text = as_text([tables[0]._replace(warnings=[])], width)
    if len(tables) == 1 and len(board.scenarios) == len(ranking.scenarios):
        return text
    return f"{text}\n{reader.folder.command('compare')} has the other scenarios."


def _terminal_width() -> int:
    return shutil.get_terminal_size(fallback=(WIDTH_WITHOUT_TERMINAL, 0)).columns
