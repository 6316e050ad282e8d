"""Ranks and paired differences. Runs with one seed share their coins, so they pair off."""

import polars as pl

from orchestrator.errors import InputError, suggest
from orchestrator.report.confidence_intervals import estimates
from orchestrator.report.manifest_info import is_honest
from orchestrator.report.sweep_view import PARAMETER, SweepView

BASELINE = "meyerson"
DIGITS = 12
"""Ratios that agree this far differ only by rounding, and are equal."""

RESULTS = [
    *("generated", "honest", "seeds", "ratio", "ratio_low", "ratio_high", "rank", "tied"),
    *("difference", "difference_low", "difference_high"),
]
_ENTRY = ["place", "entry"]


class Ranking:
    """`settings` are numbered by `place`, and `contenders` by `entry`. `runs` has both numbers."""

    def __init__(self, results: SweepView, baseline: str | None = None) -> None:
        self.results, runs = results, results.runs
        keys = results.algorithm + results.predictor
        self.settings = _numbered(runs, results.setting, "place")
        self.contenders = _numbered(runs, keys, "entry").join(
            _numbered(runs, results.predictor, "guide"),
            on=results.predictor,
            nulls_equal=True,
            maintain_order="left",
        )
        self.runs = (
            runs.join(self.settings, on=results.setting, nulls_equal=True)
            .join(self.contenders, on=keys, nulls_equal=True)
            .select(*_ENTRY, "guide", "seed", "ratio", honest=is_honest(results.reader.manifest))
        )
        self.baseline, self._baselines = self._find(baseline)

    def standings(self, runs: pl.DataFrame) -> pl.DataFrame:
        """A row for each place and entry of `runs`, ranked among the honest or among the others."""
        group = "place", "honest"
        table = estimates(runs, [*_ENTRY, "guide", "honest"], pl.col("ratio")).rename(
            {"mean": "ratio", "low": "ratio_low", "high": "ratio_high"}
        )
        table = table.with_columns(
            rank=pl.col("ratio").round_sig_figs(DIGITS).rank("min").over(group).cast(pl.Int64)
        ).with_columns(best=pl.col("entry").sort_by("rank", "entry").first().over(group))

        # A baseline with several predictors meets each contender under that contender's own.
        on = ["place", "guide"] if len(self._baselines) > 1 else ["place"]
        bases = table.filter(pl.col("entry").is_in(self._baselines)).select(*on, base="entry")
        pairs = table.join(bases, on=on)
        differences = _less(runs, pairs, "base").select(
            *_ENTRY, "base", difference="mean", difference_low="low", difference_high="high"
        )
        behind = _less(runs, table, "best").select(*_ENTRY, behind="low")
        return (
            table.join(differences, on=_ENTRY, how="left")
            .join(behind, on=_ENTRY, how="left")
            .with_columns(tied=(pl.col("rank") == 1) | (pl.col("behind") <= 0).fill_null(False))
            .sort("place", ~pl.col("honest"), "rank", "entry")
        )

    def table(self) -> pl.DataFrame:
        """A row for each setting and contender, under the names that the other tables use."""
        results = self.results
        generated = [name for name, about in results.datasets.items() if about.is_generated]
        names = {key: key.removeprefix(PARAMETER) for key in results.parameters}
        return (
            self.standings(self.runs)
            .join(self.settings, on="place", maintain_order="left")
            .join(self.contenders, on="entry", maintain_order="left")
            .with_columns(generated=pl.col("dataset").is_in(generated))
            .select(*results.cell, *RESULTS)
            .rename({key: name for key, name in names.items() if name.lower() not in RESULTS})
        )

    def baselines_of(self, entries: set[int]) -> set[int]:
        """The entries that these may be measured against."""
        guides = {self.contenders["guide"][entry] for entry in entries}
        met = {entry for entry in self._baselines if self.contenders["guide"][entry] in guides}
        return met if len(self._baselines) > 1 else set(self._baselines)

    def _find(self, asked: str | None) -> tuple[str | None, list[int]]:
        """The baseline's label and entries. It goes by its name, or by its label in a table."""
        results, wanted = self.results, BASELINE if asked is None else asked
        rows = self.contenders.to_dicts()
        labels = [(r["algorithm"], results.algorithm_label(r), results.cell_label(r)) for r in rows]
        found = {entry: names for entry, names in enumerate(labels) if wanted in names}
        if len(variants := list(dict.fromkeys(names[1] for names in found.values()))) > 1:
            choices = " or ".join(f'"{label}"' for label in variants)
            raise InputError(f"the baseline {wanted} has several variants; name one: {choices}")
        if not found and asked is not None:
            hint = suggest(asked, sorted({row["algorithm"] for row in rows}))
            raise InputError(f"the baseline {asked} is no algorithm of this sweep; {hint}")
        if len(found) > 1:
            return f"{variants[0]} under the same predictor", list(found)
        return next((names[2] for names in found.values()), None), list(found)


def _numbered(runs: pl.DataFrame, keys: list[str], name: str) -> pl.DataFrame:
    return runs.select(keys).unique().sort(keys).with_row_index(name)


def _less(runs: pl.DataFrame, pairs: pl.DataFrame, other: str) -> pl.DataFrame:
    """Each entry's ratio less that of the entry in the column `other`, over their shared seeds."""
    theirs = runs.select("place", "seed", pl.col("entry").alias(other), theirs="ratio")
    paired = runs.join(pairs.select(*_ENTRY, other), on=_ENTRY).join(
        theirs, on=["place", "seed", other]
    )
    return estimates(paired, [*_ENTRY, other], pl.col("ratio") - pl.col("theirs"))
