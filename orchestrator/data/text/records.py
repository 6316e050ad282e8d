"""Turning lines into records: skipping comments and empty lines, and following quotes.

A quotation mark that its line does not close either starts a field of several lines or is a slip.
The lines below decide: a field never swallows lines that look like rows of data.
"""

import csv
from bisect import bisect
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Self

from orchestrator.data.parsed.table import counted
from orchestrator.data.text.delimiters import SEPARATOR, csv_reader, is_comment, split_line
from orchestrator.data.text.row_pattern import RowPattern, dominant_pattern
from orchestrator.errors import InputError

MAX_ROWS_SEARCHED_FOR_CLOSING_QUOTE = 20

Record = tuple[int, str]
"""The number of a row's first line, and its fields with `SEPARATOR` between them."""


class RecordReader:
    """Iterates over the records of a delimited file, and notes the lines that start none."""

    def __init__(
        self, lines: Iterable[str], delimiter: str, label: str, sample_lines: list[str]
    ) -> None:
        """`sample_lines` repeat the first of `lines`, to show what a row of data looks like."""
        self._lines = iter(lines)
        self._delimiter = delimiter
        self._label = label
        self._unread_lines: deque[str] = deque()
        self._pattern: RowPattern | None = None
        # Once the table has begun, a line that starts like a comment may be a row.
        self._table_has_begun = False
        if sample_lines:
            self._learn_pattern(sample_lines)

        self.line_number = 0
        """The number of the last line that was read, from 1."""
        self.comment_lines: list[int] = []
        self._empty_lines: list[int] = []
        self._continuation_lines: list[int] = []
        self._unclosed_quote_lines: list[int] = []

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Record:
        filler = f'{self._delimiter} \t\xa0"'
        while (line := self._next_line()) is not None:
            line_number = self.line_number
            first_character = line.lstrip(filler)[:1]
            if not first_character:
                self._empty_lines.append(line_number)
            elif first_character in "#%`" and self._is_comment(line):
                self.comment_lines.append(line_number)
            else:
                self._table_has_begun = True
                if '"' not in line and self._delimiter != " ":
                    return line_number, line.replace(self._delimiter, SEPARATOR)
                fields = split_line(line, self._delimiter) or [""]
                if fields[-1].endswith("\n"):
                    fields = self._resolve_open_quote(line)
                return line_number, SEPARATOR.join(fields)
        raise StopIteration

    def records_up_to(self, last_line: int) -> Iterator[Record]:
        while self.line_number < last_line:
            record = next(self, None)
            if record is None:
                return
            yield record

    def take_lines(self, count: int) -> list[str]:
        """The next `count` lines as they stand, or all that are left."""
        unread_count = min(count, len(self._unread_lines))
        lines = [self._unread_lines.popleft() for _ in range(unread_count)]
        lines += islice(self._lines, count - len(lines))
        self.line_number += len(lines)
        return lines

    def put_back(self, lines: list[str]) -> None:
        """Return the lines that were read last, so that they are read again."""
        self._unread_lines.extendleft(reversed(lines))
        self.line_number -= len(lines)

    def remarks(self, last_line: int) -> list[str]:
        """Say what became of the lines up to `last_line` that are not simply rows."""
        remarks = []
        skipped = []
        if comments := bisect(self.comment_lines, last_line):
            skipped.append(counted(comments, "comment line"))
        if empty := bisect(self._empty_lines, last_line):
            skipped.append(counted(empty, "empty line"))
        if skipped:
            remarks.append(f"skipped {' and '.join(skipped)}")
        if continued := bisect(self._continuation_lines, last_line):
            remarks.append(f"quoted text runs on over {counted(continued, 'more line')}")
        if unclosed := bisect(self._unclosed_quote_lines, last_line):
            where = f"line {self._unclosed_quote_lines[0]}"
            if unclosed > 1:
                where += f" and {unclosed - 1:,} more"
            remarks.append(f"the open quotation mark in {where} is taken as text")
        return remarks

    def _learn_pattern(self, sample_lines: list[str]) -> None:
        reader = RecordReader(sample_lines, self._delimiter, label="", sample_lines=[])
        patterns = []
        for _ in sample_lines:
            with suppress(InputError, StopIteration):
                _, text = next(reader)
                patterns.append(RowPattern.of(text.split(SEPARATOR)))
        pattern = dominant_pattern(patterns)
        if not pattern.value_columns:
            # Every row's name may start like a comment, or the only row may have an open quote.
            unquoted = [line.replace('"', "") for line in sample_lines]
            pattern = dominant_pattern(
                RowPattern.of(split_line(line, self._delimiter)) for line in unquoted
            )
        if pattern.value_columns:
            self._pattern = pattern
            has_header = bool(patterns) and patterns[0] != pattern
            self._table_has_begun = not has_header

    def _next_line(self) -> str | None:
        line = self._unread_lines.popleft() if self._unread_lines else next(self._lines, None)
        if line is not None:
            self.line_number += 1
        return line

    def _is_comment(self, line: str) -> bool:
        return is_comment(line) and not (self._table_has_begun and self._looks_like_row(line))

    def _looks_like_row(self, line: str) -> bool:
        if self._pattern is None:
            return False
        if is_comment(line) and 0 in self._pattern.value_columns:
            return False
        return self._pattern.fits(self._split_with_open_quote_as_text(line))

    def _resolve_open_quote(self, line: str) -> list[str]:
        """The fields of the record that starts with `line`, which ends inside quotes."""
        line_number = self.line_number
        lines_below, rows_below = self._read_to_closing_quote()
        is_row = self._looks_like_row(line)

        row_count = rows_below + 1 if is_row else rows_below
        ends_in_row = bool(lines_below) and self._looks_like_row(lines_below[-1])
        are_mostly_rows = rows_below > max(1, len(lines_below) / 2)
        would_swallow_rows = row_count >= 2 and (ends_in_row or are_mostly_rows)
        if not would_swallow_rows:
            with suppress(csv.Error):
                lines = (f"{text}\n" for text in [line, *lines_below])
                fields = next(csv_reader(lines, self._delimiter, strict=True))
                self._continuation_lines += range(line_number + 1, self.line_number + 1)
                return [field.replace("\n", " ") for field in fields]

        self.put_back(lines_below)
        if not is_row:
            raise InputError(
                f"{self._label}, line {line_number}: a quotation mark is never closed; "
                "close or remove it"
            )
        self._unclosed_quote_lines.append(line_number)
        return self._split_with_open_quote_as_text(line)

    def _read_to_closing_quote(self) -> tuple[list[str], int]:
        """The lines up to the one that closes an open quote, and how many look like rows."""
        lines = []
        row_count = 0
        while row_count < MAX_ROWS_SEARCHED_FOR_CLOSING_QUOTE:
            line = self._next_line()
            if line is None:
                break
            lines.append(line)
            if self._looks_like_row(line):
                row_count += 1
            if '"' in line.replace('""', "") and not self._reopens_quote(line):
                break
        return lines, row_count

    def _reopens_quote(self, line: str) -> bool:
        """Whether a line closes one quoted field only to open the next."""
        with suppress(csv.Error):
            fields = next(csv_reader([f'"{line}\n', '"\n'], self._delimiter, strict=True))
            return fields[-1].endswith("\n")
        return False

    def _split_with_open_quote_as_text(self, line: str) -> list[str]:
        fields = split_line(line, self._delimiter) or [""]
        if not fields[-1].endswith("\n"):
            return fields
        rest = '"' + fields.pop().removesuffix("\n")
        return fields + rest.split(None if self._delimiter == " " else self._delimiter)
