"""Validation errors in the spec's own words: what is wrong, where, and what to do."""

import re
from collections.abc import Iterable
from typing import Any

from pydantic import ValidationError

from orchestrator.errors import suggest

MOST_SHOWN = 8
MISPLACED = "move it to the top, above the first [[table]]"


def explain(error: ValidationError, given: Any, settings: dict[int, Iterable[str]]) -> list[str]:
    """One line for each fault. `settings` has the valid keys at each depth of nesting."""
    faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    lines = []
    for fault in faults[:MOST_SHOWN]:
        where, value = _place(fault["loc"], given), fault["input"]
        match fault["type"]:
            case "extra_forbidden":
                hint = suggest(str(fault["loc"][-1]), settings[len(fault["loc"])])
                if len(fault["loc"]) > 1 and str(fault["loc"][-1]) in settings[1]:
                    hint = MISPLACED
                line = f"{where} is not a setting; {hint}"
            case "missing":
                line = f"{where} is missing"
            case "literal_error":
                choices = re.findall("'(.*?)'", fault["ctx"]["expected"])
                line = f"{where} cannot be {value!r}; {suggest(str(value), choices)}"
            case "value_error":
                line = f"{where}: {fault['ctx']['error']}".removeprefix(": ")
            case "too_short":
                line = f"{where} cannot be empty"
            case "model_type":
                line = f"{where} should be a name or a table, not {value!r:.60}"
            case _:
                wish = re.sub("^(Input|String)", "", fault["msg"])
                line = f"{where}{wish}, not {value!r:.60}"
        lines.append(line)
    return list(dict.fromkeys(lines))


def _place(location: tuple[int | str, ...], given: Any) -> str:
    """Spell a location as it was written, without the steps that validation added."""
    words = ""
    for step in location:
        if isinstance(step, int) and isinstance(given, list | tuple):
            words, given = f"{words}[{step}]", given[step]
        elif isinstance(step, str) and isinstance(given, dict):
            words, given = f"{words}.{step}", given.get(step)
    return words.removeprefix(".")
