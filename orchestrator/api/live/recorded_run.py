"""A live run that keeps its requests, so that it can be rebuilt by serving them again."""

from array import array
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Flags, Floats, Ints
from algorithms.instances.prepared_points import PreparedPoints
from algorithms.online.facilities import FacilityStore
from algorithms.online.interface import Requests
from algorithms.online.running.live_run import Decision, LiveRun
from algorithms.random_streams import Purpose, stream
from orchestrator.api.live.run_settings import RunSettings
from orchestrator.errors import InputError
from orchestrator.work.outcome import describe_error

# Another machine may round the last bits of a float differently.
LOCATION_TOLERANCE = 1e-12
COST_TOLERANCE = 1e-9


class Record(NamedTuple):
    """The requests of a run, and what came of them. Locations are in the data's own coordinates."""

    demands: Floats
    predictions: Floats
    weights: Floats
    failed_times: Ints
    """The requests during which the algorithm raised an exception."""

    opening_times: Ints
    opening_locations: Floats
    """Where the algorithm opened facilities. The existing ones are not among them."""

    total_costs: Floats
    """The cost of the run, followed by those of its sides if it is a combination."""

    side_locations: Floats
    """The open facilities of one side after another, since a combination may follow them later."""


class NotRepeatableError(InputError):
    """Serving a record's requests again gave another result. The message says what differs."""


