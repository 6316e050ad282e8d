"""Write a sweep's figures and report into its folder."""

import json
import re
from importlib import metadata
from pathlib import Path

from algorithms.code_version import PROJECT
from orchestrator.console import notice
from orchestrator.content_keys import key_of
from orchestrator.report.output.file_formats import ENDINGS
from orchestrator.store.folder import Folder
from orchestrator.store.reader import TABLES, ResultsReader

REPORT, PAPER_TEX = "report.html", "figures/paper/figures.tex"
_STAMP = re.compile(rb"<!-- (\w+) figures:([ \w-]*) -->\n\Z")


def write_report(reader: ResultsReader, cpus: int | None = None) -> list[str]:
    """Return the figures' names. Nothing is drawn if the folder has these very results drawn."""
    with reader.folder.lock():
        reader.require_unchanged()
        names = already_written(reader)
        if names is None:
            names = _draw(reader, cpus)
    if (tex := reader.folder.read(PAPER_TEX)) and results_key(reader).encode() not in tex:
        command = reader.folder.command("figures", "--style", "paper")
        notice(f"figures/paper/ is an earlier sweep's; {command} redraws it.")
    return names


def already_written(reader: ResultsReader) -> list[str] | None:
    """The report ends with a digest of all that was written, and of what it was made from."""
    html = reader.folder.read(REPORT) or b""
    if not (stamp := _STAMP.search(html, max(len(html) - 2_000, 0))):
        return None
    names = stamp[2].decode().split()
    files = [reader.folder.read(f"figures/{n}.{end}") for n in names for end in ENDINGS.values()]
    return names if _key(reader, [html[: stamp.start()], *files]) == stamp[1].decode() else None


def replace_files(folder: Folder, inside: str, files: dict[str, bytes], ours: set[str]) -> None:
    """Write `files` into a subfolder, and remove the rest of `ours` from it."""
    for name, content in files.items():
        folder.write(f"{inside}/{name}", content)
    for name in ours.intersection(folder.names(inside)) - set(files):
        folder.delete(f"{inside}/{name}")


def results_key(reader: ResultsReader) -> str:
    tables = [reader.table(name) for name in TABLES if reader.has(name)]
    return key_of(*(part for t in tables for part in (t.columns, t.hash_rows().to_numpy())))


def _draw(reader: ResultsReader, cpus: int | None) -> list[str]:
    # These load Altair, which a folder that is up to date should not wait for.
    from orchestrator.report.figures import FIGURES, charts
    from orchestrator.report.output.html_page import page
    from orchestrator.report.output.missing_glyphs import font_notices
    from orchestrator.report.output.parallel_renderer import ParallelRenderer
    from orchestrator.report.output.render_chart import to_json
    from orchestrator.report.sweep_view import SweepView

    notice("Drawing the figures.")
    results, folder = SweepView(reader), reader.folder
    with ParallelRenderer(cpus) as press:
        for name, chart in charts(results):
            press.add(name, to_json(chart))
        notices = font_notices(press.specs.values())
        html = page(results, press.specs, notices).encode()
        drawn = press.finish()
    for text in notices:
        notice(text)
    for name, made in drawn.items():
        # A PDF's fonts come in any order, so an unchanged figure keeps the PDF that it has.
        svg, pdf = (folder.read(f"figures/{name}.{ending}") for ending in ("svg", "pdf"))
        if svg == made["svg"] and pdf and _is_whole_pdf(pdf):
            made["pdf"] = pdf
    files = {f"{n}.{end}": made[form] for n, made in drawn.items() for form, end in ENDINGS.items()}
    ours = {f"{name}.{ending}" for name in FIGURES for ending in ENDINGS.values()}
    replace_files(folder, "figures", files, ours)
    stamp = f"<!-- {_key(reader, [html, *files.values()])} figures: {' '.join(drawn)} -->\n"
    folder.write(REPORT, html + stamp.encode())
    return list(drawn)


def _is_whole_pdf(content: bytes) -> bool:
    return content.startswith(b"%PDF") and content.endswith(b"%%EOF")


def _key(reader: ResultsReader, written: list[bytes | None]) -> str:
    """Any edit to the code counts, since reading all of it is quicker than following imports."""
    sources = [*PROJECT.glob("algorithms/**/*.py"), *PROJECT.glob("orchestrator/**/*.py")]
    sources += Path(__file__).with_name("templates").iterdir()
    libraries = map(metadata.version, ["altair", "vl-convert-python"])
    code = *(file.read_bytes() for file in sorted(sources)), *libraries
    files = [file and (_is_whole_pdf(file) or file) for file in written]
    return key_of(*code, json.dumps(reader.manifest), results_key(reader), *files)
