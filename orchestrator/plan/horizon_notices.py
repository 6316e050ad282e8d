"""Say where a horizon does not tell algorithms what its name suggests."""

from orchestrator.plan.loaded_dataset import LoadedDataset
from orchestrator.spec.schema import Spec
from orchestrator.work.variant import Variant


def horizon_notices(
    spec: Spec, loaded_datasets: list[LoadedDataset], predictors: list[list[Variant]]
) -> list[str]:
    """`predictors` has those of each data set."""
    notices = []
    for loaded, its_predictors in zip(loaded_datasets, predictors, strict=True):
        name = loaded.spec.name
        if "previous" in loaded.spec.horizon:
            if not loaded.batches.history_count:
                notices.append(
                    f'{name} has no history, so under the horizon "previous" an algorithm is told '
                    "no number of requests in its first batch, or in a stream."
                )
            elif "stream" in spec.protocols and loaded.batches.served_count > 1:
                notices.append(
                    f'{name}: under the horizon "previous", a stream of several batches is told '
                    "the length of only one, the last of the history."
                )
        if loaded.spec.horizon != ["exact"]:
            notices += [
                f"The predictor {predictor.component.name} is told the exact number of requests "
                "under every horizon."
                for predictor in its_predictors
                if predictor.component.traits.uses_horizon
            ]
    return list(dict.fromkeys(notices))
