import gzip
import io
import zipfile

import numpy as np
import polars as pl
import pytest

from orchestrator.data import size_limits
from orchestrator.data.formats.tables import delimited
from orchestrator.data.text import column_builder, table_body

CLEAN = "name,x,y\nZürich,1.5,2000.25\nBern,-4.125,5.5\nOslo,0.1,1234567.5\n"
VALUES = [[1.5, 2000.25], [-4.125, 5.5], [0.1, 1234567.5]]
BODY = CLEAN.partition("\n")[2]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def each_line(form):
    return "".join(form(line.split(",")) + "\n" for line in CLEAN.splitlines())


FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "crcrlf": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "semicolons": CLEAN.replace(",", ";"),
    "aligned with spaces": each_line(lambda f: "".join(f"{cell:>12}" for cell in f)),
    "aligned with tabs": CLEAN.replace(",", "\t").replace("Bern", "Bern\t"),
    "decimal commas": EUROPEAN,
    "decimal commas and spaces": EUROPEAN.replace(";", " "),
    "decimal commas in quotes": each_line(lambda f: '"' + '","'.join(f).replace(".", ",") + '"'),
    "thousands points": EUROPEAN.replace("2000", "2.000").replace("1234567", "1.234.567"),
    "thousands spaces": EUROPEAN.replace("2000", "2\xa0000"),
    "thousands commas": CLEAN.replace("2000.25", '"2,000.25"'),
    "typographic minus": CLEAN.replace("-", "\u2212"),
    "accountant's minus": CLEAN.replace("-4.125", "(4.125)"),
    "exponents": CLEAN.replace("1.5", "+15E-1").replace("5.5", "0.55D+01"),
    "stray spaces": each_line(lambda f: " " + " , ".join(f) + " "),
    "quotes after spaces": each_line(lambda f: ", ".join(f'"{cell}"' for cell in f)),
    "delimiter in a label": CLEAN.replace("Bern", '"Bern, BE"'),
    "line break in a label": CLEAN.replace("Bern", '"Bern\nBE"'),
    "inch mark in a label": CLEAN.replace("Bern", 'Bern 5"'),
    "quote that never closes": CLEAN.replace("Bern", '"Bern'),
    "quotes around rows": CLEAN.replace("Zürich", '"Zürich').replace("Oslo", 'Oslo"'),
    "two opening quotes": CLEAN.replace("Zürich", '"Zürich').replace("Oslo", '"Oslo'),
    "stray quote in the last field": each_line(
        lambda f: ",".join([*f[1:], f'"{f[0]}' if f[0] != "name" else "name"])
    ),
    "line break in the last field": each_line(lambda f: ",".join([*f[1:], f'"{f[0]}\nand so on"'])),
    "two fields with line breaks": each_line(lambda f: ",".join(['"a\nb"', '"c\nd"', *f[1:]])),
    "names like comments": CLEAN.replace("Zürich", "# 1 Zürich").replace("Oslo", "% off"),
    "only names like comments": each_line(
        lambda f: ",".join(f if f[0] == "name" else ["# 1", *f[1:]])
    ),
    "a row commented out": each_line(lambda f: ",".join(f[1:])) + "# 7,8\n",
    "long field": CLEAN.replace("Bern", '"' + "a, " * 50_000 + '"'),
    "other letter case": "NAME,X,Y\n" + BODY,
    "title": "Deliveries, March 2024\n\n" + CLEAN,
    "padded title": "Deliveries,,\n,,\n" + CLEAN,
    "export details": "Exported,2024-01-01\nRows,3\n" + CLEAN,
    "declared delimiter": "sep=;\n" + EUROPEAN,
    "group names": ",Position,\n" + CLEAN,
    "units": "name,x,y\n,km,km\n" + BODY,
    "comments": "# made by hand\n" + CLEAN + "# the end\n",
    "header in a comment": "# " + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n  \n,,\n"),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "trailing delimiters below the header": "name,x,y\n" + BODY.replace("\n", ",\n"),
    "optional last field": CLEAN.replace("y\n", "y,note\n").replace(",5.5", ",5.5,late"),
    "totals": CLEAN + "Total,-2.525,1236573.25\n",
    "R's row names": '"x" "y"\n"1" 1.5 2000.25\n"2" -4.125 5.5\n"3" 0.1 1234567.5\n',
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "zip": zipped({"a/points.csv": CLEAN, "__MACOSX/a/._points.csv": "?", "README.txt": "Hello"}),
    "gzip in zip": zipped({"points.csv.gz": gzip.compress(CLEAN.encode())}),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_as_people_save_it_gives_the_clean_values(read, form):
    points = read(FORMS[form])
    assert points.coordinates.tolist() == VALUES
    assert points.rows.tolist() == [0, 1, 2]
    assert [name.lower() for name in points.columns] == ["x", "y"]
    assert read(FORMS[form], columns=["y", "x"], rows=2).coordinates[1].tolist() == [5.5, -4.125]


