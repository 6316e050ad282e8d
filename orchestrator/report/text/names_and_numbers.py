"""Write names, numbers and estimates as text."""

import re
from collections.abc import Iterable
from typing import Any

ALGORITHM_NAMES = {
    "meyerson": "Meyerson",
    "scaled-meyerson": "Scaled Meyerson",
    "class-meyerson": "Class Meyerson",
    "fotakis": "Fotakis",
    "paced": "Paced",
    "safe-paced": "Safe Paced",
    "predofl": "PredOFL",
    "paired": "Paired",
    "min": "MIN",
    "follow": "Follow",
    "jiang": "Jiang et al.",
    "take-heed": "TakeHeed",
    "mix": "Mix",
    "advised": "Advised",
    "safe-advised": "Safe Advised",
}
"""The names that a reader sees, in the order of a legend.

An algorithm needs no entry. Without one it is shown under its name in the spec, after these.
"""

RATIO_TITLE = "Competitive ratio"

_PARAMETER_SYMBOLS = {"alpha": "α", "gamma": "\N{GREEK SMALL LETTER GAMMA}"}
_NAME_IN_SIDES = re.compile(r"(?:^|(?<=[ (]))[\w-]+(?=[(),]|$)")


def printable(text: str) -> str:
    """Spell out control characters: SVG cannot hold them, and a terminal would obey them."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def format_number(value: float) -> str:
    """Write a number in full, so that different values never look alike."""
    if value == int(value) and abs(value) < 1e15:
        return f"{int(value):,}"
    return repr(value)


def join_with_and(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def algorithm_name(algorithm: str, sides: str | None) -> str:
    """Name an algorithm and any algorithms that it combines, such as "MIN(PredOFL, Paired)"."""
    name = ALGORITHM_NAMES.get(algorithm, algorithm)
    if not sides:
        return name
    side_names = _NAME_IN_SIDES.sub(lambda match: ALGORITHM_NAMES.get(match[0], match[0]), sides)
    return f"{name}({side_names})"


def names_in_sides(sides: str | None) -> list[str]:
    """Return the names of all the algorithms in a value of the column `sides`."""
    return _NAME_IN_SIDES.findall(sides or "")


def format_parameters(values: dict[str, Any]) -> list[str]:
    """Write each parameter as an equation, such as "α = 0.5"."""
    equations = []
    for name, value in values.items():
        symbol = _PARAMETER_SYMBOLS.get(name, name)
        equations.append(printable(f"{symbol} = {repr(value).removesuffix('.0')}"))
    return equations


def with_parameters(name: str, values: dict[str, Any]) -> str:
    """Write a name, followed by any parameters in brackets."""
    if not values:
        return printable(name)
    return f"{printable(name)} ({', '.join(format_parameters(values))})"


def format_estimate(value: float, low: float | None, high: float | None) -> str:
    if low is None:
        return f"{value:.3f}"
    return f"{value:.3f} ({low:.3f} to {high:.3f})"


def seeds_note(seed_counts: Iterable[int], intervals_drawn_as: str | None = None) -> str:
    """Say how many seeds the means are over, and which marks, such as "bars", show intervals."""
    counts = set(seed_counts)
    fewest = min(counts)
    most = max(counts)
    if most == 1:
        return "One seed, so there are no confidence intervals."
    count = str(most) if fewest == most else f"{fewest} to {most}"
    if intervals_drawn_as:
        return f"Means of {count} seeds; {intervals_drawn_as} are 95% confidence intervals."
    return f"Means of {count} seeds."
