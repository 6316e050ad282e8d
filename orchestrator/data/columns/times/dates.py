"""Parse a column of dates, and decide whether the day, the month or the year comes first.

A *reading* is the whole column parsed under one of those three assumptions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import polars as pl

from orchestrator.data.columns.text_cells import mostly_matches, sample_cells
from orchestrator.data.columns.times.date_patterns import (
    DATE_LIKE,
    DATE_REWRITES,
    DAY_FIRST_FORMATS,
    MONTH_FIRST_FORMATS,
    TIME_FORMATS,
    UNAMBIGUOUS_DAY_FORMATS,
    YEAR_FIRST_FORMATS,
)
from orchestrator.data.columns.times.time_zones import choose_batch_times, split_zones, to_instants
from orchestrator.errors import InputError

DETECTION_SAMPLE_ROWS = 1000
FORMAT_SAMPLE_ROWS = 50


@dataclass(frozen=True)
class Dates:
    instants: pl.Series
    """Each row's time in one zone for all rows, or null where a row has no date."""

    batch_times: pl.Series | None
    """The times by which rows are cut into batches, or None if only their order is sure."""

    remarks: tuple[str, ...]


def looks_like_dates(cells: pl.Series) -> bool:
    return mostly_matches(sample_cells(cells, DETECTION_SAMPLE_ROWS), DATE_LIKE)


def read_dates(cells: pl.Series, where: Callable[[int], str]) -> Dates:
    """Parse the cells, each distinct text once. `where` gives a row's location for a message."""
    first_rows = cells.arg_unique()
    distinct = cells[first_rows]

    def where_distinct(index: int) -> str:
        return where(first_rows[index])

    local_text, zones = split_zones(_rewrite(distinct))
    readings, is_year_sure = _plausible_readings(local_text)
    local_times = readings[0]
    instants = to_instants(local_times, zones, where_distinct)
    alternatives = [to_instants(reading, zones, where_distinct) for reading in readings[1:]]

    remarks = []
    has_dates = instants.count() > 0
    for alternative in alternatives if has_dates else []:
        has_other_rank = alternative.rank("dense").ne_missing(instants.rank("dense"))
        reordered = (has_other_rank & instants.is_not_null()).arg_true()
        if len(reordered):
            raise InputError(
                f"{where_distinct(reordered[0])}: {distinct[reordered[0]]} may have the day or the "
                "month first, or the year, and the order depends on it; write dates as 2024-01-31"
            )
        differing = (alternative != instants).arg_true()
        if len(differing):
            example = differing[0]
            remarks = [f"{distinct[example]} is read as {local_times[example]:%Y-%m-%d}"]

    batch_times, zone_remarks = choose_batch_times(
        local_times=local_times,
        instants=instants,
        zones=zones,
        local_text=local_text,
        where=where_distinct,
    )
    parsed = pl.DataFrame({"text": distinct, "batch_time": batch_times, "instant": instants})
    rows = cells.to_frame("text").join(parsed, on="text", how="left", maintain_order="left")
    return Dates(
        instants=rows["instant"],
        batch_times=rows["batch_time"] if is_year_sure else None,
        remarks=(*remarks, *zone_remarks),
    )


def _rewrite(cells: pl.Series) -> pl.Series:
    expression = pl.first()
    for pattern, replacement in DATE_REWRITES.items():
        expression = expression.str.replace_all(pattern, replacement)
    return cells.to_frame().select(expression).to_series()


def _plausible_readings(text: pl.Series) -> tuple[list[pl.Series], bool]:
    """The readings that fit the most dates, best first, and whether the year is surely right.

    Of two readings that fit equally many, the one with the dates closer together is the better.
    Nearly any 31-01-24 could start with the year. That reading counts only if it brings the dates
    much closer together, and the file is not already in order under another.
    """
    unambiguous = _parse_with_formats(text, UNAMBIGUOUS_DAY_FORMATS)
    if not unambiguous.has_nulls():
        return [unambiguous], True
    day_first = unambiguous.fill_null(_parse_with_formats(text, DAY_FIRST_FORMATS))
    month_first = unambiguous.fill_null(_parse_with_formats(text, MONTH_FIRST_FORMATS))
    year_first = unambiguous.fill_null(_parse_with_formats(text, YEAR_FIRST_FORMATS))

    most_parsed = max(day_first.count(), month_first.count())
    readings = [reading for reading in (day_first, month_first) if reading.count() == most_parsed]
    readings.sort(key=_time_span)
    best = readings[0]
    if most_parsed == 0 and year_first.count() > 0:
        return [year_first], True
    if year_first.count() < most_parsed or 10 * _time_span(year_first) >= _time_span(best):
        return readings, True
    if _is_in_order(best):
        return readings, not _is_in_order(year_first)
    if _is_in_order(year_first):
        return [year_first], True
    return [*readings, year_first], False


def _is_in_order(times: pl.Series) -> bool:
    known = times.drop_nulls()
    return known.is_sorted() or known.is_sorted(descending=True)


def _time_span(times: pl.Series) -> int:
    """The microseconds from the earliest time to the latest, or 0 if there are no times."""
    return int(times.dt.epoch().sort().diff().sum())


def _parse_with_formats(text: pl.Series, day_formats: list[str]) -> pl.Series:
    """Parse each cell by the first format that fits it, or give null.

    A format is tried on the whole column only if it fits some cell of a sample. The sample has the
    first rows, and one cell of each shape, such as 0-0-0 0:0.
    """
    shapes = text.str.replace_all(r"\d+", "0")
    sample = pl.concat([text.head(FORMAT_SAMPLE_ROWS), text.filter(shapes.is_first_distinct())])
    dates = pl.repeat(None, len(text), dtype=pl.Datetime("us"), eager=True)
    for day_format, time_format in product(day_formats, TIME_FORMATS):
        if _parse(sample, day_format + time_format).count():
            dates = dates.fill_null(_parse(text, day_format + time_format))
    return dates


def _parse(text: pl.Series, date_format: str) -> pl.Series:
    dates = text.str.to_datetime(date_format, time_unit="us", strict=False)
    # %Y would take the 31 of 31-01-24 for a year.
    return dates.set((dates.dt.year() < 1000).fill_null(False), None)
