"""The time zone at the end of a date."""

import re
from collections.abc import Callable
from datetime import timedelta, timezone

import polars as pl

from orchestrator.errors import InputError

ENDING = r"^(.*?\d:\d\d(?::\d\d)?(?:\.\d+)?(?: (?i:[ap]m))?) ?([^\d:].*|)$|^([^:]*\d) ?([A-Z]+)$"
OFFSET = re.compile(r"(?:UTC|GMT)? ?([+-])(\d\d?):?(\d\d)?(?:[ (\[].*)?")
HOURS = {
    **dict.fromkeys(["", "Z", "UT", "UTC", "GMT", "WET"], 0.0),
    **{"WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3},
    **{"MSK": 3, "SAST": 2, "HKT": 8, "SGT": 8, "AWST": 8, "JST": 9, "KST": 9},
    **{"ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13},
    **{"EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8},
    **{"AKDT": -8, "AKST": -9, "HST": -10},
}
WIDEST_OFFSET, SHORTEST_SEASON = timedelta(hours=14), timedelta(days=20)
NEEDS_COMPANY = {"CST": r"[ECMP][SD]T", "BST": r"GMT|UTC"}
"""Names that other parts of the world use too, and the company that settles them."""


def split_zones(text: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The date and time, and what follows a time: an offset, a zone's name or nothing."""
    parts = text.str.extract_groups(ENDING).struct.unnest()
    zones = parts["2"].fill_null(parts["4"]).fill_null("").str.strip_chars("()[] ")
    return parts["1"].fill_null(parts["3"]).fill_null(text), zones


def to_moments(clocks: pl.Series, zones: pl.Series, where: Callable[[int], str]) -> pl.Series:
    """Times in one zone are in order as they stand, whatever the zone."""
    names = zones.filter(clocks.is_not_null()).unique(maintain_order=True).to_list()
    if len(names) < 2:
        return clocks
    moments = clocks
    for name in names:
        if (moved := _in_utc(clocks, name, names)) is None:
            raise InputError(
                f"{where((zones == name).arg_true()[0])}: the column mixes time zones, and "
                f"{name[:40]!r} is unknown or has several meanings; write offsets such as +01:00"
            )
        moments = moved.zip_with(zones == name, moments)
    return moments


def batch_clocks(
    clocks: pl.Series,
    moments: pl.Series,
    zones: pl.Series,
    text: pl.Series,
    where: Callable[[int], str],
) -> tuple[pl.Series, list[str]]:
    """The times that batches go by, and remarks on them.

    Each row's own clock serves if it changes only as with summer time. Otherwise one clock that
    is ahead would close the windows of the others, so all rows take the commonest clock.
    """
    rows = pl.DataFrame({"clock": clocks, "moment": moments, "zone": zones, "text": text})
    rows = rows.with_row_index().drop_nulls().sort("moment")
    if rows["zone"].n_unique() < 2:
        return clocks, []
    remarks, is_bare = [], pl.col("zone") == ""
    if (rows["zone"] == "").any():
        remarks.append("times with no zone are taken as UTC")
        timed = rows.filter(pl.col("text").str.contains(":"))
        unsure = timed.filter(is_bare != is_bare.shift(), pl.col("moment").diff() < WIDEST_OFFSET)
        if len(unsure):
            raise InputError(
                f"{where(unsure['index'][0])}: the column mixes times with and without a zone, "
                "and the order depends on the missing ones; give every time an offset or none"
            )
    offsets = rows["clock"] - rows["moment"]
    changes = rows.filter((offsets != offsets.shift()).fill_null(False))["moment"]
    goes_back = (rows["clock"].diff() < -timedelta(hours=1)).any()
    if not goes_back and not (changes.diff() < SHORTEST_SEASON).any():
        return clocks, remarks
    offset = min(offsets.mode(), key=lambda offset: (abs(offset), offset))
    zone = timezone(offset).tzname(None)
    return moments + offset, [*remarks, f"the times are in several zones, so batches go by {zone}"]


def _in_utc(clocks: pl.Series, name: str, names: list[str]) -> pl.Series | None:
    if offset := OFFSET.fullmatch(name):
        hours = (int(offset[2]) + int(offset[3] or 0) / 60) * int(f"{offset[1]}1")
    elif name in HOURS:
        company = (re.fullmatch(NEEDS_COMPANY.get(name, ".*"), n) for n in names if n != name)
        if not any(company):
            return None
        hours = HOURS[name]
    else:
        try:
            zoned = clocks.dt.replace_time_zone(name, ambiguous="earliest", non_existent="null")
        except pl.exceptions.PolarsError:
            return None
        return zoned.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
    return clocks.dt.offset_by(f"{-round(60 * hours)}m")
