"""The columns of a leaderboard, as cells of text."""

from typing import NamedTuple

from orchestrator.report.compare.boards import Board, Line
from orchestrator.report.compare.ranking import Ranking
from orchestrator.report.sweep_view import BOTH, Row

BEST, TIED = "best", "tied"
_SUFFIXES = " protocol", " order"


class Cell(NamedTuple):
    text: str
    mark: str | None = None


Column = tuple[list[str], list[Cell]]


def heading_lines(parts: list[str]) -> list[str]:
    """A setting's heading, as narrow as it can be."""
    lines = []
    for part in parts:
        part = "one batch" if part == BOTH else part
        suffix = next((suffix for suffix in _SUFFIXES if part.endswith(suffix)), "")
        name = part.removesuffix(" (generated)")
        lines += [name, "(generated)"] if name != part else [part.removesuffix(suffix)]
    return lines


def name_columns(contest: Ranking, lines: list[Line]) -> list[Column]:
    results, contenders = contest.results, [line.contender for line in lines]
    ranks = [Cell(str(line.mean["rank"]) if line.mean else "") for line in lines]
    algorithms = [Cell(results.algorithm_label(row)) for row in contenders]
    predictors = [
        Cell(results.predictor_name(row) if row["predictor"] else "") for row in contenders
    ]
    columns = [(["Rank"], ranks), (["Algorithm"], algorithms), (["Predictor"], predictors)]
    return columns if any(cell.text for cell in predictors) else columns[:2]


def setting_columns(board: Board) -> list[Column]:
    return [
        (heading_lines(parts) or ["Ratio"], [_score(line, line.scores[i]) for line in board.lines])
        for i, parts in enumerate(board.headings)
    ]


def mean_columns(board: Board) -> list[Column]:
    means = ["Mean"], [_score(line, line.mean) for line in board.lines]
    differences = ["Difference"], [_difference(line.mean) for line in board.lines]
    return [means] * (len(board.headings) > 1) + [differences] * any(c.text for c in differences[1])


def _score(line: Line, standing: Row | None) -> Cell:
    if standing is None:
        return Cell("")
    mark = BEST if standing["rank"] == 1 else TIED if standing["tied"] else None
    return Cell(f"{standing['ratio']:.3f}", mark if line.has_rivals else None)


def _difference(standing: Row | None) -> Cell:
    if standing is None or standing["base"] is None:
        return Cell("")
    if standing["base"] == standing["entry"]:
        return Cell("baseline")
    mean, high = standing["difference"], standing["difference_high"]
    return Cell(f"{mean:+z.3f}" + ("" if high is None else f" ± {high - mean:.3f}"))
