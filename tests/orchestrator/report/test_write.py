import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from orchestrator.report.output import parallel_renderer, vega_converter
from orchestrator.report.output.file_formats import FORMATS
from orchestrator.report.output.write_report import write_report
from orchestrator.store.reader import ResultsReader

HOSTILE = "</script><b>x"
SMALL = {
    "algorithms": [{"algorithm": "paired"}],
    "predictors": [{"predictor": "alpha", "alpha": alpha} for alpha in (0.0, 1.0)],
}
TINY = SMALL | {"predictors": []}
BEGINNINGS = {"svg": b"<svg", "png": b"\x89PNG", "pdf": b"%PDF", "vl.json": b"{"}


def written(reader):
    root = Path(reader.folder.address)
    return {
        path.name: path.read_bytes()
        for path in [root / "report.html", *(root / "figures").iterdir()]
    }


def test_the_same_tables_give_the_same_files_in_every_format(sweep):
    first, second = (sweep(**SMALL | {"predictors": SMALL["predictors"][:1]}) for _ in "ab")
    assert write_report(first, 1) == write_report(second, 2) == ["leaderboard", "comparison"]
    files = written(first)
    differing = {name for name, other in written(second).items() if other != files[name]}
    assert all(name.endswith(".pdf") for name in differing)
    for ending, beginning in BEGINNINGS.items():
        assert files[f"leaderboard.{ending}"].startswith(beginning)


def test_it_draws_again_only_when_something_changed_and_removes_only_its_own(sweep, tmp_path):
    write_report(reader := sweep(**TINY, into=tmp_path), 1)
    before, picture = written(reader), tmp_path / "figures" / "comparison.png"
    inode = picture.stat().st_ino
    assert write_report(ResultsReader(reader.folder)) == ["comparison"]
    assert picture.stat().st_ino == inode

    # As in a fresh clone, whose PDF came out with its fonts in another order.
    before["comparison.pdf"] = b"%PDF, and so on to the %%EOF"
    picture.with_suffix(".pdf").write_bytes(before["comparison.pdf"])
    picture.write_bytes(b"damaged")
    write_report(ResultsReader(reader.folder), 1)
    assert written(reader) == before

    theirs = {"algorithms.jpg", "algorithms-final.png", "notes.svg"}
    for name in [*theirs, "algorithms.png"]:
        (tmp_path / "figures" / name).write_text("mine")
    write_report(sweep(**TINY, into=tmp_path, edit=lambda runs: runs.with_columns(ratio=3.0)), 1)
    assert set(after := written(reader)) == set(before) | theirs
    assert all(after[name] != before[name] for name in before)


def test_figures_are_drawn_here_if_other_processes_fail(monkeypatch):
    monkeypatch.setattr(parallel_renderer, "usable_cores", lambda: 2)
    monkeypatch.setattr(sys, "executable", shutil.which("false"))
    with parallel_renderer.ParallelRenderer(2) as renderer:
        for name in "ab":
            renderer.add(name, '{"mark": "point", "data": {"values": [{}]}}')
        vega_converter.take_spec(renderer._folder / "a")
        assert [made["svg"][:4] for made in renderer.finish().values()] == [b"<svg"] * 2


@pytest.mark.parametrize(("cpus", "others"), [(1, 0), (3, 2), (None, 3)])
def test_drawing_keeps_to_the_cpus_that_it_is_given(monkeypatch, cpus, others):
    started = []
    monkeypatch.setattr(parallel_renderer, "usable_cores", lambda: 64)
    monkeypatch.setattr(
        parallel_renderer.ParallelRenderer, "_start_subprocess", lambda self: started.append(self)
    )
    with parallel_renderer.ParallelRenderer(cpus):
        assert len(started) == others


def test_a_name_that_no_font_can_draw_gets_a_notice(sweep, capsys):
    unknown = "\N{TANGUT COMPONENT-001}"
    write_report(reader := sweep([{"dataset": f"Łódź Ж {unknown}"}], **TINY), 1)
    said = f"can draw {unknown}, so"
    assert said in capsys.readouterr().err and said in written(reader)["report.html"].decode()


def test_an_empty_sweep_gets_a_report_that_says_why(sweep):
    failures = [{"what": "the cell <one>", "cause": "it raised"}]
    reader = sweep(
        edit=lambda runs: runs.clear(),
        failures=failures,
        left_out=["census"],
        notices=["No <ring>."],
    )
    assert write_report(reader, 1) == []
    html = reader.folder.read("report.html").decode()
    for said in (
        reader.partial,
        "the cell &lt;one&gt;: it raised",
        "census was left out",
        "No &lt;ring&gt;.",
    ):
        assert said in html
    assert html.count(">not run<") == 6


def test_it_needs_neither_ray_nor_numba_nor_a_solver():
    script = (
        "import sys; from orchestrator.report import claims\n"
        "from orchestrator.report.output import write_report\n"
        "from orchestrator.report.compare import format_leaderboards\n"
        "assert 'altair' not in sys.modules\n"
        "from orchestrator.report import figures\n"
        "from orchestrator.report.output import html_page\n"
        "assert not {'ray', 'numba', 'highspy', 'gurobipy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[3], check=True)


def test_the_report_renders_offline_in_a_browser(sweep, tmp_path, monkeypatch):
    browsers = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
    if not (browser := next(filter(None, browsers), None)):
        pytest.skip("Chromium is not on PATH")
    about = {"caveat": "<!--<script>", "columns": [HOSTILE, "$y"]}
    reader = sweep([{"dataset": HOSTILE}], about=about, spec={"name": HOSTILE})
    # The browser draws from the specs, so the files need not be made.
    monkeypatch.setattr(
        parallel_renderer.ParallelRenderer,
        "_convert",
        lambda self, name: dict.fromkeys(FORMATS, b""),
    )
    names = write_report(reader, 1)
    command = [
        browser,
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update"),
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path / 'profile'}",
        *(["--no-sandbox"] if os.geteuid() == 0 else []),
        *("--enable-logging=stderr", "--virtual-time-budget=20000", "--dump-dom"),
        Path(reader.folder.address_of("report.html")).as_uri(),
    ]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    assert [
        line for line in shown.stderr.splitlines() if ":CONSOLE" in line and "chrome://" not in line
    ] == []
    body = shown.stdout.partition('<script type="application/json"')[0]
    assert body.count('class="marks"') == len(names) == 9
    assert "<b>x" not in body
    assert "&lt;/script&gt;&lt;b&gt;x</tspan>" in body
    places = [
        body.index(f'<h2 id="{name}"') for name in ("leaders", "figures", "claims", "sources")
    ]
    assert places == sorted(places)
    assert body.count(">holds in 1 of 1 scenario<") == 6
