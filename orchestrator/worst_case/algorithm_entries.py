"""Turn an algorithm's text, such as `min(predofl, scaled-meyerson(q=2))`, into a spec's entry."""

import re
import tomllib
from typing import Any

from orchestrator.errors import InputError

_WITH_ARGUMENTS = re.compile(r"([^()=]+)\((.*)\)", re.DOTALL)
_PARAMETER = re.compile(r"(\w+)\s*=(.*)", re.DOTALL)


def parse_algorithm(text: str) -> dict[str, Any]:
    """Read a name with any sides and parameters in brackets, which is how a variant is printed."""
    text = text.strip()
    if text.count("(") != text.count(")") or text.count("[") != text.count("]"):
        raise InputError(f'the brackets of {text!r} do not match; write "scaled-meyerson(q=0.5)"')
    match = _WITH_ARGUMENTS.fullmatch(text)
    if not match:
        return {"name": text}
    entry: dict[str, Any] = {}
    sides = []
    for argument in _split_arguments(match[2]):
        if parameter := _PARAMETER.fullmatch(argument):
            entry[parameter[1]] = _parse_value(parameter[2].strip())
        else:
            sides.append(parse_algorithm(argument))
    if sides:
        entry["sides"] = sides
    return entry | {"name": match[1].strip()}


def _split_arguments(text: str) -> list[str]:
    """Split at the commas that are in no brackets."""
    arguments = [""]
    depth = 0
    for character in text:
        if character in "([":
            depth += 1
        elif character in ")]":
            depth -= 1
        if character == "," and depth == 0:
            arguments.append("")
        else:
            arguments[-1] += character
    return [argument.strip() for argument in arguments if argument.strip()]


def _parse_value(text: str) -> Any:
    """Read a value as TOML would, or else as plain text."""
    if text in ("True", "False"):
        text = text.lower()
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text
