"""What failed and why, in the spec's words."""

from collections import defaultdict
from dataclasses import dataclass, field

from orchestrator.store.grid import Grid, Labels

MOST_KEPT = 1_000

Cell = tuple[int, ...]
"""The places of its setting, predictor, seed and algorithm."""


@dataclass
class Failures:
    grid: Grid
    cells: set[Cell] = field(default_factory=set)
    optima: int = 0
    named: list[dict[str, str]] = field(default_factory=list)
    """The first of them, as the manifest lists them."""

    def of_cell(self, cell: Cell, cause: str, what: str = "cell") -> None:
        self.cells.add(cell)
        if len(self.named) < MOST_KEPT:
            self._name(what, self.grid.labels(*cell), cause)

    def of_optimum(self, key: str, cause: str) -> None:
        self.optima += 1
        if len(self.named) < MOST_KEPT:
            self._name("optimum", next(e.labels for e in self.grid.optima if e.key == key), cause)

    def _name(self, what: str, labels: Labels, cause: str) -> None:
        shown = {name: value for name, value in labels.items() if value is not None}
        words = (
            f"{name}={value:g}" if type(value) is float else f"{name}={value}"
            for name, value in shown.items()
        )
        self.named.append({"what": f"{what} {' '.join(words)}", "cause": cause})


def by_cause(named: list[dict[str, str]], most: int = MOST_KEPT) -> list[str]:
    """Lines that give up to `most` causes, and under each up to `most` of its failures."""
    groups = defaultdict(list)
    for failure in named:
        groups[failure["cause"]].append(failure["what"])
    lines = []
    for cause, failed in sorted(groups.items())[:most]:
        lines += [f"  {cause}", *(f"    {what}" for what in sorted(failed)[:most])]
    return lines