@pytest.mark.parametrize(
    ("text", "settings", "values"),
    [
        (BODY, {}, VALUES),
        ("My own points\n1 2\n3 5\n", {}, [[1, 2], [3, 5]]),
        ("0,1\n2,3\n", {}, [[0, 1], [2, 3]]),
        ("1 2\t3\n4 5\t6\n", {}, [[1, 2, 3], [4, 5, 6]]),
        ("x\ty\n1.234.567\t52.000\n7\t8\n", {}, [[1234567, 52000], [7, 8]]),
        ("7,8", {}, [[7, 8]]),
        ("x,y\n7,8", {}, [[7, 8]]),
        ("x\n1.5\n2\n", {}, [[1.5], [2]]),
        ("x,y\n1,1\n1,1\n", {}, [[1, 1], [1, 1]]),
        ("0,1\n1.5,2.0\n3.0,4.5\n", {}, [[1.5, 2], [3, 4.5]]),
        (",0,1\n0,5,7\n1,3,4\n", {}, [[5, 7], [3, 4]]),
        ("0,1,2\n5,7,9\n", {"header": True}, [[5, 7, 9]]),
        ("0,1,2\n5,7,9\n", {"header": False}, [[0, 1, 2], [5, 7, 9]]),
        ("x\n1,5\n2,25\n", {"decimal": ","}, [[1.5], [2.25]]),
        ("x;y\n47,377;8,542\n", {}, [[47.377, 8.542]]),
        ("x;y\n47.377;8.542\n", {}, [[47.377, 8.542]]),
        ("x;y\n1.500;2,5\n20;3\n", {}, [[1500, 2.5], [20, 3]]),
        ("x\ty\n1,500\t2\n", {"decimal": "."}, [[1500, 2]]),
        ("x\ty\n1,500\t2\n", {"decimal": ","}, [[1.5, 2]]),
        ("1:2\n3:5\n", {"delimiter": ":"}, [[1, 2], [3, 5]]),
        ("12345 Main St,1,2\n67890 High St,3,5\n", {}, [[1, 2], [3, 5]]),
        ("ш,д\n1,2\n".encode("cp1251"), {"encoding": "cp1251", "columns": ["д"]}, [[2]]),
    ],
)
def test_small_and_bare_files_are_read_as_meant(read, text, settings, values):
    assert read(text, **settings).coordinates.tolist() == values


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "points.csv is empty"),
        ("x,y\n", "has no rows of numbers"),
        ("x,y\n1,2\n\n3,\n", "line 4, column y: the value is missing"),
        ("x,y\nNA,NA\n1,2\n", "line 2, column x: 'NA' is not a number"),
        ("x,y\nfoo,bar\n1,2\n", "line 2, column x: 'foo' is not a number"),
        ('x,tags\n47.377,"1,2"\n', "line 2, column x: 47.377 may have"),
        ("x,y\n1,2\n3,inf\n", "line 3, column y: 'inf' is infinite"),
        ('n,x\n"a\nb",1\nc,2\nd,oops\n', "line 5, column x: 'oops' is not a number"),
        ("1,oops\n3,4\n5,6\n", "line 1, column 1: 'oops' is not a number"),
        ("x,y\n1,2\n3,4,5\n6,7\n", "line 3: 2 fields expected, 3 found"),
        ("x y z\n1 2 3\n4 5\n6 7 8\n", "line 3: 3 fields expected, 2 found"),
        ('n,x\n"a","1"\n"b","2', "line 3: a quotation mark is never closed"),
        ('n,x\na,1\n"b\nc,3\nd,4\ne",5\n', "line 3: a quotation mark is never closed"),
        ("Cust No  X Coord  Y Coord  Load\n7 1 2 5\n9 3 4 5\n", "there are 7 for 4 columns"),
        ("DL n=2\n1 0.5\n2 0.1\n", "is a UCINET graph"),
        (b"SQLite format 3\0", "GDAL cannot read points.csv"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "the header has 2 of the 4 fields"),
        ("x\n1,5\n2,25\n", "decimal commas"),
        ("x\ty\n1,500\t2\n", "line 2, column x: 1,500 may have a decimal mark or a thousands"),
        ("x;y\n1.500;2\n20;3\n", 'set decimal to "." or ","'),
        ("x;y\n1,5;2\n2.125;3\n", "line 3, column x: 2.125 may have"),
        ("0,1,2\n5,7,9\n", "set header to true or false"),
        ("town,2020,2021\nBern,5,7\n", "set header to true or false"),
        ("x,y\n1,2e151\n", "line 2, column y: 2e+151 is beyond 1e150"),
        ("<!DOCTYPE html>\n<p>404</p>", "is HTML, XML or JSON"),
        (gzip.compress(CLEAN.encode())[:-12], "damaged or cut short"),
        (zipped({"a.csv": CLEAN})[:-9], "damaged or cut short"),
        (zipped({"a.csv": CLEAN, "b.csv": CLEAN}), "holds 2 files (a.csv, b.csv)"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "bytes",
)
def test_a_refusal_names_the_cause(refusal, content, message):
    assert message in refusal(content)


