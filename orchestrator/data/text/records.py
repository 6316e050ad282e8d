"""From lines to records: comments, empty lines, and quotes that span lines or only seem to."""

import csv
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Self

from orchestrator.data.columns.number_patterns import is_missing, is_value
from orchestrator.data.text.delimiters import SEPARATOR, is_comment, reader, split
from orchestrator.errors import InputError

ROWS_THAT_END_A_QUOTE = 20

Record = tuple[int, str]
"""The number of a row's first line, and its fields with `SEPARATOR` between them."""


@dataclass(frozen=True)
class Pattern:
    """What most rows look like."""

    width: int
    values: tuple[int, ...]

    @classmethod
    def of(cls, fields: list[str]) -> Self:
        return cls(len(fields), tuple(i for i, cell in enumerate(fields) if is_value(cell.strip())))

    def fits(self, fields: list[str]) -> bool:
        if len(fields) <= self.values[-1] or any(map(str.strip, fields[self.width :])):
            return False
        cells = [fields[at].strip() for at in self.values]
        return any(map(is_value, cells)) and all(is_value(c) or is_missing(c) for c in cells)


class Records:
    """Iterates over the rows, and keeps count of the lines that are none."""

    def __init__(self, lines: Iterable[str], delimiter: str, label: str, head: list[str]) -> None:
        """`head` are the first of the lines again, from which the rows' pattern is learned."""
        self._lines, self._delimiter, self._label = iter(lines), delimiter, label
        self._returned: deque[str] = deque()
        self._pattern, self._in_body = _learn(head, delimiter) if head else (None, False)
        self.number = 0
        self.skipped: dict[str, list[int]] = {"comment": [], "empty": [], "continued": []}
        self.strays: list[int] = []

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Record:
        blank = f'{self._delimiter} \t\xa0"'
        while (line := self._next_line()) is not None:
            number = self.number
            if not (start := line.lstrip(blank)[:1]):
                self.skipped["empty"].append(number)
            elif start in "#%`" and is_comment(line) and not (self._in_body and self._is_row(line)):
                self.skipped["comment"].append(number)
            else:
                self._in_body = True
                if '"' not in line and self._delimiter != " ":
                    return number, line.replace(self._delimiter, SEPARATOR)
                fields = split(line, self._delimiter) or [""]
                fields = self._close(line) if fields[-1].endswith("\n") else fields
                return number, SEPARATOR.join(fields)
        raise StopIteration

    def up_to(self, last: int) -> Iterator[Record]:
        while self.number < last and (record := next(self, None)):
            yield record

    def take_lines(self, count: int) -> list[str]:
        lines = [self._returned.popleft() for _ in range(min(count, len(self._returned)))]
        lines += islice(self._lines, count - len(lines))
        self.number += len(lines)
        return lines

    def give_back(self, lines: list[str]) -> None:
        self._returned.extendleft(reversed(lines))
        self.number -= len(lines)

    def _next_line(self) -> str | None:
        line = self._returned.popleft() if self._returned else next(self._lines, None)
        self.number += line is not None
        return line

    def _close(self, line: str) -> list[str]:
        """The fields of a line that ends inside quotes. They never swallow lines that are rows."""
        number, below = self.number, []
        rows = 0
        while rows < ROWS_THAT_END_A_QUOTE and (text := self._next_line()) is not None:
            below.append(text)
            rows += self._is_row(text)
            if '"' in text.replace('""', "") and not self._stays_open(text):
                break
        opens_row = self._is_row(line)
        closes_row = bool(below) and self._is_row(below[-1])
        if rows + opens_row < 2 or not (closes_row or rows > max(1, len(below) / 2)):
            with suppress(csv.Error):
                fields = next(reader((f"{t}\n" for t in [line, *below]), self._delimiter, True))
                self.skipped["continued"] += range(number + 1, self.number + 1)
                return [field.replace("\n", " ") for field in fields]
        self.give_back(below)
        if not opens_row:
            raise InputError(
                f"{self._label}, line {number}: a quotation mark is never closed; "
                "close or remove it"
            )
        self.strays.append(number)
        return self._as_written(line)

    def _stays_open(self, line: str) -> bool:
        """Whether a line closes one quoted field only to open the next."""
        with suppress(csv.Error):
            fields = next(reader([f'"{line}\n', '"\n'], self._delimiter, True))
            return fields[-1].endswith("\n")
        return False

    def _as_written(self, line: str) -> list[str]:
        fields = split(line, self._delimiter) or [""]
        if not fields[-1].endswith("\n"):
            return fields
        rest = f'"{fields[-1][:-1]}'
        return fields[:-1] + rest.split(None if self._delimiter == " " else self._delimiter)

    def _is_row(self, line: str) -> bool:
        if self._pattern is None or (is_comment(line) and 0 in self._pattern.values):
            return False
        return self._pattern.fits(self._as_written(line))


def _learn(head: list[str], delimiter: str) -> tuple[Pattern | None, bool]:
    """The commonest pattern, and whether the first line that is no comment has it."""
    records, patterns = Records(head, delimiter, "", []), []
    for _ in head:
        with suppress(InputError, StopIteration):
            patterns.append(Pattern.of(next(records)[1].split(SEPARATOR)))
    counts = Counter(pattern for pattern in patterns if pattern.values)
    # Every name may start like a comment, and the only row may have the stray quote.
    counts = counts or Counter(Pattern.of(split(line.replace('"', ""), delimiter)) for line in head)
    best = max(counts, key=lambda pattern: counts[pattern] * len(pattern.values))
    return (best, patterns[:1] in ([best], [])) if best.values else (None, False)
