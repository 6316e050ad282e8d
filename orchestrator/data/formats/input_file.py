"""An open file, as every format sees it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import IO

from orchestrator.data.formats.compression import peek
from orchestrator.data.settings import DataSettings
from orchestrator.data.text.decoding import read_lines
from orchestrator.errors import InputError, suggest

COMMENT = re.compile("[#%]|//|```")
HEAD_LINES = 200
MAX_LEADING_COMMENT_LINES = 100_000
MAX_CHARACTERS_BEFORE_XML_ROOT = 100_000

NumberedLine = tuple[int, str]
"""A line's number, from 1, and its text."""


@dataclass
class InputFile:
    """The argument of a format's `recognizes` and `read`. It is already decompressed.

    To recognize a format, use `first_bytes`, `head`, `first_content_line`, `xml_root` or
    `read_ahead`. None of them uses up the file, so later formats still see all of it.

    To read a text format, go once through `lines` or `numbered_lines`. The text is decoded for you.
    To read a binary format, use `stream`. Asking a binary file for text raises an `InputError`.
    """

    stream: IO[bytes]
    """The decompressed bytes. An earlier format may have read some, so seek before reading."""

    path: Path
    """Where the file is, perhaps still compressed. It serves to find the files beside it."""

    label: str
    """What messages call the file. Start each error with it, and pass it on in the result."""

    settings: DataSettings
    """The user's settings. A format of points must itself keep to `settings.rows`."""

    role: str | None = None
    """The setting that names the file, such as "sites", or None for a data set's main file."""

    def __post_init__(self) -> None:
        self.first_bytes = peek(self.stream)
        """The first 8 bytes, by which a binary format is known."""

        self._lines_read_ahead: list[str] = []
        self._later_lines = read_lines(self.stream, self.label, self.settings.encoding)

    @cached_property
    def head(self) -> list[str]:
        """The first `HEAD_LINES` lines, stripped and without the blank ones."""
        return self.read_ahead_nonblank(HEAD_LINES)

    @property
    def must_be_table(self) -> bool:
        """Whether the settings ask for a table, which rules out the formats of bare numbers."""
        return bool(self.role or self.settings.columns or self.settings.kind == "points")

    def first_content_line(self, comment: re.Pattern[str] = COMMENT) -> str:
        """The first line that is not blank and does not start with `comment`, stripped, or ""."""
        for count in (HEAD_LINES, MAX_LEADING_COMMENT_LINES):
            for text in map(str.strip, self.read_ahead(count)):
                if text and not comment.match(text):
                    return text
        return ""

    def xml_root(self) -> str | None:
        """The name of the outermost element, without its prefix, or None if the file is not XML."""
        if not self.head or not self.head[0].startswith("<"):
            return None
        start = "\n".join(self.head)[:MAX_CHARACTERS_BEFORE_XML_ROOT]
        without_comments = re.sub(r"(?s)<!--.*?(-->|$)", "", start)
        root = re.search(r"<(?:\w+:)?(\w+)", without_comments)
        return root[1] if root else None

    def read_ahead(self, count: int) -> list[str]:
        """At least the first `count` lines, as they stand, or all if the file has fewer.

        The list may be longer, since it has every line that was read so far. Do not change it.
        """
        missing = max(count, HEAD_LINES) - len(self._lines_read_ahead)
        if missing > 0:
            self._lines_read_ahead.extend(islice(self._later_lines, missing))
        return self._lines_read_ahead

    def read_ahead_nonblank(self, count: int) -> list[str]:
        """The lines of `read_ahead`, stripped and without the blank ones."""
        stripped = map(str.strip, self.read_ahead(count))
        return [text for text in stripped if text]

    def lines(self) -> Iterator[str]:
        """Every line, without its line end, read on demand. The file can be gone through once."""
        return chain(self._lines_read_ahead, self._later_lines)

    def numbered_lines(self) -> Iterator[NumberedLine]:
        """The `lines` that are not blank, stripped, each as `(line_number, text)`."""
        for line_number, line in enumerate(self.lines(), 1):
            if text := line.strip():
                yield line_number, text

    def choose_sheet(self, names: list[str], with_tables: list[str], noun: str) -> str:
        """Choose among the sheets or layers of a file that has several.

        The choice is the one named after `role`, or else the one that the setting `sheet` names, or
        else the only one among `with_tables`. `noun` is what messages call them, such as "layer".
        """
        wanted = self.settings.sheet
        if self.role and self.role in map(str.casefold, names):
            wanted = self.role
        if wanted is not None:
            for name in names:
                if name.strip().casefold() == wanted.strip().casefold():
                    return name
            raise InputError(f"{self.label} has no {noun} {wanted}; {suggest(wanted, names)}")
        if len(with_tables) > 1:
            remedy = f"call one of them {self.role}" if self.role else "set sheet to one"
            raise InputError(
                f"{self.label} has tables on {noun}s {', '.join(with_tables)}; {remedy}"
            )
        return with_tables[0] if with_tables else names[0]
