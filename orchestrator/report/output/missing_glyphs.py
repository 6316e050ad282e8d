"""Find the characters that would come out of a figure as empty boxes."""

from collections.abc import Iterable

import vl_convert

from orchestrator.report.chart_parts.style import FONT

MAX_CHARACTERS_NAMED = 20

_KNOWN_TO_BE_DRAWN = set("αβη∞→±\N{GREEK SMALL LETTER GAMMA}\N{MINUS SIGN}\N{NO-BREAK SPACE}†")
"""The signs that the figures themselves use. The font that comes with vl-convert has them all."""

_UNASSIGNED_CHARACTER = "\u0378"


def font_notices(specs: Iterable[str]) -> list[str]:
    """Return a notice if the figures' JSON has characters that no font on this machine has."""
    characters: set[str] = set()
    for spec in specs:
        if not spec.isascii():
            characters.update(char for char in set(spec) if not char.isascii())
    characters -= _KNOWN_TO_BE_DRAWN
    if not characters:
        return []

    # A character that no font has is drawn just like one that does not exist.
    empty_box = _draw_character(_UNASSIGNED_CHARACTER)
    missing = sorted(char for char in characters if _draw_character(char) == empty_box)
    if not missing:
        return []
    named = " ".join(missing[:MAX_CHARACTERS_NAMED])
    if len(missing) > MAX_CHARACTERS_NAMED:
        named += " ..."
    return [
        f"No font on this machine can draw {named}, so some names show as boxes in the PNG and "
        "PDF figures. Install a font that can, then delete the figures and draw them again."
    ]


def _draw_character(char: str) -> bytes:
    return vl_convert.svg_to_png(
        '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40">'
        f'<text x="10" y="30" font-size="20" font-family="{FONT}">{char}</text></svg>'
    )
