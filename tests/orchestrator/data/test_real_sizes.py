"""Every format at a real size, written by the library that users write it with."""

import duckdb
import numpy as np
import polars as pl
import pyarrow.parquet as pq
import pytest

ROWS = 100_000
POINTS = np.random.default_rng(0).uniform(-80, 80, (ROWS, 2)).round(6)
FRAME = pl.DataFrame(POINTS, ["x", "y"], orient="row").with_columns(town=pl.lit("Bern"))

TABLE_WRITERS = {
    "polars.parquet": FRAME.write_parquet,
    "pandas.parquet": lambda path: FRAME.to_pandas().to_parquet(path),
    "pyarrow.parquet": lambda path: pq.write_table(FRAME.to_arrow(), path, row_group_size=30_000),
    "duckdb.parquet": lambda path: duckdb.from_arrow(FRAME.to_arrow()).write_parquet(str(path)),
}


@pytest.mark.parametrize("name", TABLE_WRITERS)
def test_a_table_of_points(read, tmp_path, name):
    TABLE_WRITERS[name](tmp_path / name)
    assert np.array_equal(read(tmp_path / name).coordinates, POINTS)
    assert np.array_equal(read(tmp_path / name, rows=70_000).coordinates, POINTS[:70_000])
