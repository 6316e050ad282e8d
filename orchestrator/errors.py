"""The errors that users see as one message, with no traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(Exception):
    """Bad input or usage. The message says what is wrong, where, and what to do.

    The command line prints the message and exits with status 2.

    Example:
        >>> import predofl
        >>> try:
        ...     predofl.Online("myerson", facility_cost=1)
        ... except predofl.InputError as error:
        ...     print(error)
        Online: there is no algorithm 'myerson'; did you mean meyerson?
    """


class WorkError(Exception):
    """Work that was asked for properly, and failed. What was finished is stored.

    The command line prints the message and exits with status 1.

    Example:
        >>> import predofl
        >>> def sweep_what_works(spec, out):
        ...     try:
        ...         return predofl.sweep(spec, out=out)
        ...     except predofl.WorkError as error:
        ...         print(error)
        ...         return predofl.Results(out)
    """


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return the end of a message about a mistyped word: the nearest choice, or all the choices."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    if nearest := get_close_matches(word.lower(), by_lower_case, n=1):
        return f"did you mean {by_lower_case[nearest[0]]}?"
    listed = ", ".join(by_lower_case.values()) or "none"
    return f"choose from {listed}"
