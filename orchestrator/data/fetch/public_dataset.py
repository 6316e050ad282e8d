"""What is known of a public data set before its file is read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

MAX_BYTES_OF_UNKNOWN_SIZE = 10_000_000


@dataclass(frozen=True)
class PublicDataset:
    title: str

    file_names: tuple[str, ...]
    """The names to look for in the data folder and in a zip archive, best first.

    The first is the official file, to which `sha256` and `size` refer.
    """

    addresses: tuple[str, ...]
    """The URLs to download from, in the order in which they are tried."""

    sha256: str

    size: int | None
    """The official file's size in bytes, if it is known."""

    rows: int
    """The number of a table's rows, or of a graph's nodes."""

    width: int = 0
    """The number of a table's columns."""

    coordinate_columns: Sequence[int] = ()

    edges: int | None = None
    """The number of a graph's edges, or None for a table."""

    defaults: dict[str, Any] = field(default_factory=dict)
    """The data set's settings, which hold unless the spec sets them."""

    time_columns: tuple[int, ...] = ()
    """The columns by which the setting `rows` takes the earliest, if the data set is a stream."""

    caveat: str | None = None
    """What every result must say of the data, even if the file has the right checksum."""

    line_ends_vary: bool = False
    """Whether a download with another checksum is accepted if it has the right shape."""

    column_names: tuple[str, ...] | None = None
    """The names of the columns, if the file has no header."""

    first_id: int | None = None
    """The number at which the first column starts, if that column numbers the rows."""

    partial_file: str | None = None
    """The name under which the first rows are kept, if the file is too large to download whole."""

    @property
    def is_graph(self) -> bool:
        return self.edges is not None

    @property
    def max_bytes(self) -> int:
        """The size beyond which a file cannot be this data set."""
        size = self.size or MAX_BYTES_OF_UNKNOWN_SIZE
        if self.line_ends_vary:
            size += self.rows + 1  # Each row and the header may end in a carriage return.
        return size
