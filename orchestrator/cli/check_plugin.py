"""The command `predofl check`, which tries the classes of a plugin file."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from orchestrator.errors import WorkError


def check(plugin: Annotated[Path, Argument(metavar="PLUGIN.py")]) -> None:
    """Try a plugin for valid output and determinism."""
    from orchestrator.api.check_plugin import faults, limits
    from orchestrator.spec.registry import load_registry

    has_failed = False
    for components in load_registry([plugin]).values():
        for component in components.values():
            if component.is_built_in:
                continue
            if fault := next(faults(component), None):
                print(f"{component.kind} {component.name}: {fault}")
                has_failed = True
            else:
                print(f"{component.kind} {component.name}: valid and deterministic")
                for limit in limits(component):
                    print(f"  but it {limit}")
    if has_failed:
        raise WorkError(f"{plugin.name} did not pass")
