"""The command `predofl list`, which shows all that a spec can name."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument

if TYPE_CHECKING:
    from orchestrator.work.variant import Component


def list_components(
    plugins: Annotated[
        list[Path] | None, Argument(metavar="[PLUGIN.py]...", help="List theirs too.")
    ] = None,
) -> None:
    """Show all that a spec can name, with its parameters."""
    from algorithms.spaces.catalog import METRICS
    from orchestrator.data.fetch.catalog import PUBLIC_DATASETS
    from orchestrator.spec.dataset_schema import BUILT_IN_SETTINGS
    from orchestrator.spec.load import PRESETS
    from orchestrator.spec.registry import load_registry

    registry = load_registry(plugins or [])
    print("Algorithms")
    _print_components(registry["algorithm"].values())

    print("\nPredictors")
    _print_components(registry["predictor"].values())

    print("\nData sets")
    _print_components(registry["dataset"].values())
    for name, settings in BUILT_IN_SETTINGS.items():
        if name in PUBLIC_DATASETS:
            _print_row(name, PUBLIC_DATASETS[name].title)
        else:
            _print_row(name, ", ".join(sorted(settings)))

    print(f"\nMetrics\n  {', '.join(METRICS)}")

    print("\nPresets")
    for name, path in PRESETS.items():
        first_line = path.read_text().splitlines()[0]
        _print_row(name, first_line.removeprefix("# "))


def _print_components(components: Iterable["Component"]) -> None:
    for component in components:
        _print_row(component.name, component.description)
        defaults: dict[str, Any] = component.defaults
        if component.traits.default_sides:
            defaults = {"sides": component.traits.default_sides} | defaults
        if defaults:
            spelt = [f"{name} = {json.dumps(value)}" for name, value in defaults.items()]
            _print_row("", ", ".join(spelt))


def _print_row(name: str, text: str) -> None:
    print(f"  {name:<16} {text}".rstrip())
