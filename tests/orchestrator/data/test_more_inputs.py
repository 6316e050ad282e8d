"""Every row of inputs/more/expected.tsv, and that the remedy in a refusal gives the right value."""

import json
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from typer import Typer
from typer.testing import CliRunner

from orchestrator import InputError
from orchestrator.cli.solve import solve
from tests.orchestrator.commands import PATIENCE
from tests.orchestrator.in_process import prepare, sweep_here

FOLDER = Path(__file__).with_name("inputs") / "more"
ROWS = [line.split("\t")[1:4] for line in (FOLDER / "expected.tsv").read_text().splitlines()[1:]]
FILES = [line.split("\t")[0] for line in (FOLDER / "expected.tsv").read_text().splitlines()[1:]]

# Where the table asks for a refusal or admits one: its words, and the options that it advises.
REFUSALS = {
    "solve demands-then-sites.txt": (["Holmberg"], None),
    "solve long-form.csv --kind costs --facility-cost 1500": (
        ["long form", "from_id,to_id,travel_time"],
        "--columns from_id,to_id,travel_time",
    ),
    "solve with-demand.csv": (["the row Demand", 'weight = "Demand"'], "--weight Demand"),
    "solve triangle.csv": (["triangular"], None),
    "solve mesh.graph": (["METIS"], None),
    "solve roads.lgl": (["LGL"], None),
    "solve adjacency.csv": (["adjacency matrix"], None),
    "solve out.two-sided": (["bipartite KONECT"], None),
    "solve nested.graphml": (["nested"], None),
    "solve customers-utm.geojson": (["EPSG:32632", "EPSG:3857"], None),
    "solve first-edge-text.csv": (["line 2, column length"], None),
    "solve curve.csv": (["line 5, column wkt", "CIRCULARSTRING"], None),
    "python frame_two_crs.py": (["EPSG:32632", "EPSG:4326"], None),
    "sweep zero.toml": (["the optimum is 0"], None),
    "m-d.csv": (["line 2, column at", "without a year"], None),
    "naive-and-offset.csv": (["with and without a zone"], None),
}


def solved(arguments):
    (app := Typer()).command()(solve)
    arguments = [*arguments.split()[1:], "--json", "--solver", "highs"]
    found = json.loads(CliRunner().invoke(app, arguments, catch_exceptions=False).stdout)
    return found["n"], found["upper_bound"]


def outcome(file, arguments, right, read, tmp_path, capsys):
    """The number of demands and the result, as the table writes them."""
    program, name = arguments.split()[:2]
    if program == "solve":
        return solved(arguments)
    if program == "sweep":
        cuts = prepare(name, tmp_path).plan.scenarios[0][1].cuts
        n = sweep_here(name, tmp_path).runs["n"].item()
        return n, f"batches of {' '.join(map(str, np.diff(cuts)))}"
    if program == "python" and right.startswith("prints"):  # These start Ray.
        ran = subprocess.run(
            [sys.executable, name], capture_output=True, text=True, timeout=PATIENCE
        )
        assert ran.returncode == 0 and "Traceback" not in ran.stderr, ran.stderr
        return 30, f"prints {ran.stdout.strip()}"
    if program == "python":
        runpy.run_path(name)
        return tuple(map(float, capsys.readouterr().out.split()[-2:]))
    order = read(Path(file), **tomllib.loads(arguments)).sorted_order.tolist()
    return len(order), "the file's order" if order == sorted(order) else order


@pytest.mark.parametrize(("file", "row"), list(zip(FILES, ROWS, strict=True)), ids=FILES)
def test_each_row_gives_its_right_result(file, row, read, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(FOLDER)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    arguments, n, right = row
    refusal = next((REFUSALS[key] for key in REFUSALS if arguments.startswith(key)), None)
    words, remedy = refusal or REFUSALS.get(file, (None, None))
    if words:
        with pytest.raises(InputError) as error:
            outcome(file, arguments, right, read, tmp_path, capsys)
        assert all(word in str(error.value) for word in words), error.value
        if remedy is None:
            return
        arguments += f" {remedy}"
    expected = pytest.approx(float(right), abs=1e-6) if right[0].isdigit() else right
    assert outcome(file, arguments, right, read, tmp_path, capsys) == (int(n), expected)
