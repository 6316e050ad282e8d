"""Read the time zones at the ends of dates, and bring times of several zones into one.

A *local time* is a date and time as written, without its zone. An *instant* is the same time in a
zone that all rows share.
"""

import re
from collections.abc import Callable
from datetime import timedelta, timezone

import polars as pl

from orchestrator.errors import InputError

DATE_AND_ZONE = (
    # A date and time, then any zone: "2024-01-31 1:05:00 pm +01:00"
    r"^(?<date_and_time>.*?\d:\d\d(?::\d\d)?(?:\.\d+)?(?: (?i:[ap]m))?)"
    r" ?(?<zone_after_time>[^\d:].*|)$"
    # A date alone, then a zone in capitals: "2024-01-31 UTC"
    r"|^(?<date>[^:]*\d) ?(?<zone_after_date>[A-Z]+)$"
)

# "+01:00", "-0530" or "GMT+1 (CET)"
UTC_OFFSET = re.compile(
    r"(?:UTC|GMT)? ?(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?(?:[ (\[].*)?"
)

# fmt: off
HOURS_AHEAD_OF_UTC = {
    "": 0, "Z": 0, "UT": 0, "UTC": 0, "GMT": 0,
    # Europe and Africa
    "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3,
    "MSK": 3, "SAST": 2,
    # Asia and Oceania
    "HKT": 8, "SGT": 8, "JST": 9, "KST": 9,
    "AWST": 8, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
    # North America
    "EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8,
    "AKDT": -8, "AKST": -9, "HST": -10,
}
# fmt: on

AMBIGUOUS_ZONES = {"CST": r"[ECMP][SD]T", "BST": r"GMT|UTC"}
"""Names that other parts of the world use too, such as CST in China.

Each is accepted only if another zone in the column matches its pattern.
"""

MAX_UTC_OFFSET = timedelta(hours=14)

MIN_SEASON_LENGTH = timedelta(days=20)
"""Two changes of offset that are closer together than this are not those of summer time."""


def split_zones(text: pl.Series) -> tuple[pl.Series, pl.Series]:
    """Split each cell into its local time and its zone, which is an offset, a name or ""."""
    parts = text.str.extract_groups(DATE_AND_ZONE).struct.unnest()
    local_text = parts["date_and_time"].fill_null(parts["date"]).fill_null(text)
    zones = parts["zone_after_time"].fill_null(parts["zone_after_date"]).fill_null("")
    return local_text, zones.str.strip_chars("()[] ")


def to_instants(local_times: pl.Series, zones: pl.Series, where: Callable[[int], str]) -> pl.Series:
    """Convert the times to UTC if they are in several zones.

    Times in one zone are in order as they stand, so that zone need not be a known one.
    """
    all_zones = zones.filter(local_times.is_not_null()).unique(maintain_order=True).to_list()
    if len(all_zones) < 2:
        return local_times
    instants = local_times
    for zone in all_zones:
        is_in_zone = zones == zone
        in_utc = _to_utc(local_times, zone, all_zones)
        if in_utc is None:
            raise InputError(
                f"{where(is_in_zone.arg_true()[0])}: the column mixes time zones, and "
                f"{zone[:40]!r} is unknown or has several meanings; write offsets such as +01:00"
            )
        instants = in_utc.zip_with(is_in_zone, instants)
    return instants


def choose_batch_times(
    *,
    local_times: pl.Series,
    instants: pl.Series,
    zones: pl.Series,
    local_text: pl.Series,
    where: Callable[[int], str],
) -> tuple[pl.Series, list[str]]:
    """The times by which rows are cut into batches, and remarks on them.

    The local times serve if their offset changes only as with summer time. Otherwise a zone that
    is ahead would close the batches of the others, so all rows take the commonest offset.
    """
    rows = pl.DataFrame(
        {"local_time": local_times, "instant": instants, "zone": zones, "text": local_text}
    )
    rows = rows.with_row_index().drop_nulls().sort("instant")
    if rows["zone"].n_unique() < 2:
        return local_times, []
    remarks = []
    if (rows["zone"] == "").any():
        _refuse_if_missing_zones_matter(rows, where)
        remarks.append("times with no zone are taken as UTC")

    offsets = rows["local_time"] - rows["instant"]
    offset_changes = rows.filter((offsets != offsets.shift()).fill_null(False))["instant"]
    changes_often = (offset_changes.diff() < MIN_SEASON_LENGTH).any()
    jumps_back = (rows["local_time"].diff() < -timedelta(hours=1)).any()
    if not changes_often and not jumps_back:
        return local_times, remarks

    # Of equally common offsets, the one nearest to UTC is taken.
    common_offset = min(offsets.mode(), key=lambda offset: (abs(offset), offset))
    zone_name = timezone(common_offset).tzname(None)
    remarks.append(f"the times are in several zones, so batches go by {zone_name}")
    return instants + common_offset, remarks


def _refuse_if_missing_zones_matter(sorted_rows: pl.DataFrame, where: Callable[[int], str]) -> None:
    """Refuse a time without a zone that is so near a time with one that either may come first."""
    with_time_of_day = sorted_rows.filter(pl.col("text").str.contains(":"))
    lacks_zone = pl.col("zone") == ""
    is_unlike_previous = lacks_zone != lacks_zone.shift()
    is_near_previous = pl.col("instant").diff() < MAX_UTC_OFFSET
    unsure = with_time_of_day.filter(is_unlike_previous, is_near_previous)
    if len(unsure):
        raise InputError(
            f"{where(unsure['index'][0])}: the column mixes times with and without a zone, "
            "and the order depends on the missing ones; give every time an offset or none"
        )


def _to_utc(local_times: pl.Series, zone: str, all_zones: list[str]) -> pl.Series | None:
    """Convert all the times as if they were in `zone`. Give None if it is unknown or ambiguous."""
    if offset := UTC_OFFSET.fullmatch(zone):
        hours = int(offset["hours"]) + int(offset["minutes"] or 0) / 60
        if offset["sign"] == "-":
            hours = -hours
    elif zone in HOURS_AHEAD_OF_UTC:
        if _is_ambiguous(zone, all_zones):
            return None
        hours = HOURS_AHEAD_OF_UTC[zone]
    else:  # It may be a name such as Europe/Zurich.
        try:
            zoned = local_times.dt.replace_time_zone(
                zone, ambiguous="earliest", non_existent="null"
            )
        except pl.exceptions.PolarsError:
            return None
        return zoned.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
    return local_times.dt.offset_by(f"{-round(60 * hours)}m")


def _is_ambiguous(zone: str, all_zones: list[str]) -> bool:
    if zone not in AMBIGUOUS_ZONES:
        return False
    other_zones = [other for other in all_zones if other != zone]
    return not any(re.fullmatch(AMBIGUOUS_ZONES[zone], other) for other in other_zones)
