"""Save a live run, and load it again.

The state of an algorithm is not stored, because its layout changes between releases. Its decisions
do not change. So the file holds the settings and the requests, and loading serves them again.
"""

from pathlib import Path
from typing import Any

import numpy as np

from orchestrator.api.live.archive import Arrays, Header, damaged_error, read_archive, write_archive
from orchestrator.api.live.recorded_run import NotRepeatableError, Record, RecordedRun
from orchestrator.api.live.run_settings import RunSettings
from orchestrator.api.live.saved_locations import pack_locations, unpack_locations
from orchestrator.api.live.saved_plugins import pack_plugins, unpack_plugins
from orchestrator.errors import InputError
from orchestrator.spec.expand_variants import variants_of
from orchestrator.work.variant import Variant


def save_run(run: RecordedRun, path: str | Path) -> None:
    header, arrays = _pack_settings(run.settings)
    record = run.record()
    if run.has_unrepeated_failure:
        # If the exception had an outside cause, this file would replace one that can be loaded.
        try:
            RecordedRun.repeat(_unpack_settings(header, arrays, plugins=[]), record)
        except NotRepeatableError as error:
            raise InputError(
                f"{path} is left as it was, because the run could not be loaded: when "
                f"{run.settings.variant} is given its requests again, {error}. Continue from the "
                "file that was saved last"
            ) from None
        run.has_unrepeated_failure = False
    write_archive(path, header, arrays | record._asdict())


def load_run(path: str | Path, plugins: list[Path | type]) -> RecordedRun:
    header, arrays = read_archive(path)
    try:
        settings = _unpack_settings(header, arrays, plugins)
        record = Record(**{name: arrays[name] for name in Record._fields})
    except InputError as error:
        raise InputError(f"cannot load {path}: {error}") from None
    except (LookupError, TypeError, ValueError):
        raise damaged_error(path) from None

    try:
        return RecordedRun.repeat(settings, record)
    except NotRepeatableError as error:
        if settings.variant.is_built_in:
            hint = "Load it with the release, and on the kind of machine, that saved it"
        else:
            hint = (
                "A plugin must decide from its requests alone: take chance from request.coin or "
                "from a seeded generator in self, and use no clock or other outside state"
            )
        raise InputError(
            f"cannot load {path}: when {settings.variant} is given the saved requests again, "
            f"{error}. {hint}"
        ) from error.__cause__


def _pack_settings(settings: RunSettings) -> tuple[Header, Arrays]:
    header, arrays = pack_locations(settings.locations)
    header |= {
        "algorithm": _as_spec_entry(settings.variant),
        "plugins": pack_plugins(settings.variant),
        "facility_cost": settings.facility_cost,
        "seed": settings.seed,
        "n": settings.total,
        "advice_sizes": [len(sites) for sites in settings.advice_sets],
    }
    if settings.advice_sets:
        arrays["advice"] = np.concatenate(settings.advice_sets)
    return header, arrays


def _unpack_settings(header: Header, arrays: Arrays, plugins: list[Path | type]) -> RunSettings:
    registry = unpack_plugins(header["plugins"], replacements=plugins)
    [variant] = variants_of(header["algorithm"], "algorithm", registry, "algorithm")
    advice_sets = []
    if header["advice_sizes"]:
        advice_sets = np.split(arrays["advice"], np.cumsum(header["advice_sizes"])[:-1])
    return RunSettings(
        variant=variant,
        facility_cost=header["facility_cost"],
        seed=header["seed"],
        total=header["n"],
        locations=unpack_locations(header, arrays),
        advice_sets=advice_sets,
    )


def _as_spec_entry(variant: Variant) -> dict[str, Any]:
    """Return the algorithm as a spec names it, with every parameter, the defaults too."""
    entry: dict[str, Any] = {"name": variant.component.name, **variant.parameters}
    if variant.sides:
        entry["sides"] = [_as_spec_entry(side) for side in variant.sides]
    return entry
