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
LONGEST_PREAMBLE = 100_000

Line = tuple[int, str]
"""A line's number, from 1, and its text."""


@dataclass
class InputFile:
    stream: IO[bytes]
    path: Path
    label: str
    layout: DataSettings

    role: str | None = None
    """The setting that names the file, if it only adds sites or demands to a data set."""

    def __post_init__(self) -> None:
        self.start = peek(self.stream)
        self._rest = read_lines(self.stream, self.label, self.layout.encoding)

    @cached_property
    def head(self) -> list[str]:
        """The first lines, by which a text format is known."""
        return list(islice(self._rest, HEAD_LINES))

    @cached_property
    def filled_head(self) -> list[str]:
        return [text for line in self.head if (text := line.strip())]

    @property
    def is_plain_table(self) -> bool:
        """Whether the settings rule out the formats that are known by their shape alone."""
        return bool(self.role or self.layout.columns or self.layout.kind == "points")

    def lines(self) -> Iterator[str]:
        """All of them, read as far as they are asked for. They can be gone through once."""
        return chain(self.head, self._rest)

    def filled_lines(self) -> Iterator[Line]:
        return ((at, text) for at, line in enumerate(self.lines(), 1) if (text := line.strip()))

    def first_line(self, after: re.Pattern[str] = COMMENT) -> str:
        """The first that is neither empty nor starts with the pattern of a comment."""
        for count in (HEAD_LINES, LONGEST_PREAMBLE):
            for text in map(str.strip, self.read_ahead(count)):
                if text and not after.match(text):
                    return text
        return ""

    def xml_root(self) -> str | None:
        """The name of the outermost element, if the file is XML."""
        if not self.filled_head or not self.filled_head[0].startswith("<"):
            return None
        start = "\n".join(self.filled_head)[:LONGEST_PREAMBLE]
        root = re.search(r"<(?:\w+:)?(\w+)", re.sub(r"(?s)<!--.*?(-->|$)", "", start))
        return root[1] if root else None

    def choose_part(self, names: list[str], with_tables: list[str], part: str) -> str:
        """The sheet or layer that the settings name, or else the only one that has a table."""
        wanted = self.layout.sheet
        if self.role and self.role in map(str.casefold, names):
            wanted = self.role
        if wanted is not None:
            for name in names:
                if name.strip().casefold() == wanted.strip().casefold():
                    return name
            raise InputError(f"{self.label} has no {part} {wanted}; {suggest(wanted, names)}")
        if len(with_tables) > 1:
            remedy = f"call one of them {self.role}" if self.role else "set sheet to one"
            raise InputError(
                f"{self.label} has tables on {part}s {', '.join(with_tables)}; {remedy}"
            )
        return (with_tables or names)[0]

    def read_ahead(self, count: int) -> list[str]:
        """At least so many first lines, or all, which `lines` still yields."""
        self.head.extend(islice(self._rest, max(count - len(self.head), 0)))
        return self.head
