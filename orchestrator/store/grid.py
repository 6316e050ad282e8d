"""A sweep's grid: the labels and content keys of everything that the sweep computes.

The grid and the cache are all that is needed to build the tables. The grid is stored as
`cache/grid.json`, and those of earlier releases must still open. So a new field needs a default
or a conversion in `Grid.from_json`, and a renamed field needs an entry in `STORED_NAMES`.
"""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import polars as pl

from algorithms.instances.horizon import Horizon
from orchestrator.content_keys import key_of
from orchestrator.store.columns import horizon_column
from orchestrator.work.cell_id import NO_PREDICTOR, key_under_horizon

Labels = dict[str, Any]
"""The values, by column, that describe something in the tables."""

Optima = Mapping[str, Mapping[str, Any]]
"""The cache's row for each solved optimum, by key."""

STORED_NAMES = {
    "bound_keys": "bounds",
    "history_count": "history",
    "parameter_types": "parameters",
    "traces": "exhibits",
    "scenario": "setting",
    "scenarios": "settings",
}
"""The fields that `grid.json` stores under another name, which format version 1 has fixed."""


@dataclass
class Entry:
    """An algorithm's variant, a predictor's variant, an optimum or a scenario in the grid."""

    key: str
    labels: Labels


@dataclass
class ScenarioEntry(Entry):
    """A scenario in the grid. Its `key` leaves out the centers, which are not known at first."""

    seeds: list[int]
    predictors: list[int]
    """The indices of its predictors in `Grid.predictors`."""

    batches: list[str]
    """The key of each batch's optimum, whose centers the predictions aim at."""

    bound_keys: list[str]
    """The keys of the optima whose bounds add up to the bounds on what is served."""

    history_count: int = 0
    """How many of `batches` are history, and so are not served."""

    total_weight: float | None = None
    """The total weight of the served demands, or None if they have no weights."""

    horizon: Horizon = "exact"
    """Entries that differ only in this have the same `key` and `labels`."""

    def centers(self, optima: Optima) -> list[list[int]]:
        """Return the centers of each batch."""
        return [optima[key]["centers"] for key in self.batches]

    def full_key(self, optima: Optima) -> str | None:
        """Return the key that covers the centers too, or None until they are all known."""
        if not all(key in optima for key in self.batches):
            return None
        return key_of(self.key, self.centers(optima))


@dataclass
class TraceEntry:
    """A cell to trace. Its scenario, predictor and algorithm are indices in the grid."""

    table: str
    scenario: int
    predictor: int
    seed: int
    algorithm: int
    version: str
    """The version of the code that traces it."""


