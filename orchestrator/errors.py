"""The errors that users see as one message, with no traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(Exception):
    """Bad input or usage. The command line exits with status 2."""


class WorkError(Exception):
    """Work that was asked for properly and failed. The command line exits with status 1."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return the end of a message about a mistyped word: the nearest choice, or all the choices."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    if nearest := get_close_matches(word.lower(), by_lower_case, n=1):
        return f"did you mean {by_lower_case[nearest[0]]}?"
    listed = ", ".join(by_lower_case.values()) or "none"
    return f"choose from {listed}"
