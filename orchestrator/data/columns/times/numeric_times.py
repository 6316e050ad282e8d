"""Recognize times that are written as numbers: Unix time, 20240131, and 0218 for a time of day."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from algorithms.arrays import Floats

UNITS_PER_SECOND = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}

# Unix time is recognized from 1973 to 2103, so that the ranges of the units do not overlap.
MIN_UNIX_SECONDS = 1e8
MAX_UNIX_SECONDS = 4.2e9

NANOSECONDS_PER_DAY = 86_400e9


def numbers_as_times(numbers: pl.Series) -> tuple[NDArray[np.datetime64] | None, tuple[str, ...]]:
    """The times that the numbers stand for, or None if not all do, and any remark on them."""
    known = numbers.drop_nulls().to_numpy()
    if len(known) > 1 and np.isfinite(known).all() and _all_end_in_years(known):
        return None, ("warning: sort_by is sorted as numbers; if dates, write them as 2024-01-31",)
    # The smallest time has the eight digits of 20240131, and the largest is in Unix nanoseconds.
    if not len(known) or not 1e7 <= known.min() <= known.max() < MAX_UNIX_SECONDS * 1e9:
        return None, ()
    compact_dates = _read_compact_dates(numbers, known)
    if compact_dates is not None:
        return compact_dates, ()
    for unit, per_second in UNITS_PER_SECOND.items():
        earliest = known.min() / per_second
        latest = known.max() / per_second
        if earliest >= MIN_UNIX_SECONDS and latest < MAX_UNIX_SECONDS:
            microseconds = (numbers / per_second * 1e6).round().cast(pl.Int64)
            remark = f"sort_by is read as Unix {unit}, in UTC"
            return microseconds.cast(pl.Datetime("us")).to_numpy(), (remark,)
    return None, ()


def _all_end_in_years(numbers: Floats) -> bool:
    """Whether the numbers are dates with the year last, which sort wrongly as numbers.

    They must all look like 12.2023, or all like 12312023 or 31122023, with years near 2000.
    """
    is_month = (numbers >= 1) & (numbers < 13) & (np.abs(numbers % 1 - 0.2) < 0.005)
    is_day = (numbers >= 1e6) & (numbers < 3.2e7) & (np.abs(numbers % 10_000 - 2000) < 50)
    return bool(is_month.all() or is_day.all())


def _read_compact_dates(numbers: pl.Series, known: Floats) -> NDArray[np.datetime64] | None:
    """Read 20240131, perhaps followed by hours, minutes and seconds, from 1900 to 2099.

    `known` are the numbers that are not null. The result is None unless they all are such dates.
    """
    digit_count = len(str(int(known.max())))
    if digit_count not in (8, 10, 12, 14):
        return None
    earliest_century = known.min() / 10 ** (digit_count - 2)
    if earliest_century < 19 or (known % 1 != 0).any():
        return None
    text = numbers.cast(pl.Int64).cast(pl.String).str.pad_end(14, "0")
    times = text.str.to_datetime("%Y%m%d%H%M%S", time_unit="us", strict=False)
    if times.count() == len(known) and (times.dt.year() < 2100).all():
        return times.to_numpy()
    return None


def numbers_as_times_of_day(numbers: pl.Series) -> pl.Series:
    """Write hours, HHMM, HHMMSS or fractions of a day as text such as 02:18:00.

    Other numbers become text as they are.
    """
    known = numbers.drop_nulls().to_numpy()
    if not len(known):
        return numbers.cast(pl.String)
    if 0 <= known.min() <= known.max() < 1:  # Spreadsheets store a time as a fraction of a day.
        nanoseconds = (numbers * NANOSECONDS_PER_DAY).round_sig_figs(11).cast(pl.Int64)
        return nanoseconds.cast(pl.Time).cast(pl.String)
    if known.min() < 0 or known.max() > 23_59_59 or (known % 1 != 0).any():
        return numbers.cast(pl.String)

    text = numbers.cast(pl.Int64).cast(pl.String)
    if known.max() < 24:
        return text + ":00"
    has_seconds = known.max() > 23_59
    hhmmss = text.str.zfill(6) if has_seconds else text.str.zfill(4) + "00"
    # Only a valid time gets its colons: 021800 does, and 027500 does not.
    return hhmmss.str.replace(r"^([01]\d|2[0-3])([0-5]\d)([0-5]\d)$", "${1}:${2}:${3}")
