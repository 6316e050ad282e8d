"""Choose the few cells that figures show in detail."""

from algorithms.code_version import version
from algorithms.spaces.interface import HasAxes
from orchestrator.store.grid import Grid, Labels, RecordingEntry
from orchestrator.work.dataset import Dataset

MOST_MAPS = 6
PREFERRED = ["gaussian", "reflect", "own", "alpha", "previous"]


def choose_recordings(grid: Grid, datasets: list[Dataset]) -> list[RecordingEntry]:
    """For each data set's first setting: PredOFL's phases, and maps if it has two dimensions."""
    recordings, seen, code = [], set(), version("orchestrator.work.recording_job")
    by_name = sorted(range(len(grid.algorithms)), key=lambda a: str(grid.algorithms[a].labels))
    for index, (scenario, dataset) in enumerate(zip(grid.scenarios, datasets, strict=True)):
        if scenario.labels["dataset"] in seen or "tree_beta" in scenario.labels:
            continue
        seen.add(scenario.labels["dataset"])
        instance = dataset.instance
        if not isinstance(instance.space, HasAxes):
            continue
        wanted = [
            ("phases", a)
            for a in by_name
            if grid.algorithms[a].labels["algorithm"] == "predofl" and instance.is_uniform
        ]
        if instance.demands.shape[1] == 2:
            wanted += [("maps", algorithm) for algorithm in by_name[-MOST_MAPS:]]
        typical = min(
            scenario.predictors, key=lambda p: _oddness(grid.predictors[p].labels), default=-1
        )
        for table, algorithm in wanted:
            predictor = typical if grid.uses_predictions[algorithm] else -1
            lacks_advice = algorithm in grid.need_advice and typical not in grid.give_advice
            if not lacks_advice and (predictor >= 0) == grid.uses_predictions[algorithm]:
                seed = scenario.seeds[0]
                recordings.append(RecordingEntry(table, index, predictor, seed, algorithm, code))
    return recordings


def _oddness(labels: Labels) -> tuple[object, ...]:
    """Least for a predictor of middling, varied errors."""
    name = labels["predictor"]
    rank = PREFERRED.index(name) if name in PREFERRED else len(PREFERRED)
    return rank, abs(labels.get("alpha", 0) - 0.5), abs(labels.get("std", 0) - 0.3), str(labels)
