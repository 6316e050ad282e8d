"""The data and the baseline's times that the benchmarks share."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from algorithms.instances.generators import uniform_square
from benchmarks.baseline import textbook_lp
from benchmarks.timing import timed
from orchestrator.data.fetch.public import load_public
from orchestrator.data.generated_datasets import synthetic
from orchestrator.data.settings import DataSettings
from orchestrator.errors import WorkError
from orchestrator.plan.half_diameter import half_diameter
from orchestrator.work.dataset import Dataset

PUBLIC_DATASETS = ("covertype", "census")
BATCH_SIZES = {"covertype": 1_000, "census": 1_000, "synthetic": uniform_square.DEFAULT_ROWS}
"""The paper's data sets, each with the size of its batches."""


@dataclass
class Bench:
    """What every benchmark is given. Data is loaded when a benchmark first asks for it."""

    data_dir: Path
    offline: bool
    scratch: Path
    baseline_batch_seconds: dict[str, float] = field(default_factory=dict)
    """The baseline's time for the LP of one batch, by data set. The benchmark `lp` fills it in."""

    baseline_cell_seconds: dict[tuple[str, str], float] = field(default_factory=dict)
    """The baseline's time for one cell, by data set and protocol. `cells` fills it in."""

    @cached_property
    def datasets(self) -> dict[str, Dataset]:
        loaded = {
            name: load_public(name, DataSettings(), self.data_dir, self.offline)
            for name in PUBLIC_DATASETS
        }
        loaded["synthetic"] = synthetic(uniform_square.DEFAULT_ROWS)
        return {name: Dataset(data.instance, data.rows) for name, data in loaded.items()}

    @cached_property
    def facility_costs(self) -> dict[str, float]:
        return {
            name: half_diameter(dataset.instance, name) for name, dataset in self.datasets.items()
        }

    @cached_property
    def lp_seconds(self) -> float:
        """The unit of time called "an LP": the baseline's time for one batch of Covertype."""
        batch = self.datasets["covertype"].instance.demands[3_000:4_000]
        cost = self.facility_costs["covertype"]
        if seconds := self.baseline_batch_seconds.get("covertype"):
            return seconds
        return timed(textbook_lp, batch, cost).seconds


def require_equal(ours: float, baseline: float | None, what: str) -> None:
    if baseline is None or not math.isclose(ours, baseline, rel_tol=1e-6):
        raise WorkError(f"{what}: predofl gives {ours}, and the baseline {baseline}")
