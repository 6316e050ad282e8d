"""Leave out the predictors that a data set cannot support, and say what is left out."""

from algorithms.spaces.interface import HasAxes
from orchestrator.errors import InputError
from orchestrator.plan.loaded_dataset import LoadedDataset
from orchestrator.work.variant import Component, Variant


def possible_predictors(
    loaded_datasets: list[LoadedDataset], requested: list[list[Variant]], algorithms: list[Variant]
) -> tuple[list[list[Variant]], list[str]]:
    """Return each data set's requested predictors that can run on it, and notices on the rest.

    A predictor that can run on no data set is an error, if any algorithm uses predictions.
    """
    possible = []
    notices = []
    reasons_left_out = {}
    for loaded, predictors in zip(loaded_datasets, requested, strict=True):
        kept = []
        for predictor in predictors:
            name = predictor.component.name
            need = _unmet_need(predictor, loaded)
            if need is None:
                kept.append(predictor)
            elif name != "own":  # Every spec gets "own" unasked, so it is dropped in silence.
                reason = f"{name} needs {need}, which {loaded.spec.name} does not have"
                reasons_left_out[name] = reason
                notices.append(f"{reason}, so it is left out there.")
        possible.append(kept)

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
    _check_some_algorithm_can_run(algorithms, in_use)
    notices += _advice_notices(algorithms, in_use)
    return possible, list(dict.fromkeys(notices))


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


def _advice_notices(algorithms: list[Variant], predictors: set[Component]) -> list[str]:
    without_advice = sorted(
        predictor.name for predictor in predictors if not predictor.traits.gives_advice
    )
    if not without_advice:
        return []
    return [
        f"{algorithm} needs advice, so it is left out under {', '.join(without_advice)}."
        for algorithm in sorted(algorithms, key=str)
        if algorithm.needs_advice
    ]
