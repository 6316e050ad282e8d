"""The pattern of a row, by which data is distinguished from titles, headers and comments."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Self

from orchestrator.data.columns.number_patterns import is_missing, is_value


@dataclass(frozen=True)
class RowPattern:
    width: int
    """The number of fields."""

    value_columns: tuple[int, ...]
    """The indices of the fields that hold a value, such as a number, rather than text."""

    @classmethod
    def of(cls, fields: list[str], is_data: Callable[[str], bool] = is_value) -> Self:
        value_columns = tuple(i for i, field in enumerate(fields) if is_data(field.strip()))
        return cls(len(fields), value_columns)

    def fits(self, fields: list[str]) -> bool:
        """Whether the fields could be a row of this pattern, perhaps with some values missing."""
        is_too_short = len(fields) <= self.value_columns[-1]
        if is_too_short or any(extra.strip() for extra in fields[self.width :]):
            return False
        cells = [fields[column].strip() for column in self.value_columns]
        if not any(map(is_value, cells)):
            return False
        return all(is_value(cell) or is_missing(cell) for cell in cells)

    def value_cells(self, cells: list[str]) -> list[str]:
        """The cells of a row that stand in the value columns, as far as the row reaches."""
        return [cells[column] for column in self.value_columns if column < len(cells)]


def dominant_pattern(patterns: Iterable[RowPattern]) -> RowPattern:
    """The pattern whose rows together hold the most values. The first one wins a tie."""
    row_counts = Counter(patterns)
    return max(
        row_counts,
        key=lambda pattern: row_counts[pattern] * len(pattern.value_columns),
        default=RowPattern(width=0, value_columns=()),
    )
