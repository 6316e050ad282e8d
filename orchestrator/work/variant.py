"""An algorithm, predictor or generator, and one choice of its parameters."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, Protocol

from algorithms.online.interface import AlgorithmFactory, Combination
from algorithms.online.running.plugin_adapter import PluginAdapter
from orchestrator.content_keys import key_of
from orchestrator.work.plugins.predictor_guard import guarded

Scalar = bool | int | float | str
Kind = Literal["algorithm", "predictor", "dataset"]


class UsersClass(Protocol):
    """It travels to the workers."""

    def load(self) -> type: ...


@dataclass(frozen=True)
class Traits:
    """What a class says of itself."""

    uses_predictions: bool
    needs_advice: bool
    gives_advice: bool
    needs_history: bool
    needs_axes: bool
    is_honest: bool
    is_random: bool
    default_sides: tuple[str, ...]


@dataclass(frozen=True)
class Component:
    kind: Kind
    name: str
    version: str
    description: str
    traits: Traits
    origin: type | UsersClass
    defaults: dict[str, Scalar] = field(compare=False)

    @property
    def is_built_in(self) -> bool:
        return isinstance(self.origin, type)

    def create(self, parameters: dict[str, Scalar]) -> Any:
        if isinstance(self.origin, type):
            return self.origin(**parameters)
        theirs = self.origin.load()(**parameters)
        if self.kind == "dataset":
            return theirs
        return PluginAdapter(theirs) if self.kind == "algorithm" else guarded(theirs)


@dataclass(frozen=True, eq=False)
class Variant:
    component: Component
    parameters: dict[str, Scalar]
    sides: tuple["Variant", ...] = ()
    """What it combines."""

    @cached_property
    def key(self) -> str:
        code = self.component.name, self.component.version
        return key_of(code, sorted(self.parameters.items()), [side.key for side in self.sides])

    @cached_property
    def factory(self) -> AlgorithmFactory:
        return Combination(self, *(side.factory for side in self.sides)) if self.sides else self

    @property
    def uses_predictions(self) -> bool:
        return self.component.traits.uses_predictions or any(s.uses_predictions for s in self.sides)

    @property
    def needs_advice(self) -> bool:
        return self.component.traits.needs_advice or any(s.needs_advice for s in self.sides)

    @property
    def is_random(self) -> bool:
        return self.component.traits.is_random

    @property
    def is_built_in(self) -> bool:
        return self.component.is_built_in and all(side.is_built_in for side in self.sides)

    @property
    def labels(self) -> dict[str, Scalar]:
        """Its columns in the tables."""
        sides = {"sides": ", ".join(map(str, self.sides))} if self.sides else {}
        return {self.component.kind: self.component.name, **sides, **self.parameters}

    def __call__(self) -> Any:
        return self.component.create(self.parameters)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Variant) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __reduce__(self) -> tuple[Any, ...]:
        return Variant, (self.component, self.parameters, self.sides)

    def __str__(self) -> str:
        details = [*map(str, self.sides), *(f"{k}={v}" for k, v in self.parameters.items())]
        return self.component.name + (f"({', '.join(details)})" if details else "")
