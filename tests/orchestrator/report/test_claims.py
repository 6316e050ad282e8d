from unittest.mock import patch

import polars as pl
import pytest
from scipy import stats

from orchestrator.api.results import Results
from orchestrator.report import claims as judge

ALPHA, STD, SEED = pl.col("alpha"), pl.col("std"), pl.col("seed")
PREDICTOR = pl.col("predictor")
IS_MIN = pl.col("algorithm") == "min"


def claims(reader):
    return Results(reader.folder.address).claims()


def claim(reader, name):
    """Only this one is judged, which is quicker."""
    with patch.object(judge, "CLAIMS", [each for each in judge.CLAIMS if each.name == name]):
        return claims(reader).row(0, named=True)


def changed(where, column, value):
    new = pl.when(where).then(value).otherwise(pl.col(column))
    return lambda runs: runs.with_columns(new.alias(column))


def raised(predictor, by):
    return changed(PREDICTOR.eq(predictor), "ratio", pl.col("ratio") + by)


def test_results_that_agree_with_the_paper_uphold_every_claim(sweep):
    table = claims(sweep())
    assert table["verdict"].to_list() == ["holds"] * 6
    expected = [-0.5, -0.02, 0.5, 1.1 / 1.02, 1.1 / 1.02 / 2, 1.25]
    assert table["value"].to_list() == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "edit", "verdict"),
    [
        ("convergence", raised("alpha", -0.2 * ALPHA), "does not hold"),
        ("convergence", raised("alpha", 0.7 * (1 - ALPHA)), "does not hold"),
        ("convergence", raised("alpha", 0.1 * (ALPHA == 0.3)), "holds in part"),
        ("convergence", raised("alpha", -0.4 * ALPHA * (ALPHA < 1)), "holds in part"),
        ("convergence", raised("alpha", 0.5 * (SEED - 1) * (1 - ALPHA)), "holds in part"),
        ("noise", raised("gaussian", 0.1 * STD), "does not hold"),
        ("noise", raised("gaussian", 0.1 * STD * (ALPHA < 0.2)), "holds in part"),
        ("noise", raised("gaussian", 0.2 * STD * (SEED - 1)), "does not hold"),
        ("reflection", raised("reflect", -0.3), "does not hold"),
        ("reflection", raised("reflect", 0.3), "does not hold"),
        ("reflection", raised("reflect", -0.6), "does not hold"),
        ("reflection", raised("reflect", -0.15 + 0.04 * (SEED - 1)), "holds in part"),
        ("consistency", changed(ALPHA == 0, "ratio_to_reference", 2.5), "does not hold"),
        ("consistency", changed(ALPHA == 0, "ratio_to_reference", 1.1 + SEED), "holds in part"),
        ("theorem-3", changed(ALPHA == 0.5, "ratio_to_reference", 5.0), "does not hold"),
        ("theorem-3", changed(ALPHA == 0.5, "ratio_to_reference", 4.9), "holds"),
        ("theorem-5", changed(IS_MIN & (ALPHA == 1) & (SEED == 2), "cost", 900.0), "does not hold"),
    ],
)
def test_a_verdict_follows_the_results(sweep, name, edit, verdict):
    assert claim(sweep(edit=edit), name)["verdict"] == verdict


def test_one_scenario_sinks_a_theorem_but_only_qualifies_an_experiment(sweep):
    def spoil(runs):
        is_stream = pl.col("protocol") == "stream"
        runs = changed(is_stream & (PREDICTOR == "reflect"), "ratio", pl.col("ratio") - 0.3)(runs)
        return changed(is_stream & IS_MIN, "cost", 900.0)(runs)

    reader = sweep([{"protocol": "batch"}, {"protocol": "stream"}], edit=spoil)
    reflection = claim(reader, "reflection")
    assert reflection["verdict"] == "holds in part"
    assert reflection["setting"] == "towns, stream protocol"
    assert [f["value"] for f in reflection["findings"]] == pytest.approx([0.8, 0.5], abs=1e-3)
    assert claim(reader, "theorem-5")["verdict"] == "does not hold"


def test_the_interval_is_that_of_a_paired_t_test(sweep):
    reader = sweep(seeds=5, edit=raised("alpha", 0.01 * SEED**2 * (1 - ALPHA)))
    runs = reader.table("runs").sort("seed")
    ours = runs.filter(algorithm="predofl", predictor="alpha", alpha=0.0)["ratio"]
    interval = stats.ttest_rel(
        ours, runs.filter(algorithm="meyerson")["ratio"]
    ).confidence_interval()
    found = claim(reader, "convergence")
    assert (found["low"], found["high"]) == pytest.approx(tuple(interval))


def test_one_seed_gives_verdicts_without_intervals(sweep):
    table = claims(sweep(seeds=1))
    assert table["verdict"].to_list() == ["holds"] * 6
    assert table.filter(pl.col("claim") != "theorem-5")["low"].null_count() == 5


@pytest.mark.parametrize(
    ("kept", "not_run"),
    [
        (pl.col("algorithm") != "meyerson", {"convergence", "reflection"}),
        (ALPHA.fill_null(0.5) == 0.5, {"convergence", "reflection", "consistency"}),
        (STD.fill_null(0.1) == 0.1, {"noise"}),
        (~IS_MIN, {"theorem-5"}),
        (SEED < 0, {"convergence", "noise", "reflection", "consistency", "theorem-3", "theorem-5"}),
    ],
)
def test_a_claim_without_its_cells_is_not_run(sweep, kept, not_run):
    table = claims(sweep(edit=lambda runs: runs.filter(kept)))
    assert set(table.filter(verdict="not run")["claim"]) == not_run
    assert table.filter(verdict="not run")["value"].null_count() == len(not_run)


def test_a_verdict_counts_the_scenarios_in_which_it_holds_in_full(sweep):
    scenarios = [{"dataset": name} for name in "abc"]
    hurts = 0.1 * STD * (ALPHA < 0.2) * (pl.col("dataset") != "a")
    noise = claim(sweep(scenarios, edit=raised("gaussian", hurts)), "noise")
    assert (noise["verdict"], noise["tally"]) == ("holds in part", "holds in 1 of 3 settings")


def test_a_theorem_shows_its_slack(sweep):
    reader = sweep()
    assert claim(reader, "consistency")["slack"] == pytest.approx(2 / (1.1 / 1.02), abs=1e-3)
    loosest = (3 * 100 * 3 / 102 + 2) / (1.575 / 1.02)
    assert f"1.85 times the cost, and up to {loosest:.3g}" in claim(reader, "theorem-3")["detail"]


def test_theorems_are_not_held_against_what_they_do_not_cover(sweep):
    def spoil(runs):
        is_covered = (pl.col("dataset") == "towns") & (pl.col("algorithm") != "mix")
        runs = runs.with_columns(better_side_cost=pl.col("cost") / 2)
        runs = changed(~is_covered, "cost", 1e6)(runs)
        return changed(~is_covered, "ratio_to_reference", 1e3)(runs)

    scenarios = [{"dataset": "rents"}, {"dataset": "towns"}]
    algorithms = [{"algorithm": name} for name in ("predofl", "min", "mix")]
    table = claims(
        sweep(scenarios, algorithms, edit=spoil, about=lambda n: {"uniform": n == "towns"})
    )
    assert (
        table["tally"].to_list()
        == ["holds in 2 of 2 settings"] * 3 + ["holds in 1 of 1 setting"] * 3
    )
    assert (
        table["left_out"].str.starts_with("rents is left out").to_list() == [None] * 3 + [True] * 3
    )
