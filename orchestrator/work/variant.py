"""Components, which describe algorithms, predictors and generators, and their variants."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, Protocol

from algorithms.instances.horizon import Horizon
from algorithms.online.interface import AlgorithmFactory, Combination
from algorithms.online.running.plugin_adapter import PluginAdapter
from orchestrator.content_keys import key_of
from orchestrator.work.cell_id import key_under_horizon
from orchestrator.work.plugins.predictor_guard import guard_predictor

Scalar = bool | int | float | str
Kind = Literal["algorithm", "predictor", "dataset"]


class UsersClass(Protocol):
    """A plugin's class, in a form that can be sent to workers and loaded there."""

    def load(self) -> type: ...


@dataclass(frozen=True)
class Traits:
    """What the class of an algorithm, predictor or generator declares about itself."""

    uses_predictions: bool
    needs_advice: bool
    gives_advice: bool
    needs_history: bool
    needs_axes: bool
    is_honest: bool
    """Whether its predictions come only from the history and from earlier demands."""

    is_random: bool
    default_sides: tuple[str, ...]
    """The two algorithms that it combines by default. It is empty for all but combinations."""

    uses_horizon: bool | None
    """Whether it reads the number of requests, or None for a plugin that does not say."""

    tuned_on: tuple[str, ...] | None
    """The data sets on which its constants were chosen, or None for a plugin that does not say."""


@dataclass(frozen=True)
class Component:
    """The description of the class of an algorithm, predictor or generator."""

    kind: Kind
    name: str
    version: str
    description: str
    traits: Traits
    origin: type | UsersClass
    """The class itself if it is built in, and otherwise the means to load it."""

    defaults: dict[str, Scalar] = field(compare=False)
    """The default value of each parameter."""

    @property
    def is_built_in(self) -> bool:
        return isinstance(self.origin, type)

    def create(self, parameters: dict[str, Scalar]) -> Any:
        """Make an object of the class. A plugin's algorithm or predictor comes in a wrapper."""
        if isinstance(self.origin, type):
            return self.origin(**parameters)
        plugin_class = self.origin.load()
        plugin = plugin_class(**parameters)
        if self.kind == "algorithm":
            return PluginAdapter(plugin)
        if self.kind == "predictor":
            return guard_predictor(plugin)
        return plugin


@dataclass(frozen=True, eq=False)
class Variant:
    """A component with one choice of parameters. Calling it makes a new object of its class."""

    component: Component
    parameters: dict[str, Scalar]
    sides: tuple["Variant", ...] = ()
    """The two algorithms that it combines, if it is a combination such as `min`."""

    @cached_property
    def key(self) -> str:
        code = (self.component.name, self.component.version)
        side_keys = [side.key for side in self.sides]
        return key_of(code, sorted(self.parameters.items()), side_keys)

    def key_under(self, horizon: Horizon) -> str:
        """Return the key of this algorithm's cells under a horizon."""
        return key_under_horizon(self.key, horizon) if self.may_read_horizon else self.key

    @cached_property
    def factory(self) -> AlgorithmFactory:
        """The algorithm in the form that `Trial.run` takes."""
        if not self.sides:
            return self
        first, second = self.sides
        return Combination(self, first.factory, second.factory)

    @property
    def uses_predictions(self) -> bool:
        if self.component.traits.uses_predictions:
            return True
        return any(side.uses_predictions for side in self.sides)

    @property
    def needs_advice(self) -> bool:
        return self.component.traits.needs_advice or any(side.needs_advice for side in self.sides)

    @property
    def may_read_horizon(self) -> bool:
        """Whether it needs a run for each horizon. A plugin does, whatever it declares."""
        return not self.is_built_in or bool(self.uses_horizon)

    @property
    def uses_horizon(self) -> bool | None:
        """Whether it or a side reads the number of requests, or None if a plugin does not say."""
        answers = [self.component.traits.uses_horizon, *(side.uses_horizon for side in self.sides)]
        if any(answers):
            return True
        return None if None in answers else False

    @property
    def components(self) -> list[Component]:
        """Its own component, and those of its sides and of theirs."""
        return [self.component, *(part for side in self.sides for part in side.components)]

    @property
    def is_random(self) -> bool:
        return self.component.traits.is_random

    @property
    def is_built_in(self) -> bool:
        return self.component.is_built_in and all(side.is_built_in for side in self.sides)

    @property
    def labels(self) -> dict[str, Scalar]:
        """The columns that identify this variant in the tables, with their values."""
        labels: dict[str, Scalar] = {self.component.kind: self.component.name}
        if self.sides:
            labels["sides"] = ", ".join(str(side) for side in self.sides)
        return labels | self.parameters

    def __call__(self) -> Any:
        return self.component.create(self.parameters)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Variant) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the fields, and leave out the cached properties."""
        return Variant, (self.component, self.parameters, self.sides)

    def __str__(self) -> str:
        arguments = [str(side) for side in self.sides]
        arguments += [f"{name}={value}" for name, value in self.parameters.items()]
        if not arguments:
            return self.component.name
        return f"{self.component.name}({', '.join(arguments)})"