@dataclass
class Grid:
    """The lists whose combinations are a sweep's cells, with its optima and traces."""

    parameter_types: dict[str, str]
    """The name of each parameter's polars type."""

    algorithms: list[Entry]
    uses_predictions: list[bool]
    """For each algorithm, whether it uses predictions."""

    predictors: list[Entry]
    predictor_limits: list[list[int] | None]
    """For each algorithm, the indices of the only predictors that it runs with, or None for all."""

    optima: list[Entry] = field(default_factory=list)
    scenarios: list[ScenarioEntry] = field(default_factory=list)
    traces: list[TraceEntry] = field(default_factory=list)
    half_diameters: dict[str, float] = field(default_factory=dict)
    """The measured half-diameters, kept for the next sweep by a key of the data and the code."""

    horizon_readers: list[str] = field(default_factory=list)
    """The keys of the algorithms that run under each horizon. The others' cells are shared."""

    @property
    def horizon_column(self) -> str:
        return horizon_column(self.parameter_types)

    @property
    def cell_count(self) -> int:
        algorithm_counts: Counter[int] = Counter()
        for algorithm in range(len(self.algorithms)):
            algorithm_counts.update(self._predictors_of(algorithm))
        count = 0
        for scenario in self.scenarios:
            predictors = [NO_PREDICTOR, *scenario.predictors]
            count += len(scenario.seeds) * sum(algorithm_counts[index] for index in predictors)
        return count

    def can_pair(self, algorithm: int, predictor: int) -> bool:
        """Tell whether an algorithm runs with a predictor, or with `NO_PREDICTOR`."""
        return predictor in self._predictors_of(algorithm)

    def _predictors_of(self, algorithm: int) -> Sequence[int]:
        if not self.uses_predictions[algorithm]:
            return [NO_PREDICTOR]
        limit = self.predictor_limits[algorithm]
        return range(len(self.predictors)) if limit is None else limit

    def cells(self, optima: Optima) -> pl.DataFrame:
        """Return a row for each cell, with the columns of `CELL_KEY` and its indices in the grid.

        The indices are `_scenario` (the scenario's), `_algorithm` and `_predictor`.
        """
        scenarios = pl.DataFrame(
            {
                "setting_key": [scenario.full_key(optima) for scenario in self.scenarios],
                "_horizon": [scenario.horizon for scenario in self.scenarios],
                "seed": [scenario.seeds for scenario in self.scenarios],
                "_predictor": [[NO_PREDICTOR, *scenario.predictors] for scenario in self.scenarios],
            },
            schema_overrides={"setting_key": pl.String},
        ).with_row_index("_scenario")
        seeds = scenarios.select("_scenario", "seed").explode("seed")
        horizons = sorted({scenario.horizon for scenario in self.scenarios})
        algorithms = pl.concat([self._algorithms_under(horizon) for horizon in horizons])
        # The empty first key is for NO_PREDICTOR, which is -1.
        predictor_keys = pl.Series(["", *(predictor.key for predictor in self.predictors)])
        return (
            scenarios.drop("seed")
            .explode("_predictor")
            .join(algorithms.explode("_predictor"), on=["_predictor", "_horizon"])
            .join(seeds, on="_scenario")
            .drop("_horizon")
            .with_columns(predictor_key=pl.lit(predictor_keys).gather(pl.col("_predictor") + 1))
        )

    def _algorithms_under(self, horizon: Horizon) -> pl.DataFrame:
        """Return each algorithm's index, its key under a horizon, and its predictors."""
        algorithms = pl.DataFrame(
            {
                "algorithm_key": self._algorithm_keys(horizon),
                "_predictor": [list(self._predictors_of(i)) for i in range(len(self.algorithms))],
            },
            schema_overrides={"_predictor": pl.List(pl.Int64)},
        )
        return algorithms.with_row_index("_algorithm").with_columns(_horizon=pl.lit(horizon))

    def _algorithm_keys(self, horizon: Horizon) -> list[str]:
        readers = set(self.horizon_readers)
        return [
            key_under_horizon(entry.key, horizon) if entry.key in readers else entry.key
            for entry in self.algorithms
        ]

    def trace_key(self, trace: TraceEntry, optima: Optima) -> str:
        scenario_key = self.scenarios[trace.scenario].full_key(optima)
        predictor_key = self._predictor_entry(trace.predictor).key
        algorithm_key = self._algorithm_keys(self.scenarios[trace.scenario].horizon)[
            trace.algorithm
        ]
        return key_of(
            trace.table,
            trace.version,
            (scenario_key, predictor_key, trace.seed),
            algorithm_key,
        )

    def labels(self, scenario: int, predictor: int, seed: int, algorithm: int) -> Labels:
        """Return the labels of the cell that has this seed and these indices."""
        return (
            self.scenarios[scenario].labels
            | {self.horizon_column: self.scenarios[scenario].horizon}
            | self.algorithms[algorithm].labels
            | self._predictor_entry(predictor).labels
            | {"seed": seed}
        )

    def _predictor_entry(self, index: int) -> Entry:
        if index == NO_PREDICTOR:
            return Entry(key="", labels={})
        return self.predictors[index]

    def to_json(self) -> bytes:
        return json.dumps(self, default=_stored_fields).encode()

    @classmethod
    def from_json(cls, raw: bytes) -> Self:
        fields = _with_field_names(json.loads(raw))
        entry_types = {
            "algorithms": Entry,
            "predictors": Entry,
            "optima": Entry,
            "scenarios": ScenarioEntry,
            "traces": TraceEntry,
        }
        for name, entry_type in entry_types.items():
            fields[name] = [entry_type(**_with_field_names(entry)) for entry in fields[name]]
        if "predictor_limits" not in fields:
            _convert_advice_to_limits(fields)
        return cls(**fields)


def _convert_advice_to_limits(fields: dict[str, Any]) -> None:
    """An older grid lists the algorithms that need advice, and the predictors that give it."""
    needing_advice = set(fields.pop("need_advice", []))
    giving_advice = fields.pop("give_advice", [])
    fields["predictor_limits"] = [
        giving_advice if index in needing_advice else None
        for index in range(len(fields["algorithms"]))
    ]


_FIELD_NAMES = {stored_name: name for name, stored_name in STORED_NAMES.items()}


def _stored_fields(entry: object) -> dict[str, Any]:
    return {STORED_NAMES.get(name, name): value for name, value in vars(entry).items()}


def _with_field_names(stored: dict[str, Any]) -> dict[str, Any]:
    return {_FIELD_NAMES.get(name, name): value for name, value in stored.items()}
