"""Text as LaTeX that pdflatex takes with no package and prints as it stands."""

import re
import unicodedata

from orchestrator.console import notice

MOST_FLOATS = 16

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
_SPECIAL = {
    **{letter: rf"\{letter}" for letter in "#$%&_"},
    **{letter: rf"${letter}$" for letter in "<>|"},
    **{letter: rf"$\{letter}$" for letter in "{}"},
    # After the end of a line, these would be read as its arguments.
    **{letter: f"{{{letter}}}" for letter in "[]*"},
    **{letter: rf"\texttt{{\char{ord(letter)}}}" for letter in '"\\^~'},
    "`": r"\texttt{\char18}",
    **{chr(ord("α") + i): rf"$\{name}$" for i, name in enumerate(_GREEK.split())},
    **{"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}"},
    **{"ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}"},
    "±": r"$\pm$",
    "∞": r"$_\infty$",
    "†": r"$\dagger$",
    "°": r"$^\circ$",
    "\N{MINUS SIGN}": "$-$",
    "\N{EN DASH}": "{--}",
    "\N{EM DASH}": "{---}",
    "\N{RIGHT SINGLE QUOTATION MARK}": "{'}",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def escaped(text: str) -> str:
    """A character that LaTeX's own fonts lack is written as its code point."""
    written = "".join(map(_letter, unicodedata.normalize("NFC", text)))
    return re.sub(r"(?<!\{)(?<!\{-)([-'])(?=\1)", r"\1{}", written)


def floats(blocks: list[str]) -> str:
    """LaTeX holds only so many at once."""
    pages = [blocks[start : start + MOST_FLOATS] for start in range(0, len(blocks), MOST_FLOATS)]
    text = "\n\n\\clearpage\n\n".join("\n\n".join(page) for page in pages)
    if codes := sorted(set(re.findall(r"\{\[U\+(\w+)\]\}", text))):
        letters = " ".join(chr(int(code, 16)) for code in codes)
        notice(f"LaTeX's fonts lack {letters}; each is written as its code, like U+{codes[0]}.")
    return text


def _letter(letter: str) -> str:
    if letter in _SPECIAL or letter.isascii():
        return _SPECIAL.get(letter, letter)
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[U+{ord(letter):04X}]}}"
