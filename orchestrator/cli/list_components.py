"""`predofl list` and `predofl check`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument

from orchestrator.errors import WorkError


def catalog(
    plugins: Annotated[
        list[Path] | None, Argument(metavar="[PLUGIN.py]...", help="List theirs too.")
    ] = None,
) -> None:
    """Show all that a spec can name, with its parameters."""
    from algorithms.spaces.catalog import METRICS
    from orchestrator.data.fetch.catalog import PUBLIC
    from orchestrator.spec.dataset_schema import BUILT_IN
    from orchestrator.spec.load import PRESETS
    from orchestrator.spec.registry import load_registry

    for kind, components in load_registry(plugins or []).items():
        print("Data sets" if kind == "dataset" else f"{kind.capitalize()}s")
        for name, component in components.items():
            sides = component.traits.default_sides
            defaults = ({"sides": sides} if sides else {}) | component.defaults
            print(f"  {name:<16} {component.description}".rstrip())
            if defaults:
                print(" " * 19 + ", ".join(f"{k} = {json.dumps(v)}" for k, v in defaults.items()))
        print(end="\n" * (kind != "dataset"))
    for name, settings in BUILT_IN.items():
        about = PUBLIC[name].title if name in PUBLIC else ", ".join(sorted(settings))
        print(f"  {name:<16} {about}")
    print(f"\nMetrics\n  {', '.join(METRICS)}\n\nPresets")
    for name, path in PRESETS.items():
        print(f"  {name:<16} {path.read_text().splitlines()[0].removeprefix('# ')}")


def check(plugin: Annotated[Path, Argument(metavar="PLUGIN.py")]) -> None:
    """Try a plugin for valid output and determinism."""
    from orchestrator.api.check_plugin import faults, limits
    from orchestrator.spec.registry import load_registry

    found = [c for kind in load_registry([plugin]).values() for c in kind.values()]
    failed = 0
    for component in (c for c in found if not c.is_built_in):
        fault = next(faults(component), None)
        print(f"{component.kind} {component.name}: {fault or 'valid and deterministic'}")
        for limit in () if fault else limits(component):
            print(f"  but it {limit}")
        failed += fault is not None
    if failed:
        raise WorkError(f"{plugin.name} did not pass")
