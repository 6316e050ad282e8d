"""The public data sets: their files, addresses and shapes."""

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

    time_column: int | None = None
    """The column by which the setting `rows` takes the earliest, if the file is not in order."""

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


PUBLIC_DATASETS = {
    "covertype": PublicDataset(
        title="Covertype",
        file_names=("covtype.data.gz", "covertype.zip", "covtype.data"),
        addresses=(
            "https://archive.ics.uci.edu/ml/machine-learning-databases/covtype/covtype.data.gz",
            "https://ndownloader.figshare.com/files/5976039",
        ),
        sha256="614360d0257557dd1792834a85a1cdebfadc3c4f30b011d56afee7ffb5b15771",
        size=11_240_707,
        rows=581_012,
        width=55,
        coordinate_columns=range(54),
        column_names=(
            "Elevation",
            "Aspect",
            "Slope",
            "Horizontal_Distance_To_Hydrology",
            "Vertical_Distance_To_Hydrology",
            "Horizontal_Distance_To_Roadways",
            "Hillshade_9am",
            "Hillshade_Noon",
            "Hillshade_3pm",
            "Horizontal_Distance_To_Fire_Points",
            *(f"Wilderness_Area{i}" for i in range(1, 5)),
            *(f"Soil_Type{i}" for i in range(1, 41)),
            "Cover_Type",
        ),
    ),
    "census": PublicDataset(
        title="US Census 1990",
        file_names=("USCensus1990.data.txt", "USCensus1990.data.txt.gz", "us+census+data+1990.zip"),
        addresses=(
            "https://archive.ics.uci.edu/ml/machine-learning-databases/census1990-mld/"
            "USCensus1990.data.txt",
            "https://archive.ics.uci.edu/static/public/116/data.csv",
        ),
        sha256="38e99f50855ddc03167b715b36519ef40b77295ae4e85dfef0c6429ac79ed799",
        size=361_344_227,
        rows=2_458_285,
        width=69,
        coordinate_columns=range(1, 69),
        first_id=10_000,
        partial_file="USCensus1990.first-rows.csv",
    ),
    "adult": PublicDataset(
        title="Adult",
        file_names=("adult.data", "adult.zip"),
        addresses=("https://archive.ics.uci.edu/ml/machine-learning-databases/adult/adult.data",),
        sha256="5b00264637dbfec36bdeaab5676b0b309ff9eb788d63554ca0a249491c86603d",
        size=3_974_305,
        rows=32_561,
        width=15,
        coordinate_columns=(0, 2, 4, 10, 11, 12),
        column_names=(
            "age",
            "workclass",
            "fnlwgt",
            "education",
            "education-num",
            "marital-status",
            "occupation",
            "relationship",
            "race",
            "sex",
            "capital-gain",
            "capital-loss",
            "hours-per-week",
            "native-country",
            "income",
        ),
        defaults={"rows": 20_000, "standardize": True, "facility_cost": 10},
    ),
    "power-grid": PublicDataset(
        title="Western US power grid",
        file_names=("power.zip", "power.gml"),
        addresses=("https://websites.umich.edu/~mejn/netdata/power.zip",),
        sha256="866f2301d113928973f40c8e1ca34be84efa2ad8209cd9d0cf7c16e972167b7d",
        size=None,
        rows=4_941,
        edges=6_594,
        defaults={"order": "shuffled"},
    ),
    "uber": PublicDataset(
        title="Uber pickups of April 2014",
        file_names=(
            "uber-raw-data-apr14.csv",
            "uber-raw-data-apr14.csv.gz",
            "uber-raw-data-apr14.zip",
        ),
        addresses=(
            "https://raw.githubusercontent.com/fivethirtyeight/uber-tlc-foil-response/master/"
            "uber-trip-data/uber-raw-data-apr14.csv",
        ),
        sha256="4c92b95b9918e73ae84bade0bffef6e758e792c247469523130d3c1ad7b646e0",
        size=26_110_064,
        rows=564_516,
        width=4,
        coordinate_columns=(1, 2),
        time_column=0,
        line_ends_vary=True,
        defaults={
            "rows": 52_721,  # 1 to 3 April.
            "metric": "haversine",
            "sort_by": "Date/Time",
            "batch_by": "1d",
            "facility_cost": 100,
        },
    ),
}
