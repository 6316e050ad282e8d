"""The numbers of a format that has no columns, each with the line that it stands in."""

from collections.abc import Iterable

import numpy as np
import polars as pl
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from orchestrator.data.formats.input_file import Line
from orchestrator.data.size_limits import MAX_MAGNITUDE
from orchestrator.errors import InputError

COUNT = r"([0-9]{1,18})"


class Words:
    def __init__(self, lines: Iterable[Line], label: str) -> None:
        frame = pl.DataFrame(list(lines), {"line": pl.Int64, "word": pl.String}, orient="row")
        frame = frame.with_columns(pl.col("word").str.extract_all(r"\S+"))
        self._widths = frame["word"].list.len().to_numpy()
        self._starts = frame["line"].to_numpy()
        self._words = frame["word"].explode(empty_as_null=False)
        self._lines = np.repeat(self._starts, self._widths)
        self._numbers = self._words.cast(pl.Float64, strict=False).to_numpy()
        self._label = label

    def __len__(self) -> int:
        return len(self._words)

    def expect(self, count: int, claim: str) -> None:
        if len(self) != count:
            raise InputError(
                f"{self._label} has {len(self):,} numbers where {claim} need {count:,}; "
                "get the whole file again, or correct the counts at its top"
            )

    def in_rows(self, form: str) -> Ints:
        """The positions of the words, in a row for each line. `form` names a line's words."""
        width = len(form.split())
        if (wrong := self._widths != width).any():
            line = self._starts[wrong.argmax()]
            raise InputError(f"{self._label}, line {line}: expected '{form}'; correct the line")
        return np.arange(len(self)).reshape(-1, width)

    def numbers(self, at: Ints) -> Floats:
        self.require(~np.isnan(self._numbers[at]), at, "is not a number")
        return self._numbers[at]

    def starts_a_line(self, at: Ints) -> NDArray[np.bool_]:
        return self._lines[at] != self._lines[at - 1]

    def amounts(self, at: Ints, what: str) -> Floats:
        numbers = self._numbers[at]
        fine = (numbers >= 0) & (numbers <= MAX_MAGNITUDE)
        self.require(fine, at, f"is no {what}, which is a number from 0 to 1e150, never negative")
        return numbers

    def positions(self, at: Ints, count: int, what: str) -> Ints:
        """From 0, for things that the file counts from 1."""
        numbers = self._numbers[at]
        fine = (numbers >= 1) & (numbers <= count) & (numbers == np.floor(numbers))
        self.require(fine, at, f"is no {what}, since those count from 1 to {count:,}")
        return numbers.astype(np.int64) - 1

    def require(self, fine: NDArray[np.bool_], at: Ints, problem: str) -> None:
        if not fine.all():
            first = int(at[~fine].min())
            raise InputError(
                f"{self._label}, line {self._lines[first]}: {self._words[first][:40]!r} {problem}; "
                "correct it"
            )
