"""Describe a sweep's algorithms for its manifest, from which the leaderboard marks them."""

from typing import Any

from orchestrator.work.variant import Variant


def describe_algorithms(algorithms: list[Variant]) -> list[dict[str, Any]]:
    """Return an entry for each algorithm with each pair of sides, whatever its parameters."""
    entries = {}
    for algorithm in algorithms:
        name = algorithm.component.name
        sides = algorithm.labels.get("sides")
        declared = [component.traits.tuned_on for component in algorithm.components]
        entries[name, sides] = {
            "algorithm": name,
            "sides": sides,
            "uses_horizon": algorithm.uses_horizon,
            "tuned_on": sorted({dataset for datasets in declared for dataset in datasets or ()}),
            "declares_tuning": None not in declared,
        }
    return list(entries.values())
