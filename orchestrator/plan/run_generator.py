"""Run a plugin's generator, and read what it gives as any other data."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path

import numpy as np

from orchestrator.data.loaded_data import LoadedData
from orchestrator.data.read import read_data
from orchestrator.data.settings import DataSettings
from orchestrator.spec.load import load_data_settings
from orchestrator.spec.value_types import positive_cost
from orchestrator.work.outcome import cause
from orchestrator.work.variant import Variant


@dataclass(frozen=True)
class GeneratorOutput:
    """The data, and the settings that the generator chose for it, if it did."""

    data: LoadedData
    facility_cost: float | None
    batch_size: int | None


def generate(
    variant: Variant, layout: DataSettings, resolve: Callable[[str], Path] = Path
) -> GeneratorOutput:
    """The settings of the spec go before those that the generator returns."""
    try:
        method = variant().generate
        takes_rng = bool(inspect.signature(method).parameters)
        made = method(np.random.default_rng(0)) if takes_rng else method()
    except (Exception, SystemExit) as error:
        raise ValueError(f"{variant} failed: {cause(error)}") from None
    own = dict(made) if isinstance(made, dict) else {"data": made}
    if (source := own.pop("data", None)) is None:
        raise ValueError(f"{variant} gave no data: return points, a graph, or a dict with `data`")
    if (cost := own.pop("facility_cost", None)) is not None:
        cost = positive_cost(cost)
    if (batch_size := own.pop("batch_size", None)) is not None:
        if isinstance(batch_size, bool) or not isinstance(batch_size, Integral) or batch_size < 1:
            raise ValueError(
                f"{variant} gave the batch_size {batch_size!r}; give a whole number above 0"
            )
        batch_size = int(batch_size)
    given = {
        key: getattr(layout, key)
        for key in layout.model_fields_set & set(DataSettings.model_fields)
    }
    data = read_data(source, load_data_settings(own | given), str(variant), resolve=resolve)
    return GeneratorOutput(data, cost, batch_size)
