"""Parse degrees with signs, minutes, seconds or compass letters, such as 47.1N and 8°03'50"W."""

import polars as pl

from orchestrator.data.columns.places.patterns import ANGLE
from orchestrator.data.columns.text_cells import matches, null_unless_matching

ANGLE_PARTS = (
    r"^[^0-9]*(?<degrees>[0-9]+(?:\.[0-9]+)?)"
    r"[^0-9]*(?<minutes>[0-9]+(?:\.[0-9]+)?)?"
    r"[^0-9]*(?<seconds>[0-9]+(?:\.[0-9]+)?)?"
)
"""Captures the one to three numbers in an angle, whatever stands between them."""


def read_angles(cells: pl.Series) -> pl.Series:
    """Each cell in signed degrees.

    The result is null for a cell that is no angle, or whose letter belongs to the other axis than
    most of the column's letters do.
    """
    text = null_unless_matching(cells.str.strip_chars(), ANGLE)
    parts = text.str.replace_all(",", ".").str.extract_groups(ANGLE_PARTS).struct.unnest()
    parts = parts.cast(pl.Float64).with_columns(text=text, letter=_compass_letters(text))

    minutes = pl.col("minutes").fill_null(0)
    seconds = pl.col("seconds").fill_null(0)
    letter = pl.col("letter").fill_null("")
    has_minus = pl.col("text").str.contains("[-\u2212]")
    magnitude = pl.col("degrees") + minutes / 60 + seconds / 3600
    is_negative = has_minus | letter.is_in(["S", "W"])
    signed = pl.when(is_negative).then(-magnitude).otherwise(magnitude)

    other_axis_letters = ["E", "W"] if axis_of_letters(cells) == "latitude" else ["N", "S"]
    is_on_other_axis = letter.is_in(other_axis_letters)
    has_conflicting_sign = has_minus & letter.is_in(["N", "E"])
    is_valid = (minutes <= 60) & (seconds <= 60) & ~is_on_other_axis & ~has_conflicting_sign
    return parts.select(pl.when(is_valid).then(signed)).to_series()


def axis_of_letters(cells: pl.Series) -> str | None:
    """Return "latitude" or "longitude" by most of the angles' compass letters, if they have any."""
    text = cells.str.strip_chars()
    letters = _compass_letters(text.filter(matches(text, ANGLE))).drop_nulls()
    if letters.is_empty():
        return None
    return "latitude" if 2 * letters.is_in(["N", "S"]).sum() >= len(letters) else "longitude"


def _compass_letters(text: pl.Series) -> pl.Series:
    return text.str.extract("([NSEWnsew])").str.to_uppercase()
