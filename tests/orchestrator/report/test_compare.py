from pathlib import Path

import numpy as np
import polars as pl
import pytest
from scipy import stats

from orchestrator import InputError, Results

FORMAT_1 = Path(__file__).parents[1] / "store/format-1/out"
ALGORITHM = pl.col("algorithm")
UNGUIDED = [{"algorithm": name} for name in ("meyerson", "fotakis", "paced")]
GUIDES = [{"predictor": "learned"}, {"predictor": "alpha", "alpha": 0.0}]
PREDOFL = [{"algorithm": "predofl"}]


def opened(reader):
    return Results(reader.folder.address)


def noisy(runs):
    return runs.with_columns(ratio=pl.Series(np.random.default_rng(1).uniform(1, 2, len(runs))))


def by_seed(runs, row, **instead):
    cell = {key: row[key] for key in ("dataset", "protocol", "algorithm", "predictor", "alpha")}
    matches = [pl.col(key).eq_missing(value) for key, value in (cell | instead).items()]
    return runs.filter(matches).sort("seed")["ratio"].to_numpy()


def cells(text):
    """The rows of a Markdown leaderboard that hold a contender."""
    rows = [line[2:-2].split(" | ") for line in text.splitlines() if line.startswith("| ")]
    return [row for row in rows if row[1] not in ("Algorithm", ":--") and row[1][0] != "*"]


@pytest.mark.parametrize("store", ["made up", "format 1"])
def test_differences_are_scipys_paired_t_intervals(sweep, store):
    scenarios = [{"dataset": "towns"}, {"dataset": "roads"}]
    reader = sweep(scenarios, PREDOFL, GUIDES, UNGUIDED, seeds=7, edit=noisy)
    results = opened(reader) if store == "made up" else Results(FORMAT_1)
    table = results.compare()
    assert len(table) == len(results.summary)
    for row in table.filter(ALGORITHM != "meyerson").iter_rows(named=True):
        ours = by_seed(results.runs, row)
        theirs = by_seed(results.runs, row, algorithm="meyerson", predictor=None, alpha=None)
        low, high = stats.ttest_rel(ours, theirs).confidence_interval()
        found = [row[key] for key in ("ratio", "difference", "difference_low", "difference_high")]
        assert found == pytest.approx([ours.mean(), (ours - theirs).mean(), low, high], abs=1e-12)
    assert set(table.filter(algorithm="meyerson")["difference"]) == {0}


def test_ranks_and_ties_are_within_the_honest_and_within_the_others(sweep):
    wobble = 0.05 * (pl.col("seed") - 1.9) * (ALGORITHM == "paced")
    ratio = ALGORITHM.replace_strict({"meyerson": 1.6, "fotakis": 1.3, "paced": 1.3}, default=1.4)
    ratio += wobble - 0.35 * pl.col("alpha").is_not_null()
    table = opened(sweep([{}], PREDOFL, GUIDES, UNGUIDED, seeds=5, ratio=ratio)).compare()
    assert table.select("algorithm", "predictor", "honest", "rank", "tied").rows() == [
        ("fotakis", None, True, 1, True),
        ("paced", None, True, 2, True),
        ("predofl", "learned", True, 3, False),
        ("meyerson", None, True, 4, False),
        ("predofl", "alpha", False, 1, True),
    ]


def test_who_is_honest_comes_from_the_manifest_and_never_from_the_tree(sweep):
    tree = {"dataset": "lower-bound", "tree_alpha": 0.1, "tree_beta": 1.0}
    guides = [{"predictor": name} for name in ("own", "mine", "oracle")]

    def honest(**manifest):
        table = opened(sweep([{}, tree], PREDOFL, guides, [], **manifest)).compare()
        return set(table.filter("honest").select("dataset", "predictor").rows())

    assert honest() == {("towns", "own")}
    stated = honest(honest={"own": True, "mine": True, "oracle": False})
    assert stated == {("towns", "own"), ("towns", "mine"), ("lower-bound", "mine")}


def test_one_seed_gives_differences_without_intervals_and_equal_ratios_share_a_rank(sweep):
    def fixed(runs):
        return runs.with_columns(ratio=pl.when(ALGORITHM == "meyerson").then(2.0).otherwise(1.5))

    results = opened(sweep([{}], [], [], UNGUIDED, seeds=1, edit=fixed))
    found = results.compare().select("rank", "difference", "difference_low").rows()
    assert found == [(1, -0.5, None), (1, -0.5, None), (3, 0, None)]
    text = results.leaderboard("markdown")
    assert cells(text)[1] == ["1", "Paced", "exact", "**1.500**", "-0.500"]
    assert "One seed" in text


def test_a_partial_sweep_is_paired_on_the_seeds_that_both_have(sweep):
    def thin(runs):
        return noisy(runs).filter((ALGORITHM != "meyerson") | (pl.col("seed") > 1))

    results = opened(sweep([{}], [], [], UNGUIDED, seeds=6, edit=thin))
    row = results.compare().row(by_predicate=ALGORITHM == "paced", named=True)
    pair = by_seed(results.runs, row)[2:], by_seed(results.runs, row, algorithm="meyerson")
    assert row["difference_low"] == pytest.approx(stats.ttest_rel(*pair).confidence_interval().low)
    assert "is partial" in results.leaderboard("latex")


