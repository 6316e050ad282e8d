"""Write a sweep's figures and `report.html` into its folder, unless they are up to date.

The report ends with a stamp: an HTML comment that names the figures, and has a key of all that was
written and of all that it was made from. If that key still matches, nothing needs drawing.
"""

import json
import re
from collections.abc import Iterable, Sequence
from importlib import metadata
from pathlib import Path

from algorithms.code_version import PROJECT
from orchestrator.console import notice
from orchestrator.content_keys import key_of
from orchestrator.report.output.file_formats import EXTENSIONS
from orchestrator.report.worst_found import Search
from orchestrator.store.folder import Folder
from orchestrator.store.reader import TABLES, ResultsReader

REPORT_FILE = "report.html"
PAPER_FOLDER = "figures/paper"
PAPER_TEX = "figures.tex"
_STAMP = re.compile(rb"<!-- (?P<key>\w+) figures:(?P<names>[ \w-]*) -->\n\Z")
_MAX_STAMP_BYTES = 2_000


def write_report(
    reader: ResultsReader, cpus: int | None = None, searches: Sequence[Search] = ()
) -> list[str]:
    """Bring the figures and the report up to date, and return the figures' names."""
    with reader.folder.lock():
        reader.require_unchanged()
        names = up_to_date_figures(reader, searches)
        if names is None:
            names = _draw_and_write(reader, cpus, searches)
    paper_tex = reader.folder.read(f"{PAPER_FOLDER}/{PAPER_TEX}")
    if paper_tex and results_key(reader).encode() not in paper_tex:
        command = reader.folder.command("figures", "--style", "paper")
        notice(f"figures/paper/ is an earlier sweep's; {command} redraws it.")
    return names


def up_to_date_figures(reader: ResultsReader, searches: Sequence[Search] = ()) -> list[str] | None:
    """Return the figures' names if they and the report are up to date, and otherwise None."""
    html = reader.folder.read(REPORT_FILE) or b""
    stamp = _STAMP.search(html, pos=max(len(html) - _MAX_STAMP_BYTES, 0))
    if not stamp:
        return None
    names = stamp["names"].decode().split()
    figure_files = [reader.folder.read(f"figures/{file}") for file in _file_names(names)]
    key = _stamp_key(reader, searches, [html[: stamp.start()], *figure_files])
    return names if key == stamp["key"].decode() else None


def replace_files(
    folder: Folder, subfolder: str, files: dict[str, bytes], removable: set[str]
) -> None:
    """Write `files` into a subfolder, and delete any other file there that `removable` names."""
    for name, content in files.items():
        folder.write(f"{subfolder}/{name}", content)
    for name in removable.intersection(folder.names(subfolder)) - set(files):
        folder.delete(f"{subfolder}/{name}")


def results_key(reader: ResultsReader) -> str:
    """Return a key of the columns and rows of all of a sweep's tables."""
    parts: list[object] = []
    for name in TABLES:
        if reader.has(name):
            table = reader.table(name)
            parts += [table.columns, table.hash_rows().to_numpy()]
    return key_of(*parts)


def _draw_and_write(
    reader: ResultsReader, cpus: int | None, searches: Sequence[Search]
) -> list[str]:
    # These load Altair, which a folder that is up to date should not wait for.
    from orchestrator.report.figures import FIGURES, charts
    from orchestrator.report.output.html_page import render_page
    from orchestrator.report.output.missing_glyphs import font_notices
    from orchestrator.report.output.parallel_renderer import ParallelRenderer
    from orchestrator.report.output.render_chart import to_json
    from orchestrator.report.sweep_view import SweepView

    notice("Drawing the figures.")
    view = SweepView(reader, searches)
    with ParallelRenderer(cpus) as renderer:
        for name, chart in charts(view):
            renderer.add(name, to_json(chart))
        notices = font_notices(renderer.specs.values())
        html = render_page(view, renderer.specs, notices).encode()
        figures = renderer.finish()
    for text in notices:
        notice(text)

    files = {}
    for name, contents in figures.items():
        if pdf := _reusable_pdf(reader.folder, name, contents["svg"]):
            contents["pdf"] = pdf
        for format, extension in EXTENSIONS.items():
            files[f"{name}.{extension}"] = contents[format]
    replace_files(reader.folder, "figures", files, removable=set(_file_names(FIGURES)))
    key = _stamp_key(reader, searches, [html, *files.values()])
    stamp = f"<!-- {key} figures: {' '.join(figures)} -->\n"
    reader.folder.write(REPORT_FILE, html + stamp.encode())
    return list(figures)


def _file_names(figure_names: Iterable[str]) -> list[str]:
    return [f"{name}.{extension}" for name in figure_names for extension in EXTENSIONS.values()]


def _reusable_pdf(folder: Folder, name: str, new_svg: bytes) -> bytes | None:
    """Return a figure's stored PDF if the figure is unchanged.

    A PDF's fonts come out in any order, so a new PDF of the same figure may be a different file.
    """
    stored_svg = folder.read(f"figures/{name}.svg")
    stored_pdf = folder.read(f"figures/{name}.pdf")
    if stored_svg == new_svg and _is_whole_pdf(stored_pdf):
        return stored_pdf
    return None


def _is_whole_pdf(content: bytes | None) -> bool:
    return content is not None and content.startswith(b"%PDF") and content.endswith(b"%%EOF")


def _stamp_key(
    reader: ResultsReader, searches: Sequence[Search], written_files: list[bytes | None]
) -> str:
    """Return a key of the code, the libraries, the results and the files made from them."""
    # Any edit to the code counts, since reading all of it is quicker than following imports.
    sources = [
        *PROJECT.glob("algorithms/**/*.py"),
        *PROJECT.glob("orchestrator/**/*.py"),
        *Path(__file__).with_name("templates").iterdir(),
    ]
    code = [file.read_bytes() for file in sorted(sources)]
    versions = [metadata.version("altair"), metadata.version("vl-convert-python")]
    # A PDF's bytes vary from one drawing to the next, so it only has to be whole.
    contents = [True if _is_whole_pdf(content) else content for content in written_files]
    results = [json.dumps(reader.manifest), results_key(reader), json.dumps(searches)]
    return key_of(*code, *versions, *results, *contents)
