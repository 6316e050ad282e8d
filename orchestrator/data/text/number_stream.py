"""The numbers of a format that has no columns, each with the line that it stands in."""

from collections.abc import Iterable

import numpy as np
import polars as pl
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from orchestrator.data.formats.input_file import NumberedLine
from orchestrator.data.size_limits import MAX_MAGNITUDE
from orchestrator.errors import InputError

COUNT = r"([0-9]{1,18})"
"""A pattern that captures a whole number small enough for 64 bits."""


class NumberStream:
    """The blank-separated words of some lines, as one sequence that is indexed from 0.

    A format asks for the words at an array of indices, of any shape, and gets numbers in the same
    shape. An unsuitable word raises an `InputError` that names its line.
    """

    def __init__(self, lines: Iterable[NumberedLine], label: str) -> None:
        frame = pl.DataFrame(list(lines), {"number": pl.Int64, "text": pl.String}, orient="row")
        words_by_line = frame["text"].str.extract_all(r"\S+")
        self._label = label
        self._line_numbers = frame["number"].to_numpy()
        self._words_per_line = words_by_line.list.len().to_numpy()
        self._words = words_by_line.explode(empty_as_null=False)
        self._line_of_word = np.repeat(self._line_numbers, self._words_per_line)
        self._numbers = self._words.cast(pl.Float64, strict=False).to_numpy()

    def __len__(self) -> int:
        return len(self._words)

    def check_length(self, expected: int, needed_by: str) -> None:
        """Refuse another number of words. `needed_by` is a phrase like "3 sites and 5 clients"."""
        if len(self) != expected:
            raise InputError(
                f"{self._label} has {len(self):,} numbers where {needed_by} need {expected:,}; "
                "get the whole file again, or correct the counts at its top"
            )

    def indices_by_line(self, line_form: str) -> Ints:
        """The indices of the words, in a row for each line.

        Every line must have as many words as `line_form`, such as "from to length".
        """
        width = len(line_form.split())
        is_wrong = self._words_per_line != width
        if is_wrong.any():
            line_number = self._line_numbers[is_wrong.argmax()]
            raise InputError(
                f"{self._label}, line {line_number}: expected '{line_form}'; correct the line"
            )
        return np.arange(len(self)).reshape(-1, width)

    def starts_a_line(self, indices: Ints) -> NDArray[np.bool_]:
        return self._line_of_word[indices] != self._line_of_word[indices - 1]

    def numbers(self, indices: Ints) -> Floats:
        numbers = self._numbers[indices]
        self.require(~np.isnan(numbers), indices, "is not a number")
        return numbers

    def amounts(self, indices: Ints, noun: str) -> Floats:
        """Numbers that must not be negative or huge. `noun` is "cost" or "length", for example."""
        numbers = self._numbers[indices]
        is_valid = (numbers >= 0) & (numbers <= MAX_MAGNITUDE)
        problem = f"is no {noun}, which is a number from 0 to 1e150, never negative"
        self.require(is_valid, indices, problem)
        return numbers

    def ids_from_zero(self, indices: Ints, count: int, noun: str) -> Ints:
        """The ids of nodes or sites that the file numbers from 1 to `count`, each less 1."""
        numbers = self._numbers[indices]
        is_valid = (numbers >= 1) & (numbers <= count) & (numbers == np.floor(numbers))
        self.require(is_valid, indices, f"is no {noun}, since those count from 1 to {count:,}")
        return numbers.astype(np.int64) - 1

    def require(self, is_valid: NDArray[np.bool_], indices: Ints, problem: str) -> None:
        """Refuse the earliest of the words at `indices` that is not valid."""
        if not is_valid.all():
            first = int(indices[~is_valid].min())
            word = self._words[first][:40]
            raise InputError(
                f"{self._label}, line {self._line_of_word[first]}: {word!r} {problem}; correct it"
            )
