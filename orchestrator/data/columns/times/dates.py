"""Dates as people and programs write them."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import polars as pl

from orchestrator.data.columns.parse_numbers import matches
from orchestrator.data.columns.times.time_zones import batch_clocks, split_zones, to_moments
from orchestrator.errors import InputError

SAMPLE_ROWS = 50
MONTH = (
    r"(?i:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
WEEKDAY = r"(?i:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?)"
TIME_OF_DAY = r"\d\d?:\d\d.*|\d\d?\s?(?i:[ap]\.?m\.?)"
DATE_LIKE = "|".join(
    [
        r"(?:.*[\s,])?(?:\d{4}[-/.]\s?\d\d?[-/.]\s?\d\d?|\d\d?[-/.]\s?\d\d?[-/.]\s?\d{2,4})(?:[\sT,_Z+.-].*)?",
        rf"(?:.*[\s,:])?{TIME_OF_DAY}",
        rf"(?:.*[\d\s,./-])?{MONTH}[\s,./-]*\d.*|\d.*[\d\s./-]{MONTH}\.?|{MONTH}|{WEEKDAY}(?:\W.*)?",
        r"(?:\pL+\.?,? )?\d\d?\.? (?:de )?\pL{3,}\.? (?:de )?(?:19|20)\d\d\b.*|\d{4}[年년].*",
        r"(?:19|20)\d\d(?:[-/]\d\d?|-?W\d\d(?:-\d)?|[- ]?Q[1-4]|\d{4}[T _]\d{4}.*)",
        r"(?:\d\d?[-/]|Q[1-4][- /])(?:19|20)\d\d",
    ]
)
# Applied in turn, so that few forms are left to try.
REWRITES = {
    r"\s+": " ",
    rf"^{WEEKDAY}\.?,? ": "",
    r"(?i)\b([ap])\.m\.": "${1}m",
    r"(?i)(\d) ?([ap]m)\b": "${1} ${2}",
    r"(?i)(^|[^:\d])(\d\d?) ([ap]m)\b": "${1}${2}:00 ${3}",
    r"(\d)(?:st|nd|rd|th)\b(?: of)?": "${1}",
    r"(?i)\bsept\b": "Sep",
    rf"\b({MONTH})\.": "${1}",
    r"(:\d\d),(\d)": "${1}.${2}",
    r",? at |, ?": " ",
    r"^(\w+ \d+) (\d+:.*) (\d{4})$": "${1} ${3} ${2}",
    r"^(\d+)/(\w+)/(\d{4}):": "${1}-${2}-${3} ",
    r"^(\d+)[/.] ?(\w+)[/.] ?(\d+)\.?": "${1}-${2}-${3}",
    rf"^(\d+)\.? ?({MONTH}) ?(\d)": "${1}-${2}-${3}",
    r"^(\d{4})[年년] ?(\d+)[月월] ?(\d+)[日일] ?": "${1}-${2}-${3} ",
    r"^(\d{4})(\d\d)(\d\d)[T _](\d\d):?(\d\d)": "${1}-${2}-${3} ${4}:${5}",
    r"( \d\d:\d\d)(\d\d)": "${1}:${2}",
    r"(\d)[T_](\d)": "${1} ${2}",
    r"^(\d{4}-\d\d-\d\d \d\d)$": "${1}:00",
    r"^(\d{4})[-/](\d\d?)$": "${1}-${2}-01",
    rf"^(\d\d?|{MONTH})[-/ ](\d{{4}})$": "${2}-${1}-01",
    r"^(\d{4})-?(W\d\d)$": "${1}-${2}-1",
    r"^(Q\d)[- /](\d{4})$": "${2}${1}",
    **{rf"^(\d{{4}})[- ]?Q{q}$": f"${{1}}-{3 * q - 2}-01" for q in (1, 2, 3, 4)},
    r"^(\d+:)": "2000-01-01 ${1}",
    r" $": "",
}
CLEAR_DAYS = ["%Y-%m-%d", "%Y-%B-%d", "%G-W%V-%u", "%d-%B-%Y", "%B %d %Y", "%B-%d-%Y", "%d-%B-%y"]
"""Forms with one meaning, which a column may mix."""

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = (
    ["%d-%m-%Y", "%d-%m-%y"],
    ["%m-%d-%Y", "%m-%d-%y"],
    ["%y-%m-%d"],
)
TIMES = ["", " %H:%M", " %H:%M:%S%.f", " %I:%M %p", " %I:%M:%S%.f %p"]


@dataclass(frozen=True)
class Dates:
    moments: pl.Series
    """The times on one clock for all rows. Null where a row has no date."""

    clocks: pl.Series | None
    """The times that batches go by. None if only their order is sure."""

    remarks: tuple[str, ...]


def looks_like_dates(cells: pl.Series) -> bool:
    sample = cells.drop_nulls()
    sample = sample.gather_every(1 + len(sample) // 1000)
    return 2 * matches(sample, DATE_LIKE).sum() > len(sample)


def read_dates(cells: pl.Series, where: Callable[[int], str]) -> Dates:
    firsts = cells.arg_unique()
    distinct = cells[firsts]
    text = pl.first()
    for pattern, replacement in REWRITES.items():
        text = text.str.replace_all(pattern, replacement)
    local, zones = split_zones(distinct.to_frame().select(text).to_series())
    clear = _read_days(local, CLEAR_DAYS)
    readings, is_year_sure = [clear], True
    if clear.has_nulls():
        readings = [clear.fill_null(_read_days(local, days)) for days in (DAY_FIRST, MONTH_FIRST)]
        year_first = clear.fill_null(_read_days(local, YEAR_FIRST))
        readings, is_year_sure = _likeliest(readings, year_first)
    best, *rivals = (to_moments(c, zones, lambda at: where(firsts[at])) for c in readings)
    remarks = []
    for rival in rivals if best.count() else []:
        if (
            differs := rival.rank("dense").ne_missing(best.rank("dense")) & best.is_not_null()
        ).any():
            row = firsts[differs.arg_true()[0]]
            raise InputError(
                f"{where(row)}: {cells[row]} may have the day or the month first, or the year, "
                "and the order depends on it; write dates as 2024-01-31"
            )
        if len(others := (rival != best).arg_true()):
            remarks = [f"{distinct[others[0]]} is read as {readings[0][others[0]]:%Y-%m-%d}"]
    clocks, clock_remarks = batch_clocks(
        readings[0], best, zones, local, lambda at: where(firsts[at])
    )
    known = pl.DataFrame({"text": distinct, "clock": clocks, "moment": best})
    rows = cells.to_frame("text").join(known, "text", "left", maintain_order="left")
    return Dates(
        rows["moment"], rows["clock"] if is_year_sure else None, (*remarks, *clock_remarks)
    )


def _likeliest(readings: list[pl.Series], year_first: pl.Series) -> tuple[list[pl.Series], bool]:
    """The readings that fit the most dates, best first, and whether the year is surely right.

    Nearly any 31-01-24 could start with the year. That reading counts only if it brings the dates
    much closer together, and the file is not already in order under another.
    """
    fewest = min(clocks.null_count() for clocks in readings)
    readings = sorted((clocks for clocks in readings if clocks.null_count() == fewest), key=_span)
    best = readings[0]
    if year_first.null_count() < fewest and not best.count():
        return [year_first], True
    if year_first.null_count() > fewest or 10 * _span(year_first) >= _span(best):
        return readings, True
    if _is_in_order(best):
        return readings, not _is_in_order(year_first)
    if _is_in_order(year_first):
        return [year_first], True
    return [*readings, year_first], False


def _is_in_order(clocks: pl.Series) -> bool:
    return clocks.drop_nulls().is_sorted() or clocks.drop_nulls().is_sorted(descending=True)


def _span(clocks: pl.Series) -> int:
    """Of two readings that give one order, the one with the dates closer together is taken."""
    return int(clocks.dt.epoch().sort().diff().sum())


def _read_days(text: pl.Series, days: list[str]) -> pl.Series:
    shapes = text.str.replace_all(r"\d+", "0")
    sample = pl.concat([text.head(SAMPLE_ROWS), text.filter(shapes.is_first_distinct())])
    dates = pl.repeat(None, len(text), dtype=pl.Datetime("us"), eager=True)
    for day, time in product(days, TIMES):
        if _read(sample, day + time).count():
            dates = dates.fill_null(_read(text, day + time))
    return dates


def _read(text: pl.Series, form: str) -> pl.Series:
    dates = text.str.to_datetime(form, time_unit="us", strict=False)
    # %Y would take the 31 of 31-01-24 for a year.
    return dates.set((dates.dt.year() < 1000).fill_null(False), None)
