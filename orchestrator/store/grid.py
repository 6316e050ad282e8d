"""A sweep's grid, as labels and content keys. With the cache, it is all that the tables need."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import polars as pl

from orchestrator.content_keys import key_of

Labels = dict[str, Any]
Optima = Mapping[str, Mapping[str, Any]]
"""Solved instances by key."""
STORED_NAMES = {"scenario": "setting", "scenarios": "settings", "recordings": "exhibits"}
"""The fields that `grid.json` stores under another name, which format version 1 has fixed."""


@dataclass
class Entry:
    key: str
    labels: Labels


@dataclass
class ScenarioEntry(Entry):
    seeds: list[int]
    predictors: list[int]
    batches: list[str]
    """The optima whose centers the predictions aim at."""

    bounds: list[str]
    """The optima whose bounds add up to those of the instance that is served."""

    history: int = 0
    """How many of `batches` are not served."""

    total_weight: float | None = None
    """Of the demands that are served, if they have weights."""

    def full_key(self, optima: Optima) -> str | None:
        """The key of its cells, which depends on the centers. None until they are all known."""
        if not all(key in optima for key in self.batches):
            return None
        return key_of(self.key, [optima[key]["centers"] for key in self.batches])


@dataclass
class RecordingEntry:
    """A cell to record in detail, by its places in the grid's lists."""

    table: str
    scenario: int
    predictor: int
    seed: int
    algorithm: int
    version: str


@dataclass
class Grid:
    parameters: dict[str, str]
    """The name and type of each parameter's column."""

    algorithms: list[Entry]
    uses_predictions: list[bool]
    predictors: list[Entry]
    optima: list[Entry] = field(default_factory=list)
    scenarios: list[ScenarioEntry] = field(default_factory=list)
    recordings: list[RecordingEntry] = field(default_factory=list)
    half_diameters: dict[str, float] = field(default_factory=dict)
    need_advice: list[int] = field(default_factory=list)
    give_advice: list[int] = field(default_factory=list)
    """The places of some algorithms, and of the only predictors that those are paired with."""

    @property
    def cell_count(self) -> int:
        guided, picky, advisers = sum(self.uses_predictions), self.need_advice, {*self.give_advice}
        plain = len(self.algorithms) - guided
        return sum(
            len(s.seeds)
            * (plain + guided * len(s.predictors) - len(picky) * len({*s.predictors} - advisers))
            for s in self.scenarios
        )

    def cells(self, optima: Optima) -> pl.DataFrame:
        """A row for each cell: its places in the lists (`_predictor` -1 for none), and its key."""
        scenarios = pl.DataFrame(
            {
                "setting_key": [scenario.full_key(optima) for scenario in self.scenarios],
                "seed": [scenario.seeds for scenario in self.scenarios],
                "_predictor": [[-1, *scenario.predictors] for scenario in self.scenarios],
            },
            schema_overrides={"setting_key": pl.String},
        ).with_row_index("_setting")
        algorithms = pl.DataFrame(
            {"algorithm_key": [a.key for a in self.algorithms], "_uses": self.uses_predictions}
        ).with_row_index("_algorithm")
        predictor_keys = pl.Series(["", *(predictor.key for predictor in self.predictors)])
        return (
            scenarios.drop("seed")
            .explode("_predictor")
            .with_columns(_uses=pl.col("_predictor") >= 0)
            .join(algorithms, on="_uses")
            .filter(
                ~pl.col("_algorithm").is_in(self.need_advice)
                | pl.col("_predictor").is_in(self.give_advice)
            )
            .join(scenarios.select("_setting", "seed").explode("seed"), on="_setting")
            .with_columns(predictor_key=pl.lit(predictor_keys).gather(pl.col("_predictor") + 1))
            .drop("_uses")
        )

    def recording_key(self, recording: RecordingEntry, optima: Optima) -> str:
        predictor = self.predictors[recording.predictor].key if recording.predictor >= 0 else ""
        cell = self.scenarios[recording.scenario].full_key(optima), predictor, recording.seed
        return key_of(
            recording.table, recording.version, cell, self.algorithms[recording.algorithm].key
        )

    def labels(self, scenario: int, predictor: int, seed: int, algorithm: int) -> Labels:
        predictors = self.predictors[predictor].labels if predictor >= 0 else {}
        rest = self.algorithms[algorithm].labels | predictors | {"seed": seed}
        return self.scenarios[scenario].labels | rest

    def to_json(self) -> bytes:
        return json.dumps(self, default=_stored_fields).encode()

    @classmethod
    def from_json(cls, raw: bytes) -> Self:
        fields = _with_current_names(json.loads(raw))
        entry_types = {
            "algorithms": Entry,
            "predictors": Entry,
            "optima": Entry,
            "scenarios": ScenarioEntry,
            "recordings": RecordingEntry,
        }
        for name, entry_type in entry_types.items():
            fields[name] = [entry_type(**_with_current_names(entry)) for entry in fields[name]]
        return cls(**fields)


def _stored_fields(entry: object) -> dict[str, Any]:
    return {STORED_NAMES.get(name, name): value for name, value in vars(entry).items()}


def _with_current_names(stored: dict[str, Any]) -> dict[str, Any]:
    current_names = {stored_name: name for name, stored_name in STORED_NAMES.items()}
    return {current_names.get(name, name): value for name, value in stored.items()}
