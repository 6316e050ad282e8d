"""Find the characters that would come out of a figure as empty boxes."""

from collections.abc import Iterable

import vl_convert

from orchestrator.report.chart_parts.style import FONT

_SURE = set("αβη∞→±\N{GREEK SMALL LETTER GAMMA}\N{MINUS SIGN}\N{NO-BREAK SPACE}†")
"""The figures' own signs, all of them in the font that vl-convert brings along."""

_UNASSIGNED = "\u0378"
MOST_NAMED = 20


def font_notices(specs: Iterable[str]) -> list[str]:
    """A character that no font on this machine has is drawn just as one that does not exist."""
    letters = {c for spec in specs if not spec.isascii() for c in set(spec) if not c.isascii()}
    if not (letters := letters - _SURE):
        return []
    box = _drawn(_UNASSIGNED)
    if not (lacking := sorted(letter for letter in letters if _drawn(letter) == box)):
        return []
    named = " ".join(lacking[:MOST_NAMED]) + " ..." * (len(lacking) > MOST_NAMED)
    return [
        f"No font on this machine can draw {named}, so some names show as boxes in the PNG and "
        "PDF figures. Install a font that can, then delete the figures and draw them again."
    ]


def _drawn(letter: str) -> bytes:
    return vl_convert.svg_to_png(
        '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40">'
        f'<text x="10" y="30" font-size="20" font-family="{FONT}">{letter}</text></svg>'
    )
