"""Each built-in algorithm beside the transcription of its pseudocode."""

from functools import cache, partial

import numpy as np

from algorithms.online.interface import Combination
from algorithms.online.rules.advised import Advised
from algorithms.online.rules.class_meyerson import ClassMeyerson
from algorithms.online.rules.follow import Follow
from algorithms.online.rules.fotakis import Fotakis
from algorithms.online.rules.jiang import Jiang
from algorithms.online.rules.meyerson import Meyerson, ScaledMeyerson
from algorithms.online.rules.minimum import Min
from algorithms.online.rules.mix import Mix
from algorithms.online.rules.paced import Paced
from algorithms.online.rules.paired import Paired
from algorithms.online.rules.predofl import PredOFL
from algorithms.online.rules.safe_advised import SafeAdvised
from algorithms.online.rules.safe_paced import SafePaced
from algorithms.online.rules.take_heed import TakeHeed
from tests.algorithms import textbook
from tests.algorithms.online import own_rules
from tests.algorithms.online import pseudocode as plain

RULES = {
    "meyerson": (Meyerson, plain.meyerson),
    "scaled-meyerson": (partial(ScaledMeyerson, q=0.3), partial(plain.meyerson, q=0.3)),
    "predofl": (PredOFL, plain.predofl),
    "paired": (Paired, plain.paired),
    "follow": (Follow, plain.follow),
    "fotakis": (Fotakis, plain.fotakis),
    "class-meyerson": (ClassMeyerson, plain.class_meyerson),
    "jiang": (Jiang, plain.jiang),
    "take-heed": (TakeHeed, plain.take_heed),
    "paced": (Paced, own_rules.paced),
    "advised": (Advised, own_rules.advised),
    "safe-paced": (SafePaced, partial(own_rules.safe, uses_predictions=False)),
    "safe-advised": (SafeAdvised, partial(own_rules.safe, uses_predictions=True)),
    "min": (Combination(Min, PredOFL, Paired), plain.minimum(plain.predofl, plain.paired)),
    "mix": (
        Combination(partial(Mix, 1.93), TakeHeed, Meyerson),
        plain.mix(plain.take_heed, plain.meyerson, 1.93),
    ),
    "nested-min": (
        Combination(Min, Follow, Combination(Min, Paired, Meyerson)),
        plain.minimum(plain.follow, plain.minimum(plain.paired, plain.meyerson)),
    ),
}
FACTORIES = {name: factory for name, (factory, _) in RULES.items()}


def listed(openings):
    return list(zip(openings.times.tolist(), openings.locations.tolist(), strict=True))


def tuples(points):
    return list(map(tuple, points.tolist()))


def in_plain_terms(trial, table=None):
    """Its world and its requests. `table` has the distances of numbered locations."""
    instance, given, advice = trial.instance, trial.requests, trial.predictor_output.advice
    sets, sites = [tuples(each) for each in advice.sets] if advice else [], None
    existing = [] if instance.existing is None else plain.union([], tuples(instance.existing))
    if instance.sites:
        sites, costs = dict.fromkeys(existing, 0.0), instance.facility_cost * instance.sites.factors
        for site, cost in zip(tuples(instance.sites.locations), costs.tolist(), strict=True):
            sites[site] = min(cost, sites.get(site, np.inf))
    places = tuples(given.demands.original), tuples(given.predictions.original)
    if table is None:
        spots = list(
            {*places[0], *places[1], *(sites or existing), *(s for each in sets for s in each)}
        )
        table = textbook.distances(np.array(spots), np.array(spots), instance.space.name)
    else:
        spots = [(float(number),) for number in range(len(table))]
    rows = {
        a: dict(zip(spots, row, strict=True)) for a, row in zip(spots, table.tolist(), strict=True)
    }

    def distance(a, b):
        if a in rows and b in rows:
            return rows[a][b]
        return textbook.distances(np.array([a]), np.array([b]), instance.space.name).item()

    known = given.context.make_rng, given.context.total, instance.space.name, existing
    world = plain.World(cache(distance), instance.facility_cost, sites, sets, *known)
    return world, list(map(plain.Request, *places, given.coins.tolist(), given.weights.tolist()))
