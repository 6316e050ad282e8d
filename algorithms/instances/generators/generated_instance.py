"""What a built-in generator returns, and the check of the sizes that it is asked for."""

from dataclasses import dataclass

from algorithms.arrays import Ints
from algorithms.instances.instance import Instance

MAX_SIZE = 1_000_000


@dataclass(frozen=True)
class GeneratedInstance:
    """One instance, with its own facility cost."""

    instance: Instance
    columns: tuple[str, ...] = ()
    """The names of the coordinates."""

    optimum: tuple[float, Ints] | None = None
    """The optimum's cost and its centers, as indices into `site_locations`, if they are known."""


def require_size(what: str, count: int) -> None:
    if not 1 <= count <= MAX_SIZE:
        raise ValueError(f"{what} must be from 1 to {MAX_SIZE:,}, not {count:,}")
