"""Plan a search for each algorithm and setting, with an effort that suits the algorithm."""

import re
from dataclasses import dataclass, field

from algorithms.adversary.challenge import Challenge
from algorithms.adversary.finding import Finding
from algorithms.adversary.search import Search
from orchestrator.work.variant import Variant
from orchestrator.worst_case.effort import choose_effort, parts_of
from orchestrator.worst_case.plugin_checks import check_plugin, warn_if_slow
from orchestrator.worst_case.settings import Setting

MAX_NAME_LENGTH = 60


@dataclass(eq=False)
class Case:
    """One search, and how it ended."""

    variant: Variant
    search: Search
    folder_name: str
    settings: list[Setting] = field(default_factory=list)
    """The settings that it answers. They are several if the algorithm uses no predictions."""

    finding: Finding | None = None
    failure: str | None = None
    is_complete: bool = True

    @property
    def challenge(self) -> Challenge:
        return self.search.challenge


def plan_cases(
    variants: list[Variant],
    settings: list[Setting],
    evaluations: int | None,
    seed: int,
    *,
    advice: bool,
) -> list[Case]:
    """With `advice`, every algorithm that uses predictions gets them as advice too."""
    cases: dict[Challenge, Case] = {}
    for variant in variants:
        if variant.is_built_in:
            uses_seed = any(part.is_random for part in parts_of(variant))
        else:
            uses_seed = check_plugin(variant, _challenge(variant, settings[0], advice))
        for setting in settings:
            challenge = _challenge(variant, setting, advice)
            if challenge not in cases:
                effort = choose_effort(variant, challenge, uses_seed, evaluations)
                if not variant.is_built_in:
                    warn_if_slow(variant, challenge, effort)
                taken_names = {case.folder_name for case in cases.values()}
                name = _folder_name(variant, challenge, taken_names)
                cases[challenge] = Case(variant, Search(challenge, effort, seed), name)
            cases[challenge].settings.append(setting)
    return list(cases.values())


def _challenge(variant: Variant, setting: Setting, advice: bool) -> Challenge:
    return Challenge(
        algorithm=variant.factory,
        requests=setting.requests,
        uses_predictions=variant.uses_predictions,
        gets_advice=variant.needs_advice or (advice and variant.uses_predictions),
        max_error=setting.max_error if variant.uses_predictions else None,
        is_shuffled=setting.order == "random",
    )


def _folder_name(variant: Variant, challenge: Challenge, taken: set[str]) -> str:
    words = re.findall(r"[a-z0-9]+(?:\.[0-9]+)?", str(variant).lower())
    name = f"{'-'.join(words)[:MAX_NAME_LENGTH] or 'plugin'}-n{challenge.requests}"
    if challenge.max_error == 0:
        name += "-perfect"
    elif challenge.max_error is not None:
        name += f"-error{challenge.max_error:g}"
    if challenge.is_shuffled:
        name += "-random"
    unique_name = name
    repeat = 1
    while unique_name in taken:
        repeat += 1
        unique_name = f"{name}-{repeat}"
    return unique_name
