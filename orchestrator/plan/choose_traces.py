"""Choose the few cells that are traced for the figures."""

from algorithms.code_version import version
from algorithms.instances.instance import Instance
from algorithms.spaces.interface import HasAxes
from orchestrator.store.grid import Grid, Labels, TraceEntry
from orchestrator.work.cell_id import NO_PREDICTOR
from orchestrator.work.dataset import Dataset

MAX_MAPS = 6
PREFERRED_PREDICTORS = ["gaussian", "reflect", "own", "alpha", "previous"]
PREFERRED_ALPHA = 0.5
PREFERRED_STD = 0.3


def choose_traces(grid: Grid, datasets: list[Dataset]) -> list[TraceEntry]:
    """Choose cells from the first scenario of each data set that has coordinates.

    `datasets` has the data set of each of the grid's scenarios. Lower-bound trees are left out.
    """
    traces = []
    seen_names = set()
    for index, (scenario, dataset) in enumerate(zip(grid.scenarios, datasets, strict=True)):
        name = scenario.labels["dataset"]
        is_tree = "tree_beta" in scenario.labels
        if name in seen_names or is_tree:
            continue
        seen_names.add(name)
        if isinstance(dataset.instance.space, HasAxes):
            traces += _scenario_traces(grid, index, dataset.instance)
    return traces


def _scenario_traces(grid: Grid, scenario_index: int, instance: Instance) -> list[TraceEntry]:
    scenario = grid.scenarios[scenario_index]
    wanted = _tables_and_algorithms(grid, instance)
    traces = []
    for table, algorithm in wanted:
        # The traces of one table share a predictor, since they are drawn side by side.
        algorithms_in_table = [index for name, index in wanted if name == table]
        best_predictor = _best_predictor(grid, scenario.predictors, algorithms_in_table)
        predictor = best_predictor if grid.uses_predictions[algorithm] else NO_PREDICTOR
        if grid.can_pair(algorithm, predictor):
            traces.append(
                TraceEntry(
                    table=table,
                    scenario=scenario_index,
                    predictor=predictor,
                    seed=scenario.seeds[0],
                    algorithm=algorithm,
                    version=version("orchestrator.work.trace_job"),
                )
            )
    return traces


def _best_predictor(grid: Grid, predictors: list[int], algorithms: list[int]) -> int:
    """Choose among the predictors that at least one of the algorithms runs with."""
    usable = [
        predictor
        for predictor in predictors
        if any(grid.can_pair(algorithm, predictor) for algorithm in algorithms)
    ]
    return min(
        usable,
        key=lambda index: _predictor_rank(grid.predictors[index].labels),
        default=NO_PREDICTOR,
    )


def _tables_and_algorithms(grid: Grid, instance: Instance) -> list[tuple[str, int]]:
    """List what to trace: PredOFL's phases on a uniform instance, and maps in two dimensions."""
    labels = [entry.labels for entry in grid.algorithms]
    by_name = sorted(range(len(labels)), key=lambda index: str(labels[index]))
    wanted = []
    if instance.is_uniform:
        wanted += [("phases", i) for i in by_name if labels[i]["algorithm"] == "predofl"]
    if instance.demands.shape[1] == 2:
        wanted += [("maps", i) for i in by_name[-MAX_MAPS:]]
    return wanted


def _predictor_rank(labels: Labels) -> tuple[object, ...]:
    """Return a sort key that puts predictors with middling, varied errors first."""
    name = labels["predictor"]
    if name in PREFERRED_PREDICTORS:
        name_rank = PREFERRED_PREDICTORS.index(name)
    else:
        name_rank = len(PREFERRED_PREDICTORS)
    alpha_distance = abs(labels.get("alpha", 0) - PREFERRED_ALPHA)
    std_distance = abs(labels.get("std", 0) - PREFERRED_STD)
    return name_rank, alpha_distance, std_distance, str(labels)
