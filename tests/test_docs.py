"""The docs' examples run, and their links lead somewhere."""

import re
import shutil
import sys

import pytest

import predofl
from tests.orchestrator.commands import BIN, ROOT, Project

PAGES = [ROOT / "README.md", ROOT / "datasets/README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    project.env["PATH"] = f"{BIN}:{project.env['PATH']}"
    return project


def run_shell(project, page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    return project.run("-ec", "\n".join(x for x in lines if x.startswith("predofl ")), program="sh")


def run_python(project, page):
    return project.run("-c", "\n".join(blocks(page, "python")), program=sys.executable)


def test_the_readme_and_the_queries(project):
    printed = run_shell(project, "README.md").stdout
    assert "quick/report.html" in printed and r"\toprule" in printed
    assert "`predofl compare quick` has the other scenarios" in printed
    tables = shutil.ignore_patterns("cache", "figures")
    shutil.copytree(ROOT / "results", project.folder / "results", ignore=tables)
    assert "solver,solved" in run_shell(project, "docs/results.md").stdout
    assert "meyerson" in run_python(project, "docs/results.md").stdout


def test_the_spec(project):
    project.write("spec.toml", *blocks("docs/spec.md", "toml"))
    assert project.to_do() == (8, 2 * 2 * 3 * (1 + 2 * 6))


def test_the_data_page(project):
    assert "400 in 2 dimensions" in run_shell(project, "docs/data.md").stdout
    project.write(
        "deliveries.csv",
        "id,town,lat,lon,ordered\n1,a,47.1,2.5,3\n2,b,47.2,2.1,2\n3,c,48.5,3.2,1\n",
    )
    project.write("spec.toml", blocks("docs/data.md", "toml")[0])
    assert project.sweep("--dry-run").stderr in (ROOT / "docs/data.md").read_text()


def test_the_table_of_costs_with_labels(tmp_path):
    table = re.search("```\n(depot.*?)```", (ROOT / "docs/instances.md").read_text(), re.DOTALL)
    (path := tmp_path / "costs.csv").write_text(table[1])
    solution = predofl.solve(path, kind="costs", site_cost="rent", weight="demand", solver="highs")
    assert solution.labels == ["11", "14"]
    assert solution.upper_bound == pytest.approx(300 + 900 + 19 * 2232 + 6 * 1781 + 37 * 1353)


def test_the_plugins(project):
    for name, code in zip(
        ["midway.py", "jitter.py", "blobs.py"], blocks("docs/plugins.md", "python"), strict=True
    ):
        project.write(name, code)
    project.write("spec.toml", *blocks("docs/plugins.md", "toml"))
    project.sweep()
    assert len(project.table()) == 2 * 3 * 2 * 2


def test_the_tutorial_leads_to_a_table_and_a_figure_that_compile(project, data_dir):
    page, project.env["PREDOFL_DATA_DIR"] = "docs/tutorial.md", str(data_dir)
    for name, language in [("wary.py", "python"), ("contest.toml", "toml"), ("paper.tex", "latex")]:
        project.write(name, *blocks(page, language))
    assert len(blocks(page, "python")[0].splitlines()) == 15
    assert "valid and deterministic" in run_shell(project, page).stdout
    assert (project.folder / "why/replay.html").exists()
    assert project.manifest("contest")["left_out"] == []
    table = (project.folder / "table.tex").read_text()
    assert all(words in table for words in ("wary", "Meyerson", r"\toprule", r"\textbf"))
    if not shutil.which("pdflatex"):
        pytest.skip("compiling them needs pdflatex")
    project.run("-halt-on-error", "paper", program="pdflatex")
    assert (project.folder / "paper.pdf").stat().st_size > 10_000


def test_an_algorithm_and_a_format_are_each_added_with_one_file_and_one_line(project):
    for package in ("algorithms", "orchestrator", "predofl"):
        shutil.copytree(ROOT / package, project.folder / package)
    rule, rule_line, file_format = blocks("docs/contributing.md", "python")
    [format_line] = blocks("docs/contributing.md", "text")
    project.write("algorithms/online/rules/threshold.py", rule)
    project.write("orchestrator/data/formats/graphs/links.py", file_format)
    for catalog, before, line in [
        ("algorithms/catalog.py", "from algorithms.predictors.alpha", rule_line),
        ("orchestrator/data/formats/catalog.py", "# Formats of bare numbers", format_line),
    ]:
        project.write(catalog, (ROOT / catalog).read_text().replace(before, line + before))
    project.write("links.txt", "# Roads\nLINKS\na;b;5\nb;c;40\nc;d;2\n")
    code = (
        "import predofl; online = predofl.Online('threshold', 20, graph='links.txt', chance=1);"
        "print([online.serve(*request).distance for request in ('aa', 'bb', 'cd')])"
    )
    assert project.run("-c", code, program=sys.executable).stdout == "[0.0, 5.0, 2.0]\n"


def test_the_study_page(project):
    run_python(project, "docs/study.md")
    assert "cautious/replay.html" in run_shell(project, "docs/study.md").stdout
    assert "fotakis" in (project.folder / "costs.svg").read_text()
    assert (project.folder / "eager/replay.html").exists()


def test_the_live_page(project):
    assert run_python(project, "docs/live.md").stdout.endswith("True\n")


def test_the_python_page(project):
    assert run_python(project, "docs/python.md").stdout.endswith("2.6\n")
    assert "Meyerson" in (project.folder / "fig3.svg").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files_and_headings(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
