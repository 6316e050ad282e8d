"""Records to columns, a block at a time, so that the text is never held whole."""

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
MOST_ROWS_PER_BLOCK = 50_000


class Columns:
    """Gathers rows. Those of `floats` are parsed at once, and stay text only if that fails."""

    def __init__(self, width: int, floats: Iterable[int], least_width: int | None = None) -> None:
        self.width, self.height = width, 0
        self.rows_per_block = min(max(VALUES_PER_BLOCK // width, 1000), MOST_ROWS_PER_BLOCK)
        self._least_width = least_width or width
        self._floats = [str(column) for column in sorted(floats)]
        self._schema = dict.fromkeys(map(str, range(width)), pl.String())
        self._frames: list[pl.DataFrame] = []
        self._lines: list[Ints] = [np.empty(0, np.int64)]
        self._ragged: dict[int, int] = {}

    def add_records(self, records: Iterator[Record]) -> None:
        while block := list(islice(records, self.rows_per_block)):
            texts = []
            for at, (_, text) in enumerate(block, self.height):
                if (width := text.count(SEPARATOR) + 1) != self.width:
                    text = text.rstrip(f"{SEPARATOR} ")
                    if width < self._least_width or text.count(SEPARATOR) >= self.width:
                        self._ragged[at], text = width, ""
                texts.append(text or " ")
            self.add_text("\n".join(texts), np.array([number for number, _ in block]))

    def add_text(self, text: str, lines: Ints) -> None:
        """A record in each line, none of them too wide."""
        raw = f"{SEPARATOR.join(self._schema)}\n{text}".encode()
        parse = partial(pl.read_csv, raw, separator=SEPARATOR, quote_char=None, infer_schema=False)
        try:
            frame = parse(schema=self._schema | dict.fromkeys(self._floats, pl.Float64()))
        except pl.exceptions.ComputeError:
            frame = parse()
            casts = (
                (frame[name], frame[name].cast(pl.Float64, strict=False)) for name in self._floats
            )
            frame = frame.with_columns(new for old, new in casts if new.count() == old.count())
        self._frames.append(pl.DataFrame([_narrowed(cells) for cells in frame]))
        self._lines.append(lines)
        self.height += len(lines)

    def table(self, label: str, names: list[str] | None) -> Table:
        frames = self._frames or [pl.DataFrame(schema=self._schema)]
        cells = pl.concat(frames, how="vertical_relaxed", rechunk=False).get_columns()
        return Table(label, cells, names, np.concatenate(self._lines), ragged=self._ragged)


def _narrowed(cells: pl.Series) -> pl.Series:
    """Small whole numbers take a quarter of the memory."""
    if cells.dtype != pl.Float64 or cells.has_nulls():
        return cells
    numbers = cells.to_numpy()
    with np.errstate(invalid="ignore"):
        small = numbers.astype(np.int16)
    same_bits = np.array_equal(small.astype(np.float64).view(np.int64), numbers.view(np.int64))
    return pl.Series(cells.name, small) if same_bits else cells
