"""Write text as LaTeX that pdflatex accepts without any package, and prints as it stands."""

import re
import unicodedata

from orchestrator.console import notice

MAX_PENDING_FLOATS = 16

_GREEK_COMMANDS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
"""The commands for the small Greek letters, in the order of their code points."""

_REPLACEMENTS = {
    **{char: rf"\{char}" for char in "#$%&_"},
    **{char: rf"${char}$" for char in "<>|"},
    **{char: rf"$\{char}$" for char in "{}"},
    # After the command that ends a line, these would be read as its arguments.
    **{char: "{" + char + "}" for char in "[]*"},
    **{char: rf"\texttt{{\char{ord(char)}}}" for char in '"\\^~'},
    "`": r"\texttt{\char18}",
    **{chr(ord("α") + i): rf"$\{name}$" for i, name in enumerate(_GREEK_COMMANDS.split())},
    "ß": r"\ss{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
    "œ": r"\oe{}",
    "Œ": r"\OE{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "±": r"$\pm$",
    "∞": r"$_\infty$",
    "†": r"$\dagger$",
    "°": r"$^\circ$",
    "\N{MINUS SIGN}": "$-$",
    "\N{EN DASH}": "{--}",
    "\N{EM DASH}": "{---}",
    "\N{RIGHT SINGLE QUOTATION MARK}": "{'}",
}
_ACCENT_COMMANDS = {
    "\N{COMBINING GRAVE ACCENT}": "`",
    "\N{COMBINING ACUTE ACCENT}": "'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
    "\N{COMBINING TILDE}": "~",
    "\N{COMBINING MACRON}": "=",
    "\N{COMBINING BREVE}": "u",
    "\N{COMBINING DOT ABOVE}": ".",
    "\N{COMBINING DIAERESIS}": '"',
    "\N{COMBINING RING ABOVE}": "r",
    "\N{COMBINING DOUBLE ACUTE ACCENT}": "H",
    "\N{COMBINING CARON}": "v",
    "\N{COMBINING CEDILLA}": "c",
}

_LIGATURE_START = re.compile(r"(?<!\{)(?<!\{-)([-'])(?=\1)")
"""A hyphen or apostrophe that LaTeX would join with the next, except in a dash written above."""

_CODE_POINT = re.compile(r"\{\[U\+(\w+)\]\}")


def escape_latex(text: str) -> str:
    """Escape text. A character that LaTeX's default fonts lack is written as its code point."""
    escaped = "".join(map(_escape_character, unicodedata.normalize("NFC", text)))
    return _LIGATURE_START.sub(r"\1{}", escaped)


def join_floats(floats: list[str]) -> str:
    """Join tables or figures, with page breaks between them, since LaTeX holds only so many.

    If any character in them had to be written as its code point, print a notice.
    """
    groups = [
        "\n\n".join(floats[start : start + MAX_PENDING_FLOATS])
        for start in range(0, len(floats), MAX_PENDING_FLOATS)
    ]
    text = "\n\n\\clearpage\n\n".join(groups)
    if codes := sorted(set(_CODE_POINT.findall(text))):
        missing = " ".join(chr(int(code, 16)) for code in codes)
        notice(f"LaTeX's fonts lack {missing}; each is written as its code, like U+{codes[0]}.")
    return text


def _escape_character(char: str) -> str:
    if char in _REPLACEMENTS:
        return _REPLACEMENTS[char]
    if char.isascii():
        return char
    base, *accents = list(unicodedata.normalize("NFD", char))
    if base.isascii() and base.isalpha() and len(accents) == 1 and accents[0] in _ACCENT_COMMANDS:
        return rf"\{_ACCENT_COMMANDS[accents[0]]}{{{base}}}"
    return f"{{[U+{ord(char):04X}]}}"
