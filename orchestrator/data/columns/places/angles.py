"""Degrees with signs, minutes, seconds or compass letters, such as 47.1N and 8°03'50"W."""

import polars as pl

from orchestrator.data.columns.places.patterns import ANGLE

PARTS = (
    r"^[^0-9]*(?<degrees>[0-9]+(?:\.[0-9]+)?)[^0-9]*(?<minutes>[0-9]+(?:\.[0-9]+)?)?"
    r"[^0-9]*(?<seconds>[0-9]+(?:\.[0-9]+)?)?"
)


def read_angles(cells: pl.Series) -> pl.Series:
    """Null for what is no angle, or points along the other axis than most of the column."""
    text = cells.str.strip_chars()
    text = text.set(~text.str.contains(f"^(?:{ANGLE})$").fill_null(False), None)
    parts = text.str.replace_all(",", ".").str.extract_groups(PARTS).struct.unnest()
    parts = parts.cast(pl.Float64).with_columns(text=text, letter=_letters(text))
    minutes, seconds = pl.col("minutes").fill_null(0), pl.col("seconds").fill_null(0)
    size = pl.col("degrees") + minutes / 60 + seconds / 3600
    minus, letter = pl.col("text").str.contains("[-\u2212]"), pl.col("letter").fill_null("")
    across = ["E", "W"] if compass_of(cells) == "latitude" else ["N", "S"]
    sound = (minutes <= 60) & (seconds <= 60) & ~letter.is_in(across)
    sound &= ~(minus & letter.is_in(["N", "E"]))
    signed = pl.when(minus | letter.is_in(["S", "W"])).then(-size).otherwise(size)
    return parts.select(pl.when(sound).then(signed)).to_series()


def compass_of(cells: pl.Series) -> str | None:
    """Whether the letters make a column of angles latitudes or longitudes."""
    text = cells.str.strip_chars()
    letters = _letters(text.filter(text.str.contains(f"^(?:{ANGLE})$"))).drop_nulls()
    if letters.is_empty():
        return None
    return "latitude" if 2 * letters.is_in(["N", "S"]).sum() >= len(letters) else "longitude"


def _letters(text: pl.Series) -> pl.Series:
    return text.str.extract("([NSEWnsew])").str.to_uppercase()
