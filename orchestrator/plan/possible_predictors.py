"""Leave out the predictors that a data set cannot support, and say what is left out."""

from algorithms.spaces.interface import HasAxes
from orchestrator.errors import InputError
from orchestrator.plan.loaded_dataset import LoadedDataset
from orchestrator.plan.predictor_limits import PredictorLimits
from orchestrator.plan.select_variants import Selection
from orchestrator.spec.schema import Spec
from orchestrator.work.variant import Component, Variant


def possible_predictors(
    spec: Spec, selection: Selection, loaded_datasets: list[LoadedDataset]
) -> tuple[list[list[Variant]], list[str]]:
    """Return each data set's requested predictors that can run on it, and notices on the rest.

    A predictor that can run on no data set is an error, if any algorithm uses predictions.
    """
    possible = []
    notices = []
    reasons_left_out = {}
    for loaded in loaded_datasets:
        kept = []
        for predictor in _requested_predictors(spec, selection, loaded):
            name = predictor.component.name
            need = _unmet_need(predictor, loaded)
            if need is None:
                kept.append(predictor)
            elif name != "own":  # Every spec gets "own" unasked, so it is dropped in silence.
                reason = f"{name} needs {need}, which {loaded.spec.name} does not have"
                reasons_left_out[name] = reason
                notices.append(f"{reason}, so it is left out there.")
        possible.append(kept)

    algorithms = selection.algorithms
    needing_predictions = [algorithm for algorithm in algorithms if algorithm.uses_predictions]
    if not needing_predictions:
        return possible, []
    in_use = {predictor.component for kept in possible for predictor in kept}
    if never_used := reasons_left_out.keys() - {component.name for component in in_use}:
        reason = reasons_left_out[min(never_used)]
        raise InputError(f"the predictor {reason}; drop it, or change the data set")
    if not in_use:
        raise InputError(
            f"{needing_predictions[0]} needs predictions, and no data set has a predictor"
        )
    limits = selection.predictor_limits
    _check_limits_leave_cells(limits, in_use)
    _check_some_algorithm_can_run(algorithms, in_use)
    notices += _advice_notices(algorithms, limits, in_use)
    notices += _limit_notices(limits, loaded_datasets, possible)
    notices += _unused_predictor_notices(needing_predictions, limits, in_use)
    return possible, list(dict.fromkeys(notices))


def _requested_predictors(spec: Spec, selection: Selection, loaded: LoadedDataset) -> list[Variant]:
    """Where the spec names no predictors, a data set with its own predictions gets those alone."""
    predictors = selection.predictors[loaded.index]
    if loaded.data.predictions is None or spec.names_predictors_for(spec.datasets[loaded.index]):
        return predictors
    own = [predictor for predictor in predictors if predictor.component.name == "own"]
    return own or predictors


def _unmet_need(predictor: Variant, loaded: LoadedDataset) -> str | None:
    traits = predictor.component.traits
    instance = loaded.data.instance
    if predictor.component.name == "own" and instance.own_predictions is None:
        return "predictions"
    if traits.needs_axes and not isinstance(instance.space, HasAxes):
        return "coordinates"
    if traits.needs_history and not loaded.batches.history_count:
        return "a history"
    return None


def _check_some_algorithm_can_run(algorithms: list[Variant], predictors: set[Component]) -> None:
    has_advice = any(predictor.traits.gives_advice for predictor in predictors)
    if not has_advice and all(algorithm.needs_advice for algorithm in algorithms):
        raise InputError(
            f"{algorithms[0]} needs advice, and no predictor of the spec gives any; add the "
            "predictor previous, with history = 1"
        )


def _check_limits_leave_cells(limits: PredictorLimits, predictors: set[Component]) -> None:
    for algorithm, names in limits.names.items():
        if any(limits.can_pair(algorithm, predictor) for predictor in predictors):
            continue
        if any(predictor.name in names for predictor in predictors):
            reason = "it needs advice, and gets none there; add a predictor such as previous"
        else:
            in_use = ", ".join(sorted(predictor.name for predictor in predictors))
            reason = f"the data sets run only with {in_use}; change its predictors, or theirs"
        raise InputError(
            f"{algorithm} is limited to {', '.join(sorted(names))}, which leaves it no cell: "
            + reason
        )


def _advice_notices(
    algorithms: list[Variant], limits: PredictorLimits, predictors: set[Component]
) -> list[str]:
    notices = []
    for algorithm in sorted((a for a in algorithms if a.needs_advice), key=str):
        without_advice = sorted(
            predictor.name
            for predictor in predictors
            if limits.spec_allows(algorithm, predictor) and not predictor.traits.gives_advice
        )
        if without_advice:
            notices.append(
                f"{algorithm} needs advice, so it is left out under {', '.join(without_advice)}."
            )
    return notices


def _limit_notices(
    limits: PredictorLimits, loaded_datasets: list[LoadedDataset], possible: list[list[Variant]]
) -> list[str]:
    """Name the data sets on which an algorithm's limit leaves it no cell."""
    notices = set()
    for loaded, predictors in zip(loaded_datasets, possible, strict=True):
        components = {predictor.component for predictor in predictors}
        for algorithm, names in limits.names.items():
            if not any(limits.can_pair(algorithm, component) for component in components):
                notices.add(
                    f"{algorithm.component.name} is limited to {', '.join(sorted(names))}, so it "
                    f"is left out on {loaded.spec.name}."
                )
    return sorted(notices)


def _unused_predictor_notices(
    algorithms: list[Variant], limits: PredictorLimits, predictors: set[Component]
) -> list[str]:
    return [
        f"No algorithm lists {predictor.name} among its predictors, so it is left out."
        for predictor in sorted(predictors, key=lambda predictor: predictor.name)
        if not any(limits.spec_allows(algorithm, predictor) for algorithm in algorithms)
    ]
