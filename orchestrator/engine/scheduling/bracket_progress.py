"""Show the gap between the bounds of a long bracket, as it closes on a worker."""

import time
from contextlib import suppress
from functools import partial
from typing import Any

import ray

from orchestrator.console import MIN_DEMANDS_TO_SHOW_GAP, SECONDS_BETWEEN_LINES, notice
from orchestrator.work.optimum_job import GapCallback, OptimumJob


class _Mailbox:
    """A Ray actor that holds the latest gap of each bracket, until the driver takes them."""

    def __init__(self) -> None:
        self._gap_by_bracket: dict[str, float] = {}

    def put(self, bracket_name: str, gap: float) -> None:
        self._gap_by_bracket[bracket_name] = gap

    def take_all(self) -> dict[str, float]:
        gap_by_bracket = self._gap_by_bracket
        self._gap_by_bracket = {}
        return gap_by_bracket


def _send_gap(mailbox: Any, bracket_name: str, gap: float) -> None:
    mailbox.put.remote(bracket_name, gap)


class BracketProgress:
    """The driver's end of a mailbox, through which workers send their gaps to the user.

    Nothing waits for the mailbox, and a sweep goes on without it if it dies.
    """

    def __init__(self) -> None:
        self._mailbox: Any | None = None
        self._pending_request: Any | None = None
        self._requested_at = time.monotonic()

    def callback_for(self, job: OptimumJob) -> GapCallback | None:
        """Return a function for the worker to call with each new gap, or None for a short job."""
        if job.demand_count < MIN_DEMANDS_TO_SHOW_GAP:
            return None
        if self._mailbox is None:
            self._mailbox = ray.remote(num_cpus=0)(_Mailbox).remote()
        bracket_name = f"{job.demand_count:,} demands at f = {job.facility_cost:.4g}"
        return partial(_send_gap, self._mailbox, bracket_name)

    def poll(self) -> None:
        """Print the gaps that have arrived, and ask for new ones every few seconds."""
        self._print_reply_if_ready()
        is_due = time.monotonic() - self._requested_at > SECONDS_BETWEEN_LINES
        if is_due and self._mailbox is not None and self._pending_request is None:
            self._pending_request = self._mailbox.take_all.remote()
            self._requested_at = time.monotonic()

    def _print_reply_if_ready(self) -> None:
        if self._pending_request is None:
            return
        ready, _ = ray.wait([self._pending_request], timeout=0)
        if not ready:
            return
        with suppress(ray.exceptions.RayError):
            for bracket_name, gap in ray.get(self._pending_request).items():
                notice(f"solving {bracket_name}: the bounds are {gap:.2%} apart")
        self._pending_request = None
