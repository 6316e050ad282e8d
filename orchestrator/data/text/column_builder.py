"""Turning records into columns, a block at a time, so that the text is never held whole."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice

import numpy as np
import polars as pl

from algorithms.arrays import Ints
from orchestrator.data.parsed.table import Table
from orchestrator.data.text.delimiters import SEPARATOR
from orchestrator.data.text.records import Record

VALUES_PER_BLOCK = 1 << 20
MIN_ROWS_PER_BLOCK = 1000
MAX_ROWS_PER_BLOCK = 50_000


class ColumnBuilder:
    """Gathers rows of text, and makes a `Table` of them."""

    def __init__(
        self, width: int, *, float_columns: Iterable[int] = (), min_width: int | None = None
    ) -> None:
        """The `float_columns` are parsed at once, and stay text only if that fails.

        A row is ragged if it has more than `width` fields, or fewer than `min_width`, which is
        `width` by default. Empty fields at its end do not make it too wide.
        """
        self.width = width
        self.height = 0
        self.rows_per_block = min(
            max(VALUES_PER_BLOCK // width, MIN_ROWS_PER_BLOCK), MAX_ROWS_PER_BLOCK
        )
        self._min_width = min_width or width
        self._float_names = [str(column) for column in sorted(float_columns)]
        self._text_schema = {str(column): pl.String() for column in range(width)}
        self._blocks: list[pl.DataFrame] = []
        self._line_numbers: list[Ints] = [np.empty(0, np.int64)]
        self._ragged: dict[int, int] = {}

    def add_records(self, records: Iterator[Record]) -> None:
        """Add a row for each record. A ragged one is noted, and its cells are left empty."""
        while block := list(islice(records, self.rows_per_block)):
            texts = []
            for row, (_, text) in enumerate(block, self.height):
                field_count = text.count(SEPARATOR) + 1
                if field_count != self.width:
                    text = text.rstrip(f"{SEPARATOR} ")
                    if field_count < self._min_width or text.count(SEPARATOR) >= self.width:
                        self._ragged[row] = field_count
                        text = ""
                texts.append(text or " ")
            line_numbers = np.array([line_number for line_number, _ in block])
            self.add_text("\n".join(texts), line_numbers)

    def add_text(self, text: str, line_numbers: Ints) -> None:
        """Add a row for each line of `text`. Each must be a record that is not too wide."""
        block = self._parse(text)
        self._blocks.append(pl.DataFrame([_as_int16_if_exact(cells) for cells in block]))
        self._line_numbers.append(line_numbers)
        self.height += len(line_numbers)

    def build(self, label: str, names: list[str] | None) -> Table:
        blocks = self._blocks or [pl.DataFrame(schema=self._text_schema)]
        return Table(
            label=label,
            cells=pl.concat(blocks, how="vertical_relaxed", rechunk=False).get_columns(),
            names=names,
            line_numbers=np.concatenate(self._line_numbers),
            ragged=self._ragged,
        )

    def _parse(self, text: str) -> pl.DataFrame:
        header = SEPARATOR.join(self._text_schema)
        content = f"{header}\n{text}".encode()
        read_csv = partial(
            pl.read_csv, content, separator=SEPARATOR, quote_char=None, infer_schema=False
        )
        float_schema = dict.fromkeys(self._float_names, pl.Float64())
        try:
            return read_csv(schema=self._text_schema | float_schema)
        except pl.exceptions.ComputeError:
            block = read_csv()
        parsed_columns = []
        for name in self._float_names:
            numbers = block[name].cast(pl.Float64, strict=False)
            if numbers.count() == block[name].count():
                parsed_columns.append(numbers)
        return block.with_columns(parsed_columns)


def _as_int16_if_exact(cells: pl.Series) -> pl.Series:
    """Store small whole numbers in a quarter of the memory that floats take."""
    if cells.dtype != pl.Float64 or cells.has_nulls():
        return cells
    numbers = cells.to_numpy()
    with np.errstate(invalid="ignore"):
        small = numbers.astype(np.int16)
    same_bits = np.array_equal(small.astype(np.float64).view(np.int64), numbers.view(np.int64))
    return pl.Series(cells.name, small) if same_bits else cells
