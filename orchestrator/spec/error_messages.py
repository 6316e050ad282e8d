"""Turn pydantic's validation errors into messages that say what is wrong, where, and what to do."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from pydantic import ValidationError

from orchestrator.errors import suggest

MAX_ERRORS_SHOWN = 8
MOVE_TO_TOP = "move it to the top, above the first [[table]]"
"""The hint for a top-level setting that TOML has read as part of the table above it."""

ErrorPath = tuple[int | str, ...]
"""The keys and indices that lead to a value, such as ("datasets", 0, "rows")."""


def explain(
    error: ValidationError,
    given: Any,
    top_settings: Collection[str],
    dataset_settings: Collection[str] = (),
) -> list[str]:
    """Return a line for each mistake in `given`, with unknown settings first.

    The valid settings, at the top level and inside a data set, are for suggesting corrections.
    """
    mistakes = sorted(error.errors(), key=lambda mistake: mistake["type"] != "extra_forbidden")
    lines = []
    for mistake in mistakes[:MAX_ERRORS_SHOWN]:
        where = _format_path(mistake["loc"], given)
        if mistake["type"] == "extra_forbidden":
            hint = _unknown_setting_hint(mistake["loc"], top_settings, dataset_settings)
            lines.append(f"{where} is not a setting; {hint}")
        else:
            lines.append(_bad_value_message(mistake, where))
    return list(dict.fromkeys(lines))


def _unknown_setting_hint(
    path: ErrorPath, top_settings: Collection[str], dataset_settings: Collection[str]
) -> str:
    setting = str(path[-1])
    if len(path) == 1:
        return suggest(setting, top_settings)
    if setting in top_settings:
        return MOVE_TO_TOP
    return suggest(setting, dataset_settings)


def _bad_value_message(mistake: Mapping[str, Any], where: str) -> str:
    value = mistake["input"]
    match mistake["type"]:
        case "missing":
            return f"{where} is missing"
        case "literal_error":
            choices = re.findall("'(.*?)'", mistake["ctx"]["expected"])
            return f"{where} cannot be {value!r}; {suggest(str(value), choices)}"
        case "value_error":
            return f"{where}: {mistake['ctx']['error']}".removeprefix(": ")
        case "too_short":
            return f"{where} cannot be empty"
        case "model_type":
            return f"{where} should be a name or a table, not {value!r:.60}"
        case _:
            # Pydantic's message reads like "Input should be a valid integer".
            requirement = re.sub("^(Input|String)", "", mistake["msg"])
            return f"{where}{requirement}, not {value!r:.60}"


def _format_path(path: ErrorPath, given: Any) -> str:
    """Write a path like `datasets[0].rows`, without the steps that validation added to `given`."""
    text = ""
    value = given
    for step in path:
        if isinstance(step, int) and isinstance(value, list | tuple):
            text += f"[{step}]"
            value = value[step]
        elif isinstance(step, str) and isinstance(value, dict):
            text += f".{step}"
            value = value.get(step)
    return text.removeprefix(".")
