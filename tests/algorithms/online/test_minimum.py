import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from algorithms.online.interface import Combination
from algorithms.online.rules.minimum import Min
from algorithms.spaces.catalog import METRICS
from tests.algorithms.online import pseudocode
from tests.algorithms.online.rules import FACTORIES, listed
from tests.algorithms.samples import SHAPES, points_of, trial_of, width_of

ROUNDING = 1 + 1e-12

HOSTILE = {
    "perfect": lambda demands, far: demands,
    "reversed": lambda demands, far: demands[::-1].copy(),
    "far": lambda demands, far: far,
    "stuck": lambda demands, far: np.tile(far[0], (len(far), 1)),
    "turning bad": lambda demands, far: np.vstack([demands[: len(far) // 2], far[len(far) // 2 :]]),
    "turning good": lambda demands, far: np.vstack([far[:3], demands[3:]]),
}


@st.composite
def hostile_trials(draw):
    def pick(choices):
        return draw(st.sampled_from(list(choices)))

    metric, count, seed = pick(METRICS), draw(st.integers(1, 120)), draw(st.integers(0, 999))
    scale = 10.0 ** draw(st.integers(-9, 0 if metric == "haversine" else 9))
    demands = scale * points_of(pick(SHAPES), count, seed)
    far = points_of("uniform", count, seed + 1) * (1 if metric == "haversine" else 1000 * scale)
    cost = width_of(demands, metric) * 10 ** draw(st.floats(-3, 3))
    coins = np.random.default_rng(seed).random(count) ** pick([1, 0.01, 100])
    return trial_of(demands, HOSTILE[pick(HOSTILE)](demands, far), coins, metric, cost)


every_run = settings(max_examples=250, derandomize=True, deadline=None, database=None)
recipes = st.sampled_from(list(FACTORIES.values()))


@every_run
@given(hostile_trials(), recipes, recipes)
def test_proposition_1_holds_at_every_step(trial, first, second):
    sides, both = [trial.run(first), trial.run(second)], trial.run(Combination(Min, first, second))
    costs, combined = [side.costs_so_far() for side in sides], both.costs_so_far()
    opened_at = {tuple(spot): time for time, spot in listed(both.openings)}
    followed = list(pseudocode.sides_followed(costs, trial.instance.facility_cost))
    left_behind = 0.0
    for t, i in enumerate(followed):
        if t and i != followed[t - 1]:
            left_behind = costs[1 - i][t - 1]
        assert combined[t] <= (costs[i][t] + left_behind) * ROUNDING
    for i, side in enumerate(sides):
        for time, spot in listed(side.openings):
            if i in followed[time:]:
                assert opened_at[tuple(spot)] <= followed.index(i, time)


@every_run
@given(hostile_trials(), recipes, recipes)
def test_theorem_5_holds_on_every_prefix(trial, first, second):
    cheaper = np.minimum(trial.run(first).costs_so_far(), trial.run(second).costs_so_far())
    assert (
        trial.run(Combination(Min, first, second)).costs_so_far() <= 3 * cheaper * ROUNDING
    ).all()
