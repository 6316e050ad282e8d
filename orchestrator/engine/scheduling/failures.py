"""Keep track of what failed and why, and describe it in the words of the spec."""

from collections import defaultdict
from dataclasses import dataclass, field

from orchestrator.store.grid import Grid, Labels
from orchestrator.work.cell_id import Cell

MAX_DESCRIBED_FAILURES = 1_000


@dataclass
class Failures:
    grid: Grid
    cells: set[Cell] = field(default_factory=set)
    """The cells that failed, or whose recording did."""

    optimum_count: int = 0
    """How many optima failed."""

    descriptions: list[dict[str, str]] = field(default_factory=list)
    """The first failures as the manifest lists them, each with a "what" and a "cause"."""

    def add_cell(self, cell: Cell, cause: str, kind: str = "cell") -> None:
        self.cells.add(cell)
        if len(self.descriptions) < MAX_DESCRIBED_FAILURES:
            labels = self.grid.labels(
                cell.scenario_index, cell.predictor_index, cell.seed, cell.algorithm_index
            )
            self._describe(kind, labels, cause)

    def add_optimum(self, key: str, cause: str) -> None:
        self.optimum_count += 1
        if len(self.descriptions) < MAX_DESCRIBED_FAILURES:
            labels = next(entry.labels for entry in self.grid.optima if entry.key == key)
            self._describe("optimum", labels, cause)

    def _describe(self, kind: str, labels: Labels, cause: str) -> None:
        words = [_format_label(name, value) for name, value in labels.items() if value is not None]
        self.descriptions.append({"what": f"{kind} {' '.join(words)}", "cause": cause})


def _format_label(name: str, value: object) -> str:
    return f"{name}={value:g}" if type(value) is float else f"{name}={value}"


def lines_by_cause(
    descriptions: list[dict[str, str]], most: int = MAX_DESCRIBED_FAILURES
) -> list[str]:
    """Return lines that give up to `most` causes, and under each up to `most` of its failures."""
    failed_by_cause = defaultdict(list)
    for failure in descriptions:
        failed_by_cause[failure["cause"]].append(failure["what"])
    lines = []
    for cause in sorted(failed_by_cause)[:most]:
        lines.append(f"  {cause}")
        for what in sorted(failed_by_cause[cause])[:most]:
            lines.append(f"    {what}")
    return lines
