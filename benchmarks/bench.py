"""What the benchmarks share: their data, their clock, and how they report."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from algorithms.instances.generators import uniform_square as uniform
from benchmarks.baseline import textbook_lp
from orchestrator.data.fetch.public import load_public
from orchestrator.data.generated_datasets import synthetic
from orchestrator.data.settings import DataSettings
from orchestrator.errors import WorkError
from orchestrator.plan.half_diameter import half_diameter
from orchestrator.work.dataset import Dataset

T = TypeVar("T")

PUBLIC = "covertype", "census"
BATCH_SIZES = {"covertype": 1_000, "census": 1_000, "synthetic": uniform.ROWS}


@dataclass
class Bench:
    data_dir: Path
    offline: bool
    scratch: Path
    baseline_lp: dict[str, float] = field(default_factory=dict)
    """Seconds for a batch of each data set, as far as they have been measured."""

    baseline_cell: dict[tuple[str, str], float] = field(default_factory=dict)
    """The same for a cell of each data set and protocol."""

    @cached_property
    def datasets(self) -> dict[str, Dataset]:
        points = {
            name: load_public(name, DataSettings(), self.data_dir, self.offline) for name in PUBLIC
        }
        points["synthetic"] = synthetic(uniform.ROWS)
        return {name: Dataset(each.instance, each.rows) for name, each in points.items()}

    @cached_property
    def facility_costs(self) -> dict[str, float]:
        return {name: half_diameter(each.instance, name) for name, each in self.datasets.items()}

    @cached_property
    def lp_seconds(self) -> float:
        """The unit "an LP": the baseline's time for one batch of Covertype."""
        batch = self.datasets["covertype"].instance.demands[3_000:4_000]
        cost = self.facility_costs["covertype"]
        return self.baseline_lp.get("covertype") or timed(textbook_lp, batch, cost)[0]


def timed(function: Callable[..., T], *arguments: object) -> tuple[float, T]:
    started = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - started, result


def best_of(function: Callable[..., T], *arguments: object) -> tuple[float, T]:
    """The best of three runs, or the only one of a call that takes over a second."""
    seconds, result = timed(function, *arguments)
    repeats = [timed(function, *arguments)[0] for _ in range(2 if seconds < 1 else 0)]
    return min([seconds, *repeats]), result


def require_equal(ours: float, theirs: float | None, what: str) -> None:
    if theirs is None or not math.isclose(ours, theirs, rel_tol=1e-6):
        raise WorkError(f"{what}: predofl gives {ours}, and the baseline {theirs}")


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def span(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{float(f'{seconds / size:.3g}'):,g} {unit}"
    return f"{seconds * 1e6:.3g} µs"


def times(ratio: float) -> str:
    return f"{float(f'{ratio:.3g}'):,g} times"


def size(count: int) -> str:
    return f"{count / 1e9:.2f} GB" if count else "not measured"
