"""Run the searches of all cases side by side, round by round. This knows nothing of Ray."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from typing import Any

from algorithms.adversary.annealing import Leg
from algorithms.adversary.finding import Finish
from orchestrator.console import progress
from orchestrator.work.outcome import Failure
from orchestrator.worst_case.cases import Case
from orchestrator.worst_case.plugin_checks import failure_message

RunTasks = Callable[[Sequence[Callable[[], Any]]], Iterator[tuple[int, Any]]]
"""A function that calls tasks, and yields the index and the result of each as it ends."""


@dataclass(frozen=True)
class GuardedTask:
    """A step of a search, which returns a `Failure` if the algorithm raises an error."""

    step: Leg | Finish

    def __call__(self) -> Any:
        try:
            with redirect_stdout(io.StringIO()):
                return self.step.run()
        except (Exception, SystemExit) as error:
            return Failure.of(error)


def run_cases(cases: list[Case], run_tasks: RunTasks) -> None:
    """Give every case a finding or a failure."""
    evaluations = sum(case.search.effort.evaluations for case in cases)
    with progress({"evaluations": evaluations, "shrunk and measured": len(cases)}) as advance:
        for round_number in range(max(case.search.rounds for case in cases)):
            legs = [
                (case, start, leg)
                for case in cases
                if not case.failure and round_number < case.search.rounds
                for start, leg in enumerate(case.search.legs(round_number))
            ]
            legs.sort(key=lambda entry: entry[1])  # By start, so that every case soon has a result.
            for index, result in run_tasks([GuardedTask(leg) for _, _, leg in legs]):
                case, start, leg = legs[index]
                if isinstance(result, Failure):
                    case.failure = failure_message(case.variant, result)
                else:
                    case.search.record(start, result)
                advance("evaluations", leg.evaluations)

        searched = [case for case in cases if not case.failure]
        for index, result in run_tasks([GuardedTask(case.search.finish()) for case in searched]):
            _record_finish(searched[index], result)
            advance("shrunk and measured", 1)


def unfinished(cases: list[Case]) -> list[Case]:
    """Return the cases that have a best pattern so far, and no finding."""
    return [case for case in cases if case.search.has_result and not (case.finding or case.failure)]


def finish_in_a_hurry(case: Case) -> None:
    """Measure the best pattern so far in this process, without shrinking it."""
    case.is_complete = False
    _record_finish(case, GuardedTask(case.search.finish(is_hurried=True))())


def _record_finish(case: Case, result: Any) -> None:
    if isinstance(result, Failure):
        case.failure = failure_message(case.variant, result)
    else:
        case.finding = result
