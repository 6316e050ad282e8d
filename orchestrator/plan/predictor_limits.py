"""Read and check the key `predictors`, which limits an algorithm to some of the predictors."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from orchestrator.errors import InputError, suggest
from orchestrator.spec.error_messages import MOVE_TO_TOP
from orchestrator.spec.expand_variants import has_predictor_limit, variants_of
from orchestrator.spec.registry import Registry
from orchestrator.spec.schema import Choice
from orchestrator.spec.value_types import as_list
from orchestrator.work.variant import Component, Variant


@dataclass(frozen=True)
class PredictorLimits:
    """Which predictors the algorithms that use predictions run with."""

    names: dict[Variant, set[str]]
    """The names of its predictors, for each algorithm that the spec limits."""

    def spec_allows(self, algorithm: Variant, predictor: Component) -> bool:
        return algorithm not in self.names or predictor.name in self.names[algorithm]

    def can_pair(self, algorithm: Variant, predictor: Component) -> bool:
        if algorithm.needs_advice and not predictor.traits.gives_advice:
            return False
        return self.spec_allows(algorithm, predictor)

    def indices(self, algorithm: Variant, predictors: list[Variant]) -> list[int] | None:
        """Return the indices of the predictors that an algorithm runs with, or None for any."""
        if algorithm not in self.names and not algorithm.needs_advice:
            return None
        return [
            index
            for index, predictor in enumerate(predictors)
            if self.can_pair(algorithm, predictor.component)
        ]


def expand_algorithms(
    choices: list[Choice], registry: Registry, predictor_names: Collection[str]
) -> tuple[list[Variant], PredictorLimits]:
    """Return the distinct variants, in an order that does not depend on the spec's, and limits.

    A variant that is listed more than once runs with the predictors of all its entries.
    """
    unlimited: set[Variant] = set()
    limited: dict[Variant, set[str]] = {}
    for index, choice in enumerate(choices):
        where = f"algorithms[{index}]"
        entry = choice.model_dump()
        if "predictor" in entry:
            raise InputError(f"{where}.predictor is not a setting; did you mean predictors?")
        if not has_predictor_limit(entry, registry):
            unlimited.update(variants_of(entry, "algorithm", registry, where))
            continue
        given_names = entry.pop("predictors")
        variants = variants_of(entry, "algorithm", registry, where)
        if not variants[0].uses_predictions:
            raise InputError(
                f"{where}.predictors: {choice.name} uses no predictions, so it runs with no "
                f"predictor; drop the key, or if it is the spec's own, {MOVE_TO_TOP}"
            )
        names = _validate_names(given_names, predictor_names, f"{where}.predictors")
        for variant in variants:
            limited.setdefault(variant, set()).update(names)

    algorithms = sorted(unlimited | limited.keys(), key=lambda variant: variant.key)
    only_limited = {variant: limited[variant] for variant in limited if variant not in unlimited}
    return algorithms, PredictorLimits(only_limited)


def check_are_among(names: list[str], available: Collection[str], where: str) -> None:
    """Refuse a name under an algorithm's or a data set's `predictors` that the spec lacks."""
    for name in names:
        if name not in available:
            raise InputError(
                f"{where}: {name} is not among the spec's predictors, from which this key picks; "
                + suggest(name, sorted(available))
            )


def _validate_names(given: Any, available: Collection[str], where: str) -> list[str]:
    names = as_list(given)
    if not names:
        raise InputError(f"{where} cannot be empty")
    for name in names:
        if not isinstance(name, str):
            raise InputError(
                f'{where} should list names, like ["alpha"], not {name!r:.60}. Parameters go in '
                f"the spec's own predictors; if this is that key, {MOVE_TO_TOP}"
            )
    check_are_among(names, available, where)
    return names
