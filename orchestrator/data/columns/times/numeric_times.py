"""Times that are written as numbers: Unix time, 20240131, and 0218 for a time of day."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from algorithms.arrays import Floats

UNITS_PER_SECOND = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
EARLIEST, LATEST = 1e8, 4.2e9
"""Unix seconds are recognized from 1973 to 2103, so the ranges of the units do not overlap."""


def times_of_numbers(numbers: pl.Series) -> tuple[NDArray[np.datetime64] | None, tuple[str, ...]]:
    """The times, if all the numbers are such, and a remark that says how they were read."""
    known = numbers.drop_nulls().to_numpy()
    if len(known) > 1 and np.isfinite(known).all() and _end_in_years(known):
        return None, ("warning: sort_by is sorted as numbers; if dates, write them as 2024-01-31",)
    if not len(known) or not 1e7 <= known.min() <= known.max() < LATEST * 1e9:
        return None, ()
    digits = len(str(int(known.max())))
    if (
        digits in (8, 10, 12, 14)
        and known.min() / 10 ** (digits - 2) >= 19
        and (known % 1 == 0).all()
    ):
        text = numbers.cast(pl.Int64).cast(pl.String).str.pad_end(14, "0")
        times = text.str.to_datetime("%Y%m%d%H%M%S", time_unit="us", strict=False)
        if times.count() == len(known) and (times.dt.year() < 2100).all():
            return times.to_numpy(), ()
    for unit, per_second in UNITS_PER_SECOND.items():
        if known.min() / per_second >= EARLIEST and known.max() / per_second < LATEST:
            microseconds = (numbers / per_second * 1e6).round().cast(pl.Int64)
            remark = f"sort_by is read as Unix {unit}, in UTC"
            return microseconds.cast(pl.Datetime("us")).to_numpy(), (remark,)
    return None, ()


def _end_in_years(numbers: Floats) -> bool:
    """Whether all the numbers look like 12.2023, 12312023 or 31122023."""
    is_month = (numbers >= 1) & (numbers < 13) & (np.abs(numbers % 1 - 0.2) < 0.005)
    is_day = (numbers >= 1e6) & (numbers < 3.2e7) & (np.abs(numbers % 10_000 - 2000) < 50)
    return bool(is_month.all() or is_day.all())


def clock_of_numbers(numbers: pl.Series) -> pl.Series:
    """Hours, HHMM or HHMMSS as a clock shows them. Other numbers become text as they are."""
    known = numbers.drop_nulls().to_numpy()
    if len(known) and 0 <= known.min() <= known.max() < 1:  # A spreadsheet's share of a day.
        return (numbers * 86_400e9).round_sig_figs(11).cast(pl.Int64).cast(pl.Time).cast(pl.String)
    if not len(known) or known.min() < 0 or known.max() > 235_959 or (known % 1 != 0).any():
        return numbers.cast(pl.String)
    text = numbers.cast(pl.Int64).cast(pl.String)
    if known.max() < 24:
        return text + ":00"
    text = text.str.zfill(6) if known.max() > 2359 else text.str.zfill(4) + "00"
    return text.str.replace(r"^([01]\d|2[0-3])([0-5]\d)([0-5]\d)$", "${1}:${2}:${3}")