def test_a_baseline_with_predictors_meets_each_contender_under_its_own(sweep):
    results = opened(sweep([{}], [*PREDOFL, {"algorithm": "follow"}], GUIDES, edit=noisy))
    for row in results.compare("follow").iter_rows(named=True):
        theirs = by_seed(results.runs, row, algorithm="follow")
        expected = pytest.approx(row["ratio"] - theirs.mean()) if row["predictor"] else None
        assert row["difference"] == expected
    assert results.compare("Follow, learned predictor")["difference"].null_count() == 0


def test_a_baseline_that_is_unknown_or_ambiguous_is_refused_with_a_remedy(sweep):
    variants = [{"algorithm": "scaled-meyerson", "q": q} for q in (0.5, 2.0)]
    results = opened(sweep([{}], [], [], [*variants, {"algorithm": "fotakis"}]))
    with pytest.raises(InputError, match="did you mean fotakis"):
        results.compare("fotakys")
    with pytest.raises(InputError, match=r'name one: "Scaled Meyerson \(q = 0.5\)" or'):
        results.compare("scaled-meyerson")
    assert results.compare("Scaled Meyerson (q = 2)").filter(q=2)["difference"].item() == 0
    assert results.compare()["difference"].null_count() == 3
    assert "lacks the baseline" in results.leaderboard("markdown")


def test_one_batch_under_both_protocols_counts_once(sweep):
    scenarios = [{"dataset": d, "protocol": p} for d in ("one", "two") for p in ("batch", "stream")]
    results = opened(sweep(scenarios, about=lambda name: {"batches": 1 + (name == "two")}))
    found = set(results.compare().select("dataset", "protocol").rows())
    assert found == {("one", "batch"), ("two", "batch"), ("two", "stream")}
    assert set(results.claims()["tally"]) == {"holds in 3 of 3 settings"}


def test_a_parameter_never_takes_the_place_of_a_result(sweep):
    mine = [{"algorithm": "mine", "Rank": 7, "scenario_index": 8, "contender_index": 9}]
    row = opened(sweep([{}], [], [], mine)).compare().row(0, named=True)
    assert (row["rank"], row["parameter Rank"]) == (1, 7)
    assert (row["scenario_index"], row["contender_index"]) == (8, 9)


def test_the_mean_column_is_the_mean_of_the_scenarios_with_a_paired_interval(sweep):
    scenarios = [{"dataset": name} for name in "abc"]
    results = opened(sweep(scenarios, [], [], UNGUIDED, seeds=4, edit=noisy))
    means = {
        name: np.reshape(runs.sort("dataset", "seed")["ratio"], (3, 4)).mean(axis=0)
        for (name,), runs in results.runs.group_by("algorithm")
    }
    rows = cells(results.leaderboard("markdown"))
    assert [row[1].lower() for row in rows] == sorted(means, key=lambda name: means[name].mean())
    low, high = stats.ttest_rel(means["paced"], means["meyerson"]).confidence_interval()
    [paced] = [row for row in rows if row[1] == "Paced"]
    assert paced[-2].strip("*†") == f"{means['paced'].mean():.3f}"
    assert paced[-1] == f"{(low + high) / 2:+.3f} ± {(high - low) / 2:.3f}"


def test_a_mean_takes_all_the_seeds_of_each_scenario_and_needs_every_scenario(sweep):
    def thin(runs):
        is_b = pl.col("dataset") == "b"
        return noisy(runs).filter(~is_b | ((pl.col("seed") > 5) & (ALGORITHM != "paced")))

    results = opened(sweep([{"dataset": "a"}, {"dataset": "b"}], [], [], UNGUIDED, 9, edit=thin))
    *ranked, last = cells(results.leaderboard("markdown"))
    for row in ranked:
        expected = results.summary.filter(algorithm=row[1].lower())["ratio"].mean()
        assert row[-2].strip("*†") == f"{expected:.3f}"
    assert last[:3] + last[4:] == ["", "Paced", "exact", "", "", ""]


def test_a_large_grid_shows_the_ends_of_each_family_and_says_so(sweep):
    results = opened(sweep())
    text = results.leaderboard("markdown")
    assert "Of 89 contenders, 13 are shown" in text
    assert {row[2] for row in cells(text) if row[1] == "PredOFL"} == {
        *(f"{name} (α = {alpha})" for name in ("alpha", "reflect") for alpha in (0, 1)),
        *("gaussian (α = 0, std = 0.5)", "gaussian (α = 1, std = 0.1)"),
    }
    assert len(cells(results.leaderboard("markdown", full=True))) == 89


def test_many_scenarios_are_split_to_fit_the_terminal(sweep, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    names = [f"place number {i}" for i in range(11)]
    text = opened(sweep([{"dataset": name} for name in names], [], [], UNGUIDED)).leaderboard()
    assert max(map(len, text.splitlines())) <= 80 and all(name in text for name in names)


def test_names_stay_text_on_a_terminal_and_in_markdown(sweep):
    scenarios = [{"dataset": "a|b\x1b[2J"}, {"dataset": "synthetic"}]
    results = opened(sweep(scenarios, [], [], [{"algorithm": "<i>*x*[y](z)"}]))
    assert "\x1b" not in results.leaderboard()
    text = results.leaderboard("markdown")
    assert r"| a\|b\\x1b\[2J | synthetic (generated) |" in text and r"\<i\>\*x\*\[y\](z)" in text
    assert results.compare()["generated"].to_list() == [False, True]


def test_an_empty_sweep_has_nothing_to_compare(sweep):
    results = opened(sweep(edit=lambda runs: runs.clear()))
    assert results.compare().is_empty()
    with pytest.raises(InputError, match="no results to compare"):
        results.leaderboard()
