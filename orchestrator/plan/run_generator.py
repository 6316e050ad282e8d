"""Run a plugin's generator, and read what it returns like any other data."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from algorithms.random_streams import Purpose, stream
from orchestrator.data.loaded_data import LoadedData
from orchestrator.data.read import read_data
from orchestrator.data.settings import DataSettings
from orchestrator.plan.random_draws import REFERENCE_SEED
from orchestrator.spec.load import load_data_settings
from orchestrator.spec.value_types import positive_cost
from orchestrator.work.outcome import describe_error
from orchestrator.work.variant import Variant


@dataclass(frozen=True)
class GeneratorOutput:
    """A generator's data, with the facility cost and the batch size that it chose, if any."""

    data: LoadedData
    facility_cost: float | None
    batch_size: int | None


def generate(
    variant: Variant,
    settings: DataSettings,
    resolve: Callable[[str], Path] = Path,
    seed: int | None = None,
) -> GeneratorOutput:
    """Run a generator. The spec's `settings` override those that the generator returns.

    A random generator needs the `seed` of the instance to draw. The others have one instance.
    """
    returned = _call_generator(variant, seed)
    raw_data = returned.pop("data", None)
    if raw_data is None:
        raise ValueError(f"{variant} gave no data: return points, a graph, or a dict with `data`")
    facility_cost = returned.pop("facility_cost", None)
    if facility_cost is not None:
        facility_cost = positive_cost(facility_cost)
    batch_size = returned.pop("batch_size", None)
    if batch_size is not None:
        batch_size = _validate_batch_size(batch_size, variant)

    set_by_spec = settings.model_fields_set & set(DataSettings.model_fields)
    overrides = {name: getattr(settings, name) for name in set_by_spec}
    merged_settings = load_data_settings(returned | overrides)
    is_further_draw = seed not in (None, REFERENCE_SEED)
    data = read_data(
        raw_data, merged_settings, str(variant), resolve=resolve, quiet=is_further_draw
    )
    return GeneratorOutput(data, facility_cost, batch_size)


def _call_generator(variant: Variant, seed: int | None) -> dict[str, Any]:
    """Return the generator's result as a new dict, with `data` and any settings for it."""
    rng = np.random.default_rng(0) if seed is None else stream(seed, Purpose.GENERATOR)
    try:
        method = variant().generate
        takes_rng = bool(inspect.signature(method).parameters)
        result = method(rng) if takes_rng else method()
    except (Exception, SystemExit) as error:
        raise ValueError(f"{variant} failed: {describe_error(error)}") from error
    if seed is not None and not takes_rng:
        raise ValueError(
            f"{variant} says is_random = True, so it must draw from the seed's random numbers; "
            "write generate(self, rng)"
        )
    return dict(result) if isinstance(result, dict) else {"data": result}


def _validate_batch_size(batch_size: Any, variant: Variant) -> int:
    if isinstance(batch_size, bool) or not isinstance(batch_size, Integral) or batch_size < 1:
        raise ValueError(
            f"{variant} gave the batch_size {batch_size!r}; give a whole number above 0"
        )
    return int(batch_size)