def test_invalid_rows_are_dropped_on_request_and_leave_gaps(read, refusal, capsys):
    text = "x,y\n1,2\n3,\n4,5,6\nx,7\n8,9\n"
    assert "set drop_invalid to drop such rows (3 of 5)" in refusal(text)
    points = read(text, drop_invalid=True)
    assert (points.coordinates.tolist(), points.rows.tolist()) == ([[1, 2], [8, 9]], [0, 4])
    assert "dropped 3 of 5 rows" in capsys.readouterr().err
    assert "no row is valid" in refusal("x,y\n1,\n2,\n", drop_invalid=True)


def test_floats_round_trip_and_a_late_flaw_is_placed(read, refusal):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(25_000, 2)) * 10.0 ** rng.integers(-140, 140, size=(25_000, 2))
    text = pl.DataFrame(values, ["x", "y"]).write_csv()
    assert np.array_equal(read(text).coordinates, values)
    assert "line 25002, column y" in refusal(text + "1,oops\n")
    assert np.array_equal(read(text + "1,oops\n", drop_invalid=True).coordinates, values)


def test_every_line_is_a_point_or_counted(read, capsys):
    read('Title\n# note\nname,x,y\n\n"a\nb",1,2\n# note\n"c,3,4\nd,5,6\n')
    assert capsys.readouterr().err == (
        "points.csv: 3 points; coordinates x, y; left out name (text); skipped line 1; "
        "skipped 2 comment lines and 1 empty line; quoted text runs on over 1 more line; "
        "the open quotation mark in line 8 is taken as text\n"
    )


@pytest.mark.parametrize("delimiter", [",", "\t", ";", " "])
def test_the_bulk_path_gives_what_the_careful_one_does(read, monkeypatch, capsys, delimiter):
    rng = np.random.default_rng(0)
    rows = [f'"n{i}"|{i % 7}|{i}' if i > 900 else f"n|{i % 7}|{i / 8}" for i in range(3000)]
    odd = ["", "# c", "# c|1|2", "a|1", "a|1|2|3", "a|1|2|", '"a|b"|1|2', '"a|1|2', "a|x|2", "||"]
    for line, at in zip(odd, 100 + 210 * rng.permutation(12), strict=False):
        rows[at] = line
    text = "\n".join(["name|x|y", *rows]).replace("|", delimiter)
    monkeypatch.setattr(column_builder, "MAX_ROWS_PER_BLOCK", 100)
    results, in_bulk, used = [], table_body._records_in_bulk, []
    for way in (lambda *given: used.append(in_bulk(*given)) or used[-1], lambda *_: None):
        monkeypatch.setattr(table_body, "_records_in_bulk", way)
        points = read(text, drop_invalid=True)
        results.append((points.coordinates.tolist(), points.rows.tolist(), capsys.readouterr().err))
    assert results[0] == results[1]
    assert any(used) and not all(used)


def test_a_large_file_shows_progress_and_keeps_its_values(read, monkeypatch, capsys):
    for module in (table_body, delimited):
        monkeypatch.setattr(module, "MIN_VALUES_FOR_PROGRESS", 1000)
    monkeypatch.setattr(column_builder, "MAX_ROWS_PER_BLOCK", 1000)
    values = np.random.default_rng(0).integers(-9, 9, (4000, 3)).astype(float)
    values[1500, 0], values[2500, 1], values[2501, 2] = 0.5, 40_000, -0.0
    points = read(pl.DataFrame(values, ["x", "y", "z"]).write_csv())
    assert points.coordinates.tobytes() == values.tobytes()
    assert "points.csv rows 4,000/4,000" in capsys.readouterr().err


def test_rows_stops_reading_early(read):
    cut_short = gzip.compress(b"x,y\n" + b"1,2\n" * 1_000_000)[:-20]
    assert len(read(cut_short, rows=5).coordinates) == 5


def test_more_rows_than_the_file_has_uses_all(read, capsys):
    assert read(CLEAN, rows=10**9).coordinates.tolist() == VALUES
    assert "has only 3 of 1,000,000,000 rows" in capsys.readouterr().err


def test_too_many_rows_are_refused_unless_fewer_are_taken(read, refusal):
    huge = b"1,2\n" * (size_limits.MAX_ROWS + 1000)
    assert "set rows to at most 5,000,000" in refusal(huge)
    assert len(read(huge, rows=3).coordinates) == 3


def test_too_many_values_are_refused(read, refusal, monkeypatch):
    monkeypatch.setattr(size_limits, "MAX_VALUES", 6)
    assert len(read("1,2\n" * 3).coordinates) == 3
    assert "set rows to at most 3" in refusal("1,2\n" * 4)


def test_a_wrong_path_is_explained(read, refusal, tmp_path):
    read(CLEAN)
    assert "did you mean points.csv?" in refusal(tmp_path / "piints.csv")
    assert "is a folder" in refusal(tmp_path)
