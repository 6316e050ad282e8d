"""The settings that say how a source becomes an instance."""

from collections.abc import Iterable
from numbers import Integral, Number
from pathlib import PurePath
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

Column = str | int
"""A column's name, or its index from 0."""

Kind = Literal["points", "graph", "costs"]

DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " "}


class DataSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    kind: Kind | None = Field(
        default=None, description="What the source holds. Default: what its format says, or points."
    )
    columns: list[Column] | None = Field(
        default=None,
        min_length=1,
        description="The coordinates, by name or by position from 0. Default: the numeric columns.",
    )
    predictions: Any = Field(
        default=None,
        description="Your own predictions: a column for each coordinate, or a row for each demand.",
    )
    sort_by: Column | list[Column] | None = Field(
        default=None, description="The column or columns that give the arrival order."
    )
    clients: Literal["columns", "rows"] | None = Field(
        default=None, description="Where a cost matrix has its clients. Default: columns."
    )
    demands: Any = Field(
        default=None, description="A graph's demands: node ids, or a table of them. Default: all."
    )
    weight: Any = Field(
        default=None, description="A column or node attribute of demand weights, or the weights."
    )
    sites: Any = Field(
        default=None, description='"anywhere", "demands", or a table of places or of node ids.'
    )
    site_cost: Any = Field(
        default=None, description="A column or node attribute of the sites' costs, or the costs."
    )
    existing: Any = Field(
        default=None,
        description="Facilities that are open from the start and cost nothing, given as sites are.",
    )
    rows: int | None = Field(default=None, ge=1, description="Take only this many first rows.")
    metric: Literal["euclidean", "manhattan", "haversine"] | None = Field(
        default=None,
        description="Haversine takes degrees and gives km. Default: the format's, or euclidean.",
    )
    standardize: bool = Field(
        default=False, description="Give each coordinate mean 0 and standard deviation 1."
    )
    drop_invalid: bool = Field(
        default=False, description="Drop rows with a missing, infinite or non-numeric value."
    )
    delimiter: str | None = Field(
        default=None, description="One character, or tab, or space. Default: detected."
    )
    decimal: Literal[".", ","] | None = Field(
        default=None, description="The decimal mark. Default: detected."
    )
    encoding: str | None = Field(
        default=None, description="The text encoding, such as cp1251. Default: detected."
    )
    header: bool | None = Field(
        default=None, description="Whether a row names the columns. Default: detected."
    )
    sheet: str | None = Field(
        default=None,
        description="The name of a sheet, or of a GIS layer. Default: the one with a table.",
    )

    def sites_are(self, word: Literal["anywhere", "demands"]) -> bool:
        """Whether `sites` is this word. It may also be an array, which `==` would not suit."""
        return isinstance(self.sites, str) and self.sites == word

    @property
    def sort_columns(self) -> list[Column]:
        """The columns of `sort_by`, always as a list."""
        if self.sort_by is None:
            return []
        return self.sort_by if isinstance(self.sort_by, list) else [self.sort_by]

    @field_validator("sort_by", mode="before")
    @classmethod
    def _columns_to_sort_by(cls, value: Any) -> Any:
        if value is None:
            return None
        columns = value if isinstance(value, list | tuple) else [value]
        if not columns or not all(isinstance(column, str | Integral) for column in columns):
            raise ValueError(f"must name a column, or list columns, not {value!r:.60}")
        return value

    @field_validator("predictions")
    @classmethod
    def _columns_or_rows(cls, value: Any) -> Any:
        if isinstance(value, str | bytes | PurePath | Number | dict):
            raise ValueError(
                f"must be a list of columns, or have a row for each demand, not {value!r:.60}"
            )
        if isinstance(value, Iterable) and not hasattr(value, "shape"):
            value = list(value)
        if _is_empty(value):
            raise ValueError("is empty; list columns, or give a row for each demand")
        return value

    @field_validator("existing")
    @classmethod
    def _facilities_or_none(cls, value: Any) -> Any:
        if isinstance(value, str) and value in ("anywhere", "demands"):
            raise ValueError(
                f'cannot be "{value}", which only sites can; '
                "give a file or a list of the facilities that are open already"
            )
        if _is_empty(value):
            return None
        if _is_mask(value):
            raise ValueError("must list the facilities themselves, not true or false for each site")
        return value

    @field_validator("demands", "sites", "existing")
    @classmethod
    def _path_or_values(cls, value: Any) -> Any:
        is_empty_text = isinstance(value, str) and not value
        if is_empty_text or isinstance(value, Number | dict | set):
            raise ValueError(f"must be the path of a file, or a list, not {value!r:.60}")
        return str(value) if isinstance(value, PurePath) else value

    @field_validator("weight", "site_cost")
    @classmethod
    def _column_or_values(cls, value: Any) -> Any:
        if isinstance(value, Integral) and not isinstance(value, bool):
            return int(value)
        if isinstance(value, Number | dict | set):
            raise ValueError(f"must name a column, or list the numbers, not {value!r:.60}")
        return value

    @field_validator("delimiter")
    @classmethod
    def _one_character(cls, delimiter: str | None) -> str | None:
        if delimiter is None:
            return None
        delimiter = DELIMITER_NAMES.get(delimiter.lower(), delimiter)
        if len(delimiter) != 1 or delimiter.isalnum() or delimiter in '"\r\n':
            raise ValueError("delimiter must be one punctuation character, or tab, or space")
        return delimiter

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, encoding: str | None) -> str | None:
        if encoding is None:
            return None
        try:
            "text".encode(encoding)
        except (LookupError, ValueError):
            raise ValueError(
                f"{encoding} is not a text encoding; use a name such as utf-8, cp1252 or shift_jis"
            ) from None
        return encoding

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.metric == "haversine" and self.standardize:
            raise ValueError("haversine needs degrees, so it cannot go with standardize; drop one")
        if self.metric == "haversine" and self.columns and len(self.columns) > 2:
            raise ValueError("haversine needs exactly two columns, latitude and longitude")
        return self


def _is_empty(value: Any) -> bool:
    """Whether a value is a list, array or data frame without rows."""
    if isinstance(value, list | tuple | range):
        return not value
    return tuple(getattr(value, "shape", ()))[:1] == (0,)


def _is_mask(value: Any) -> bool:
    """Whether a value is a list, array or series of booleans, which would pass for 0 and 1."""
    if isinstance(value, list | tuple):
        return type(value[0]).__name__ == "bool"  # NumPy's type has this name too.
    return str(getattr(value, "dtype", "")).lower() in ("bool", "boolean")
