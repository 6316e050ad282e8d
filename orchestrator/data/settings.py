"""The settings that say how a source becomes an instance."""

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
    predictions: list[Column] | None = Field(
        default=None,
        min_length=1,
        description="The columns of your own predictions, one for each coordinate.",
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

    @field_validator("demands", "sites")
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
        if self.columns and self.predictions and len(self.columns) != len(self.predictions):
            raise ValueError("predictions must name one column for each of columns")
        return self
