"""Turn a leaderboard's names and scores into the columns of text that its tables are made of."""

from typing import NamedTuple

from orchestrator.report.compare.contender_notes import TUNED_SIGN
from orchestrator.report.compare.leaderboard_scores import Entry, Leaderboard
from orchestrator.report.compare.worst_ratios import format_worst
from orchestrator.report.sweep_tables import Row
from orchestrator.report.sweep_view import BOTH_PROTOCOLS, SweepView
from orchestrator.report.worst_found import Search

BEST = "best"
TIED = "tied"


class TableCell(NamedTuple):
    text: str
    mark: str | None = None
    """`BEST` for the best score of a group, and `TIED` for one that may be as good."""


class Column(NamedTuple):
    heading_lines: list[str]
    cells: list[TableCell]

    @property
    def is_empty(self) -> bool:
        return not any(cell.text for cell in self.cells)


def scenario_heading_lines(label_parts: list[str]) -> list[str]:
    """Shorten the parts of a scenario's label to the lines of a narrow heading."""
    lines = []
    for part in label_parts:
        if part == BOTH_PROTOCOLS:
            lines.append("one batch")
        elif part.endswith(" (generated)"):
            lines += [part.removesuffix(" (generated)"), "(generated)"]
        elif part.endswith(" protocol"):
            lines.append(part.removesuffix(" protocol"))
        else:
            lines.append(part.removesuffix(" order"))
    return lines


def name_columns(view: SweepView, leaderboard: Leaderboard) -> list[Column]:
    """Return the columns Rank and Algorithm, and Predictor and Told n if any contender has one."""
    ranks = Column(["Rank"], [])
    algorithms = Column(["Algorithm"], [])
    predictors = Column(["Predictor"], [])
    horizons = Column(["Told n"], [])
    for entry in leaderboard.entries:
        contender = entry.contender
        rank = str(entry.mean_score["rank"]) if entry.mean_score else ""
        predictor = view.short_predictor_label(contender) if contender["predictor"] else ""
        ranks.cells.append(TableCell(rank))
        algorithms.cells.append(TableCell(view.variant_label(contender)))
        predictors.cells.append(TableCell(predictor))
        horizons.cells.append(TableCell(contender["horizon"] or ""))
    return [
        ranks,
        algorithms,
        *(column for column in (predictors, horizons) if not column.is_empty),
    ]


def scenario_columns(leaderboard: Leaderboard) -> list[Column]:
    """Return a column of ratios for each scenario."""
    columns = []
    for index, label_parts in enumerate(leaderboard.headings):
        cells = []
        for entry in leaderboard.entries:
            cell = _ratio_cell(entry, entry.scores[index])
            if cell.text and entry.was_tuned[index]:
                cell = cell._replace(text=TUNED_SIGN + cell.text)
            cells.append(cell)
        columns.append(Column(scenario_heading_lines(label_parts) or ["Ratio"], cells))
    return columns


def mean_columns(leaderboard: Leaderboard) -> list[Column]:
    """Return Mean for several scenarios, Worst found if asked for, and Difference to a baseline."""
    entries = leaderboard.entries
    columns = []
    if len(leaderboard.scenarios) > 1:
        means = [_ratio_cell(entry, entry.mean_score) for entry in entries]
        columns.append(Column(["Mean"], means))
    if leaderboard.shows_worst:
        columns.append(Column(["Worst", "found"], [_worst_cell(entry.worst) for entry in entries]))
    differences = Column(["Difference"], [_difference_cell(entry.mean_score) for entry in entries])
    if not differences.is_empty:
        columns.append(differences)
    return columns


def batch_columns(leaderboard: Leaderboard) -> list[Column]:
    """Return the columns on batches, which a full leaderboard of several batches has."""
    wins = Column(["Batches", "won"], [])
    intervals = Column(["Interval", "over batches"], [])
    for entry in leaderboard.entries:
        score = entry.scores[0]
        wins_text = ""
        interval_text = ""
        if score is not None and _is_compared_over_batches(score):
            wins_text = f"{score['batches_won']:,} of {score['batches_compared']:,}"
            low, high = score["batch_difference_low"], score["batch_difference_high"]
            if low is not None:
                interval_text = f"{low:+z.3f} to {high:+z.3f}"
        wins.cells.append(TableCell(wins_text))
        intervals.cells.append(TableCell(interval_text))
    return [] if wins.is_empty else [wins, intervals]


def _is_compared_over_batches(score: Row) -> bool:
    batch_count = score.get("batches_compared") or 0
    return batch_count > 1 and score["baseline_index"] != score["contender_index"]


def _ratio_cell(entry: Entry, score: Row | None) -> TableCell:
    if score is None:
        return TableCell("")
    text = f"{score['ratio']:.3f}"
    if entry.has_rivals and score["rank"] == 1:
        return TableCell(text, BEST)
    if entry.has_rivals and score["tied"]:
        return TableCell(text, TIED)
    return TableCell(text)


def _worst_cell(search: Search | None) -> TableCell:
    if search is None:
        return TableCell("")
    text = format_worst(search.ratio)
    if search.ratio_low is not None and search.ratio_high is not None:
        margin = (search.ratio_high - search.ratio_low) / 2
        if round(margin, 2) > 0:
            text += f" ± {margin:.2f}"
    return TableCell(text)


def _difference_cell(score: Row | None) -> TableCell:
    if score is None or score["baseline_index"] is None:
        return TableCell("")
    if score["baseline_index"] == score["contender_index"]:
        return TableCell("baseline")
    text = f"{score['difference']:+z.3f}"
    if score["difference_high"] is not None:
        margin = score["difference_high"] - score["difference"]
        text += f" ± {margin:.3f}"
    return TableCell(text)
