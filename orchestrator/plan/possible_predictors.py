"""Which predictors a data set can have, and which algorithms they can serve."""

from algorithms.spaces.interface import HasAxes
from orchestrator.errors import InputError
from orchestrator.plan.loaded_dataset import LoadedDataset
from orchestrator.work.variant import Variant


def possible_predictors(
    sources: list[LoadedDataset], wanted: list[list[Variant]], algorithms: list[Variant]
) -> tuple[list[list[Variant]], list[str]]:
    """For each source, and a notice for all that is left out. What can run nowhere is refused."""
    kept, notices, reasons = [], [], {}
    for source, predictors in zip(sources, wanted, strict=True):
        kept.append([p for p in predictors if not _obstacle(p, source)])
        for predictor in predictors:
            name, obstacle = predictor.component.name, _obstacle(predictor, source)
            if obstacle and name != "own":
                reasons[name] = f"{name} {obstacle}, which {source.spec.name} does not have"
                notices.append(f"{reasons[name]}, so it is left out there.")
    running = {predictor.component for predictors in kept for predictor in predictors}
    guided = [algorithm for algorithm in algorithms if algorithm.uses_predictions]
    if not guided:
        return kept, []
    if nowhere := sorted(reasons.keys() - {component.name for component in running}):
        raise InputError(f"the predictor {reasons[nowhere[0]]}; drop it, or change the data set")
    if not running:
        raise InputError(f"{guided[0]} needs predictions, and no data set has a predictor")
    if mute := sorted(component.name for component in running if not component.traits.gives_advice):
        notices += [
            f"{algorithm} needs advice, so it is left out under {', '.join(mute)}."
            for algorithm in sorted(guided, key=str)
            if algorithm.needs_advice
        ]
    if len(mute) == len(running) and all(algorithm.needs_advice for algorithm in algorithms):
        raise InputError(
            f"{algorithms[0]} needs advice, and no predictor of the spec gives any; add the "
            "predictor previous, with history = 1"
        )
    return kept, list(dict.fromkeys(notices))


def _obstacle(predictor: Variant, source: LoadedDataset) -> str | None:
    traits, instance = predictor.component.traits, source.data.instance
    if predictor.component.name == "own" and instance.own_predictions is None:
        return "needs predictions"
    if traits.needs_axes and not isinstance(instance.space, HasAxes):
        return "needs coordinates"
    if traits.needs_history and not source.batches.history:
        return "needs a history"
    return None
