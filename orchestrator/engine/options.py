"""The options that say where a sweep runs, and within what limits."""

import os
from dataclasses import dataclass

from orchestrator.errors import InputError

DEFAULT_TIME_LIMIT = 3600.0
DEFAULT_WAIT = 120.0
MAX_TIMER_SECONDS = 1e7


@dataclass(frozen=True)
class Options:
    address: str | None = None
    cpus: int | None = None
    gurobi_sessions: int | None = None
    time_limit: float = DEFAULT_TIME_LIMIT
    """The most seconds that one cell may take."""

    wait: float = DEFAULT_WAIT
    """The seconds to wait for workers to start, or for a node with the resources of a task."""

    def __post_init__(self) -> None:
        _check_count("--cpus", self.cpus)
        _check_count("--gurobi-sessions", self.gurobi_sessions)
        _check_seconds("--time-limit", self.time_limit)
        _check_seconds("--wait", self.wait)

    @property
    def cluster_address(self) -> str | None:
        """The address of the cluster to join, or None if the sweep is to start a local Ray."""
        address = self.address or os.environ.get("RAY_ADDRESS")
        return None if address in ("", "local") else address


def _check_count(flag: str, value: int | None) -> None:
    if value is not None and not (isinstance(value, int) and value > 0):
        raise InputError(f"{flag} must be a whole number above 0, not {value}")


def _check_seconds(flag: str, value: float) -> None:
    if not 0 < value <= MAX_TIMER_SECONDS:
        raise InputError(f"{flag} must be from 0 to {MAX_TIMER_SECONDS:,.0f} s, not {value}")
