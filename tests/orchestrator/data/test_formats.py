import gzip
import io
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xlsxwriter

from orchestrator.data.formats import catalog

VALUES = [[0.1234567890123456, 2.0], [-4.5, 1e-20], [7.0, 8.25]]
FRAME = pl.DataFrame(VALUES, ["x", "y"], orient="row").with_columns(town=pl.lit("Bern"))
TSPLIB = "NAME : t\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : {}\nNODE_COORD_SECTION\n{}EOF\n"


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def workbook(**sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "dd/mm/yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return buffer.getvalue()


NPY = saved(lambda file: np.save(file, np.array(VALUES)))
PARQUET = saved(FRAME.write_parquet)
SOURCES = {
    "csv": FRAME.write_csv(),
    "lists": VALUES,
    "array": np.asfortranarray(VALUES),
    "records": np.rec.fromrecords(VALUES, names="x,y"),
    "polars": FRAME,
    "lazy polars": FRAME.lazy(),
    "pandas": FRAME.to_pandas().set_axis([9, 4, 7]),
    "pandas without names": pd.DataFrame(VALUES),
    "pandas objects": FRAME.to_pandas().astype(object),
    "pandas extension types": FRAME.to_pandas().astype({"x": "Float64", "town": "category"}),
    "pandas with odd columns": FRAME.to_pandas().assign(phase=1j, band=pd.cut([1, 2, 3], 2)),
    "npy": NPY,
    "npy in gzip": gzip.compress(NPY),
    "savetxt": saved(lambda file: np.savetxt(file, VALUES, header="x y")),
    "parquet": PARQUET,
    "parquet with an index": saved(FRAME.to_pandas().set_axis([9, 4, 7]).to_parquet),
    "parquet in gzip": gzip.compress(PARQUET),
    "xlsx": workbook(points=[FRAME.columns, *FRAME.rows()]),
    "xlsx without a header": workbook(points=VALUES),
    "xlsx with notes, a title and gaps": workbook(
        notes=[["Made in", 2024]],
        empty=[],
        points=[[], ["Points"], ["x", "y"], VALUES[0], [], ["-4.5 ", 1e-20], VALUES[2]],
    ),
    "tsplib": "NODE_COORD_SECTION\n" + "".join(f" 1 {x} {y}\n" for x, y in VALUES),
}


def test_every_module_in_the_format_folders_is_listed_once():
    folder = Path(catalog.__file__).parent
    files = [file for file in folder.glob("*/**/*.py") if file.name != "__init__.py"]
    listed = [Path(module.__file__) for module in catalog.FORMATS]
    assert sorted(listed) == sorted(files), "list each format once in FORMAT_MODULES"


@pytest.mark.parametrize("module", catalog.FORMATS, ids=catalog.FORMAT_MODULES)
def test_a_format_defines_recognizes_and_read(module):
    assert callable(module.recognizes) and callable(module.read)


def test_the_format_that_takes_any_file_is_tried_last():
    assert catalog.FORMAT_MODULES[-1] == "orchestrator.data.formats.tables.delimited"


def test_listing_the_formats_imports_none_of_their_libraries(pytestconfig):
    code = "import sys, orchestrator.data.formats.catalog; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], cwd=pytestconfig.rootpath)
    heavy = {b"fastexcel", b"networkx", b"pandas", b"pyarrow", b"pyogrio", b"scipy", b"shapely"}
    assert not heavy & set(modules.split())


@pytest.mark.parametrize("source", SOURCES)
def test_every_source_gives_the_exact_values(read, source):
    points = read(SOURCES[source], name="été [1] *.dat")
    assert points.coordinates.tolist() == VALUES
    assert points.coordinates.flags.c_contiguous
    assert points.coordinates.flags.writeable
    assert points.official is None
    assert read(SOURCES[source], rows=2).coordinates.tolist() == VALUES[:2]


def test_a_vector_is_points_on_a_line(read):
    assert read(np.array([3, 1])).coordinates.tolist() == [[3], [1]]


def test_text_numbers_in_a_sheet_follow_its_decimal_mark(read):
    sheet = workbook(points=[["x", "y"], ["1.200,5", "2.500"], [7, 325]])
    assert read(sheet).coordinates.tolist() == [[1200.5, 2500], [7, 325]]


def test_a_sheet_is_chosen_by_name(read, refusal):
    book = workbook(north=[[1, 2], [3, 5]], south=VALUES)
    assert "tables on sheets north, south; set sheet" in refusal(book)
    assert "did you mean south?" in refusal(book, sheet="suoth")
    assert read(book, sheet="South").coordinates.tolist() == VALUES


def test_dates_in_a_sheet_give_the_order(read):
    book = workbook(a=[["x", "at"], [5, datetime(2024, 2, 1)], [9, datetime(2024, 1, 2)]])
    assert read(book).columns == ("x",)
    assert read(book, sort_by="at").sorted_order.tolist() == [1, 0]


def test_tsplib_geographic_coordinates_are_degrees_and_minutes(read):
    points = read(TSPLIB.format("GEO", "1 38.30 -20.45\n2 39.00 26.15\n"), metric="haversine")
    np.testing.assert_allclose(points.coordinates, [[38.5, -20.75], [39, 26.25]])


@pytest.mark.parametrize(
    ("name", "size"), [("berlin52", 52), ("pr1002", 1002), ("fl1400", 1400), ("usa13509", 13509)]
)
def test_published_tsplib_files(read, data_dir, name, size):
    path = data_dir / "tsplib" / f"{name}.tsp"
    nodes = path.read_text().partition("NODE_COORD_SECTION")[2].replace("EOF", "").split()
    assert np.array_equal(read(path).coordinates, np.array(nodes, float).reshape(size, 3)[:, 1:])


REFUSALS = {
    "row 1 (from 0), column 0: the value is missing": np.array([[1, 2], [np.nan, 3]]),
    "row 0 (from 0), column 1: the value is missing": [[1, None], [2, 3]],
    "row 1 (from 0), column 1: the value is missing": np.ma.masked_equal([[1, 2], [3, 4]], 4),
    "row 2 (from 0), column a: 'oops' is not a number": pd.DataFrame({"a": [1, 2.5, "oops"]}),
    "rows differ in length": [[1, 2], [3]],
    "shape (2, 2, 2)": np.zeros((2, 2, 2)),
    "complex128": np.zeros((2, 2), complex),
    "has no data": np.zeros((0, 2)),
    "too large": np.broadcast_to(0.0, (5_000_001, 1)),
    "has no coordinates: left out town (text)": FRAME.select("town"),
    "pickled Python objects": saved(lambda file: np.save(file, np.array([{}], dtype=object))),
    "damaged or cut short": NPY[:-8],
    "damaged or cut short (": PARQUET[:-8],
    "row 4, column y: the value is missing": workbook(a=[[], ["x", "y"], [1, 2], [3]]),
    "is empty": workbook(a=[]),
    "not a readable workbook": b"\xd0\xcf\x11\xe0" + bytes(600),
    "has 1 nodes but DIMENSION is 2": TSPLIB.format("EUC_2D", "1 5 6\n"),
    "line 6, column y: 'z' is not a number": TSPLIB.format("EUC_2D", "1 5 6\n2 7 z\n"),
    "has no NODE_COORD_SECTION": "NAME: t\nEDGE_WEIGHT_SECTION\n0 1\n1 0\n",
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_refusal_names_the_cause(refusal, message):
    assert message in refusal(REFUSALS[message])
