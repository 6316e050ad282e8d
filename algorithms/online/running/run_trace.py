"""Every decision of one run on one instance. An offline solution can be traced like a run."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.instances.instance import Instance
from algorithms.online.facilities import FacilityStore, Openings
from algorithms.online.running.ledger import Run, price
from algorithms.online.running.trial import PredictorOutput


@dataclass(frozen=True)
class RunTrace:
    run: Run
    predictor_output: PredictorOutput | None
    """It is None if the run had no predictor."""

    serving: Ints
    """The facility that served each demand, by its index among the run's openings."""

    distances: Floats
    """The distance from each demand to that facility."""

    @classmethod
    def of(cls, run: Run, predictor_output: PredictorOutput | None = None) -> "RunTrace":
        serving, distances = run.serving()
        return cls(run, predictor_output, serving, distances)

    @property
    def instance(self) -> Instance:
        return self.run.instance

    @property
    def openings(self) -> Openings:
        return self.run.openings

    def facility_locations(self) -> Floats:
        """Return the location of each facility, in the data's own coordinates."""
        return self.instance.space.restore(self.openings.locations)

    def opening_costs(self) -> Floats:
        """Return what each request paid for the facilities that it opened."""
        return _sums(self.openings.times, self.run.facility_costs(), count=len(self.serving))

    def demand_counts(self) -> Ints:
        """Return how many demands each facility served."""
        return np.bincount(self.serving, minlength=len(self.openings.times))

    def loads(self) -> Floats:
        """Return the total weight of the demands that each facility served."""
        return _sums(self.serving, self.instance.all_weights, count=len(self.openings.times))


def trace_solution(instance: Instance, centers: Floats) -> RunTrace:
    """Trace an offline solution as a run in which a center opens when a demand first uses it.

    `centers` are in the data's own coordinates. One that no demand uses opens last.
    """
    store = FacilityStore(
        instance.demand_index.open_set, len(centers), instance.site_lookup.existing
    )
    store.open_all(np.zeros(len(centers), np.int64), np.array(instance.space.embed(centers)))
    all_at_once = store.openings()
    serving, _ = price(all_at_once, instance).serving()

    first_uses = np.full(len(all_at_once.times), len(serving) - 1)
    np.minimum.at(first_uses, serving, np.arange(len(serving)))
    first_uses[: all_at_once.existing_count] = 0
    order = np.argsort(first_uses, kind="stable")
    on_first_use = Openings(
        first_uses[order], all_at_once.locations[order], all_at_once.existing_count
    )
    return RunTrace.of(price(on_first_use, instance))


def _sums(indices: Ints, amounts: Floats, count: int) -> Floats:
    """Add up the amounts that have each index from 0 up to `count`."""
    return np.bincount(indices, weights=amounts, minlength=count).astype(np.float64)
