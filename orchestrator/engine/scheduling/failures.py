"""Keep track of what failed and why, and describe it in the words of the spec."""

from collections import defaultdict
from dataclasses import dataclass, field
from operator import itemgetter

from orchestrator.store.grid import Grid, Labels
from orchestrator.work.cell_id import Cell
from orchestrator.work.outcome import Failure, format_labels

MAX_DESCRIBED_FAILURES = 1_000


@dataclass
class Failures:
    grid: Grid
    cells: set[Cell] = field(default_factory=set)
    """The cells that failed, or whose trace did."""

    optimum_count: int = 0
    """How many optima failed."""

    descriptions: list[dict[str, str]] = field(default_factory=list)
    """The first failures as the manifest lists them, each with a "what" and a "cause".

    Some also have the "details" of where their error happened.
    """

    def add_cell(self, cell: Cell, failure: Failure, kind: str = "cell") -> None:
        self.cells.add(cell)
        if len(self.descriptions) < MAX_DESCRIBED_FAILURES:
            labels = self.grid.labels(
                cell.scenario_index, cell.predictor_index, cell.seed, cell.algorithm_index
            )
            self._describe(kind, labels, failure)

    def add_optimum(self, key: str, failure: Failure) -> None:
        self.optimum_count += 1
        if len(self.descriptions) < MAX_DESCRIBED_FAILURES:
            labels = next(entry.labels for entry in self.grid.optima if entry.key == key)
            self._describe("optimum", labels, failure)

    def _describe(self, kind: str, labels: Labels, failure: Failure) -> None:
        description = {"what": f"{kind} {format_labels(labels)}", "cause": failure.cause}
        if failure.details:
            description["details"] = failure.details
        self.descriptions.append(description)


def lines_by_cause(
    descriptions: list[dict[str, str]], most: int = MAX_DESCRIBED_FAILURES
) -> list[str]:
    """Return lines that give up to `most` causes, and under each up to `most` of its failures.

    The first failure of each cause is followed by its details.
    """
    failures_by_cause = defaultdict(list)
    for failure in sorted(descriptions, key=itemgetter("what")):
        failures_by_cause[failure["cause"]].append(failure)
    lines = []
    for cause in sorted(failures_by_cause)[:most]:
        first, *others = failures_by_cause[cause][:most]
        lines += [f"  {cause}", f"    {first['what']}"]
        lines += [f"      {line}" for line in first.get("details", "").splitlines()]
        lines += [f"    {failure['what']}" for failure in others]
    return lines
