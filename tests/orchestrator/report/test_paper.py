"""What goes into a journal: figures at its widths, and LaTeX that compiles."""

import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import polars as pl
import pytest

from orchestrator import Results
from orchestrator.report.text.latex import escape_latex

AWKWARD = r"""[a_b] 50% & $5 #1 {x} ~^ \input{y} <|> "q" `!` -- '' é ß Ł α 東"""
FEW = [{"predictor": "alpha", "alpha": alpha} for alpha in (0.0, 1.0)]
SMALL = {"algorithms": [{"algorithm": "paired"}], "predictors": FEW}


def compiled(folder, name):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not on PATH")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", name]
    ran = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    log = (Path(folder) / name).with_suffix(".log").read_text(errors="replace")
    assert ran.returncode == 0 and "Missing character" not in log, log[-2000:]
    return log


def document(folder, body, packages):
    preamble = rf"\documentclass{{article}}\usepackage{{{packages}}}\begin{{document}}"
    (folder / "paper.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}\n")
    return compiled(folder, "paper.tex")


def test_figures_have_a_journals_widths_and_type_with_their_captions_apart(sweep, tmp_path, capsys):
    reader = sweep([{"dataset": AWKWARD}], **SMALL, about={"caveat": "100% a_sample"})
    names = Results(reader.folder.address).write_paper_figures()
    assert "LaTeX's fonts lack 東" in capsys.readouterr().err
    folder = Path(reader.folder.address_of("figures/paper"))
    assert names == ["leaderboard", "algorithms", "comparison"]
    assert (folder / "algorithms-column.pdf").exists()
    for file in folder.glob("*.pdf"):
        points, pdf = 234 if file.stem.endswith("-column") else 486, file.read_bytes()
        assert float(re.search(rb"/MediaBox \[0 0 ([\d.]+)", pdf)[1]) == points
        assert pdf.count(b"/FontFile") == pdf.count(b"/Type /FontDescriptor") > 0
        svg = ElementTree.fromstring(file.with_suffix(".svg").read_bytes())
        sizes = [float(e.get("font-size")[:-2]) for e in svg.iter() if e.get("font-size")]
        assert min(sizes) * points / float(svg.get("viewBox").split()[2]) >= 7
        caption = (folder / f"{file.stem.removesuffix('-column')}.txt").read_text()
        assert "lower bound" in caption and "100% a_sample" in caption
        assert not re.search(f"lower bound|{caption[:19]}", "".join(svg.itertext()))

    log = compiled(folder, "figures.tex")
    assert all(f"{name}.pdf" in log or f"{name}-column.pdf" in log for name in names)
    body = r"\graphicspath{{figures/}}\input{figures/figures}The end.\typeout{went on}"
    shutil.copytree(folder, tmp_path / "figures")
    assert "went on" in document(tmp_path, body, "graphicx")

    later = sweep(algorithms=[], into=reader.folder.address)
    Results(later.folder.address).write_report(cpus=1)
    assert "figures/paper/ is an earlier sweep's" in capsys.readouterr().err


def test_the_table_compiles_and_has_the_best_in_bold_and_ties_marked(sweep, tmp_path):
    algorithm = pl.col("algorithm")
    ratio = algorithm.replace_strict({"meyerson": 1.6}, default=1.2)
    ratio += 0.05 * (pl.col("seed") - 0.9) * (algorithm == "paced")
    baselines = [{"algorithm": name} for name in ("meyerson", AWKWARD, "paced")]
    scenarios = [{"dataset": AWKWARD, "facility_cost": cost} for cost in (1.0, 2.0)]
    scenarios += [{"dataset": f"*set {number}"} for number in range(60)]
    results = Results(sweep(scenarios, [], [], baselines, ratio=ratio).folder.address)
    table = results.leaderboard("latex")
    [best, tied, last] = re.findall(r"^\d & .*", table, re.MULTILINE)[:3]
    assert best.count(r"\textbf{1.200}") == tied.count(r"1.205\rlap{$^\dagger$}") == 9
    assert "textbf" not in tied + last and "dagger" not in best + last
    document(tmp_path, table, "booktabs")
    log = document(tmp_path, table + results.leaderboard("latex", full=True), "booktabs,graphicx")
    assert "Overfull" not in log


@pytest.mark.parametrize(
    ("text", "written"),
    [("a_b--c", r"a\_b-{}-c"), ("e\u0301", r"\'{e}"), ("β ± ω", r"$\beta$ $\pm$ $\omega$")],
)
def test_text_is_printed_as_it_stands(text, written):
    assert escape_latex(text) == written
