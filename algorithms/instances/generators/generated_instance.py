"""What a built-in generator gives."""

from dataclasses import dataclass

from algorithms.arrays import Ints
from algorithms.instances.instance import Instance


@dataclass(frozen=True)
class GeneratedInstance:
    """One instance, with its own facility cost."""

    instance: Instance
    columns: tuple[str, ...] = ()
    optimum: tuple[float, Ints] | None = None
    """If it is known exactly: its cost, and its centers among the instance's site locations."""


def require_size(what: str, count: int, most: int = 1_000_000) -> None:
    if not 1 <= count <= most:
        raise ValueError(f"{what} must be from 1 to {most:,}, not {count:,}")