class RecordedRun:
    def __init__(self, settings: RunSettings) -> None:
        self.settings = settings
        self.time = 0
        self.has_unrepeated_failure = False
        """Whether the algorithm raised an exception, and it is not known to do so again."""

        self._is_serving = False
        self._failed_times: list[int] = []
        self._coins = stream(settings.seed, Purpose.COINS)
        self._run: LiveRun | None = None
        self._request_numbers = array("d")
        """The demand, the prediction and the weight of one request after another."""

    @classmethod
    def repeat(cls, settings: RunSettings, record: Record) -> "RecordedRun":
        """Serve a record's requests again. Raise NotRepeatableError if the result differs."""
        run = cls(settings)
        if len(record.weights) == 0:
            return run
        if settings.variant.is_built_in and len(record.failed_times) == 0:
            run._repeat_all_at_once(record)
        else:
            run._repeat_one_at_a_time(record)
        run._check_result(record)
        run.has_unrepeated_failure = False
        return run

    @property
    def cost(self) -> float:
        return 0.0 if self._run is None else self._run.cost

    def facilities(self) -> Floats:
        """Return the location of each open facility, the existing ones first."""
        space = self.settings.context.space
        existing = self.settings.context.site_lookup.existing
        if self._run is not None:
            store = self._run.facilities
        elif existing is not None:
            store = FacilityStore(space.index(existing.embedded).open_set, 1, existing)
        else:
            return np.empty((0, self.settings.locations.width))
        return space.restore(store.openings().locations)

    def serve(self, demand: Floats, prediction: Floats, weight: float) -> Decision:
        """Serve a valid request, whose demand and prediction are each an array of one row."""
        time = self.time
        try:
            self._is_serving = True
            request = self._add_requests(demand, prediction, np.array([weight]))
            return self._started_run(request).serve(request)
        except BaseException:
            self._failed_times.append(time)
            self.has_unrepeated_failure = True
            raise
        finally:
            self._is_serving = False

    def record(self) -> Record:
        """Return a copy of the requests and the result. No request may be half served."""
        time = self.time
        was_serving = self._is_serving
        numbers = self._request_numbers[:]
        opening_times, opening_locations = self._openings()
        total_costs = self._total_costs()
        side_locations = self._side_locations()
        if was_serving or self._is_serving or self.time != time:
            raise InputError(
                "a run cannot be saved while it serves a request, as from a signal handler or "
                "another thread; save it between two requests"
            )

        width = self.settings.locations.width
        rows = np.frombuffer(numbers).reshape(time, 2 * width + 1)
        return Record(
            demands=rows[:, :width],
            predictions=rows[:, width:-1],
            weights=rows[:, -1],
            failed_times=np.array(self._failed_times, np.int64),
            opening_times=opening_times,
            opening_locations=opening_locations,
            total_costs=total_costs,
            side_locations=side_locations,
        )

    def _add_requests(self, demands: Floats, predictions: Floats, weights: Floats) -> Requests:
        """Record the next requests, and give them their coins."""
        context = self.settings.context
        requests = Requests(
            context=context,
            demands=PreparedPoints(demands, context.space, context.site_lookup),
            predictions=PreparedPoints(predictions, context.space, context.site_lookup),
            weights=weights,
            coins=self._coins.random(len(weights)),
            start=self.time,
        )
        rows = np.concatenate([demands, predictions, weights[:, None]], axis=1)
        self._request_numbers.frombytes(rows.tobytes())
        self.time += len(weights)
        self.settings.locations.width = demands.shape[1]
        return requests

    def _started_run(self, requests: Requests) -> LiveRun:
        if self._run is None:
            index = requests.context.space.index(requests.demands.embedded)
            existing = requests.context.site_lookup.existing
            self._run = LiveRun(self.settings.variant.factory, index, existing)
        return self._run

    def _openings(self) -> tuple[Ints, Floats]:
        if self._run is None:
            return np.empty(0, np.int64), np.empty((0, self.settings.locations.width))
        store = self._run.facilities
        openings = store.openings(since=store.existing_count)
        return openings.times, self.settings.context.space.restore(openings.locations)

    def _total_costs(self) -> Floats:
        if self._run is None:
            return np.empty(0)
        return np.array([run.cost for run in (self._run, *self._run.all_sides())])

    def _side_locations(self) -> Floats:
        sides = [] if self._run is None else self._run.all_sides()
        locations = [self.settings.context.space.restore(side.openings.locations) for side in sides]
        return np.concatenate([np.empty((0, self.settings.locations.width)), *locations])

    def _repeat_all_at_once(self, record: Record) -> None:
        requests = self._add_requests(record.demands, record.predictions, record.weights)
        self._started_run(requests).catch_up(requests)

    def _repeat_one_at_a_time(self, record: Record) -> None:
        """Make the very calls that the recorded run made, since two sides may share some state."""
        failed_times = set(record.failed_times.tolist())
        for time, weight in enumerate(record.weights.tolist()):
            try:
                self.serve(record.demands[[time]], record.predictions[[time]], weight)
            except Exception as error:
                if time not in failed_times:
                    raise NotRepeatableError(
                        f"it fails at request {time:,} (from 0), with {describe_error(error)}"
                    ) from error
            else:
                if time in failed_times:
                    raise NotRepeatableError(
                        f"it serves request {time:,} (from 0), which raised an exception before"
                    )

    def _check_result(self, record: Record) -> None:
        time = self._first_time_with_other_openings(record)
        if time is not None:
            raise NotRepeatableError(f"it opens other facilities at request {time:,} (from 0)")
        sides_now = self._side_locations()
        sides_before = record.side_locations
        if len(sides_now) != len(sides_before) or not self._are_same(sides_now, sides_before).all():
            raise NotRepeatableError("one of its sides opens other facilities")
        costs = self._total_costs()
        for position, (cost, recorded) in enumerate(zip(costs, record.total_costs, strict=False)):
            if not np.isclose(cost, recorded, rtol=COST_TOLERANCE, atol=0):
                whose = "its cost" if position == 0 else "the cost of one of its sides"
                raise NotRepeatableError(f"{whose} is {cost:.12g}, and not {recorded:.12g}")

    def _first_time_with_other_openings(self, record: Record) -> int | None:
        times, locations = self._openings()
        count = min(len(times), len(record.opening_times))
        is_same = self._are_same(locations[:count], record.opening_locations[:count])
        is_same &= times[:count] == record.opening_times[:count]

        same_count = count if is_same.all() else int(is_same.argmin())
        other_times = [*times[same_count:], *record.opening_times[same_count:]]
        return int(min(other_times)) if other_times else None

    def _are_same(self, locations: Floats, recorded: Floats) -> Flags:
        """Compare row by row. They are embedded first, since two longitudes can name one place."""
        embed = self.settings.context.space.embed
        errors = np.abs(embed(locations) - embed(recorded)).max(axis=1)
        return errors <= LOCATION_TOLERANCE * np.abs(embed(recorded)).max(axis=1)
