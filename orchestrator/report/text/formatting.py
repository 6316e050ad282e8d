"""How names and numbers are written."""

import re
from collections.abc import Iterable
from typing import Any

ALGORITHMS = {
    "meyerson": "Meyerson",
    "scaled-meyerson": "Scaled Meyerson",
    "class-meyerson": "Class Meyerson",
    "fotakis": "Fotakis",
    "paced": "Paced",
    "predofl": "PredOFL",
    "paired": "Paired",
    "min": "MIN",
    "follow": "Follow",
    "jiang": "Jiang et al.",
    "take-heed": "TakeHeed",
    "mix": "Mix",
    "advised": "Advised",
}
RATIO = "Competitive ratio"

_SYMBOLS = {"alpha": "α", "gamma": "\N{GREEK SMALL LETTER GAMMA}"}
_SIDE = re.compile(r"(?:^|(?<=[ (]))[\w-]+(?=[(),]|$)")


def printable(text: str) -> str:
    """Control characters are spelled out: SVG cannot hold them, and a terminal would obey them."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def number(value: float) -> str:
    """In full, so that different values never look alike."""
    return f"{int(value):,}" if value == int(value) and abs(value) < 1e15 else repr(value)


def listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def algorithm_name(name: str, sides: str | None) -> str:
    name = ALGORITHMS.get(name, name)
    return f"{name}({_SIDE.sub(lambda s: ALGORITHMS.get(s[0], s[0]), sides)})" if sides else name


def spelled(values: dict[str, Any]) -> list[str]:
    return [
        printable(f"{_SYMBOLS.get(name, name)} = {repr(value).removesuffix('.0')}")
        for name, value in values.items()
    ]


def with_parameters(name: str, values: dict[str, Any]) -> str:
    return printable(name) + (f" ({', '.join(spelled(values))})" if values else "")


def estimate(value: float, low: float | None, high: float | None) -> str:
    return f"{value:.3f}" + ("" if low is None else f" ({low:.3f} to {high:.3f})")


def seeds_note(seeds: Iterable[int], marks: str | None = None) -> str:
    """`marks` are what shows the intervals."""
    fewest, most = min(counts := set(seeds)), max(counts)
    if most == 1:
        return "One seed, so there are no confidence intervals."
    count = str(most) if fewest == most else f"{fewest} to {most}"
    return f"Means of {count} seeds" + (
        f"; {marks} are 95% confidence intervals." if marks else "."
    )
