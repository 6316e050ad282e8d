"""Write `figures/paper/`: the figures at a journal's sizes, with their captions in other files."""

import json
import re
from collections.abc import Sequence

import vl_convert

from orchestrator.console import notice
from orchestrator.report.chart_parts.journal_size import (
    POINTS_PER_PIXEL,
    VegaLiteSpec,
    centre_in_width,
    count_panels,
    fit_to_page,
)
from orchestrator.report.chart_parts.style import SMALLEST_FONT_SIZE
from orchestrator.report.figures import FIGURES, charts
from orchestrator.report.output.missing_glyphs import font_notices
from orchestrator.report.output.render_chart import to_json
from orchestrator.report.output.write_report import (
    PAPER_FOLDER,
    PAPER_TEX,
    replace_files,
    results_key,
)
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.latex import escape_latex, join_floats
from orchestrator.report.worst_found import Search
from orchestrator.store.reader import ResultsReader

# These sizes are in points, of which an inch has 72.
ONE_COLUMN_WIDTH = 3.25 * 72
TWO_COLUMN_WIDTH = 6.75 * 72
MAX_HEIGHT = 8 * 72
MIN_LEGIBLE_FONT_SIZE = 7

DOTS_PER_INCH = 300
ONE_COLUMN_SUFFIX = "-column"

_FIGURE_TEMPLATE = r"""\begin{%(environment)s}
\centering
\includegraphics[width=\linewidth,height=0.85\textheight,keepaspectratio]{%(stem)s.pdf}
\caption{%(caption)s}
\label{fig:%(name)s}
\end{%(environment)s}"""
_DOCUMENT_TEMPLATE = r"""%% Results %(key)s
%% \input this, with graphicx loaded and this folder in \graphicspath; or compile it as it is.
\expandafter\ifx\csname @nodocument\endcsname\relax \def\predoflend{}\else
\documentclass[twocolumn]{article}\usepackage{graphicx}
\usepackage[textwidth=6.75in,columnsep=0.25in,textheight=9.5in]{geometry}
\def\predoflend{\end{document}}\begin{document}\fi

%(figures)s

\predoflend
"""


def write_paper_figures(reader: ResultsReader, searches: Sequence[Search] = ()) -> list[str]:
    """Write each figure's images and caption, and a LaTeX file of them all. Return their names."""
    reader.require_unchanged()
    notice("Drawing the figures.")
    specs = {name: to_json(chart) for name, chart in charts(SweepView(reader, searches))}
    for text in font_notices(specs.values()):
        notice(text)

    files: dict[str, bytes] = {}
    latex_figures = []
    for name, spec_json in specs.items():
        spec = json.loads(spec_json)
        caption = _caption(spec)
        files[f"{name}.txt"] = f"{caption}\n".encode()
        files |= _image_files(name, spec)
        fits_one_column = f"{name}{ONE_COLUMN_SUFFIX}.pdf" in files
        in_one_column = fits_one_column and count_panels(spec) == 1
        latex_figures.append(_latex_figure(name, caption, in_one_column))
    latex = _DOCUMENT_TEMPLATE % {"key": results_key(reader), "figures": join_floats(latex_figures)}
    files[PAPER_TEX] = latex.encode()

    with reader.folder.lock():
        reader.require_unchanged()
        replace_files(reader.folder, PAPER_FOLDER, files, removable=_all_possible_file_names())
    return list(specs)


def _caption(spec: VegaLiteSpec) -> str:
    title = re.sub(r"^Figure \w+\. ", "", spec["description"])
    return " ".join([f"{title}.", *spec["usermeta"]["notes"]])


def _latex_figure(name: str, caption: str, in_one_column: bool) -> str:
    return _FIGURE_TEMPLATE % {
        "environment": "figure" if in_one_column else "figure*",
        "stem": name + ONE_COLUMN_SUFFIX if in_one_column else name,
        "name": name,
        "caption": escape_latex(caption),
    }


def _image_files(name: str, spec: VegaLiteSpec) -> dict[str, bytes]:
    """Draw a figure two columns wide, and also one column wide if it fits without shrinking."""
    files = {}
    for stem, width in {name: TWO_COLUMN_WIDTH, name + ONE_COLUMN_SUFFIX: ONE_COLUMN_WIDTH}.items():
        drawing = fit_to_page(spec, width, MAX_HEIGHT)
        svg, height = centre_in_width(drawing, width)
        scale_to_fit_width = width / POINTS_PER_PIXEL / drawing.width
        if width == ONE_COLUMN_WIDTH and (scale_to_fit_width < 1 or height > MAX_HEIGHT):
            continue
        scale = min(scale_to_fit_width, 1, MAX_HEIGHT / height)
        font_size = SMALLEST_FONT_SIZE * POINTS_PER_PIXEL * scale
        if font_size < MIN_LEGIBLE_FONT_SIZE:
            notice(f"{name} is too large for a page; made to fit, its type is {font_size:.1f} pt.")
        files[f"{stem}.pdf"] = vl_convert.svg_to_pdf(svg)
        files[f"{stem}.png"] = vl_convert.svg_to_png(svg, ppi=DOTS_PER_INCH)
        files[f"{stem}.svg"] = _with_size_in_points(svg).encode()
    return files


def _with_size_in_points(svg: str) -> str:
    """Add the unit "pt" to the image's width and height, which otherwise count as pixels."""
    return re.sub(r'( (?:width|height)="[\d.]+)"', r'\1pt"', svg, count=2)


def _all_possible_file_names() -> set[str]:
    file_names = set()
    for name in FIGURES:
        for extension in ("pdf", "svg", "png", "txt"):
            file_names.add(f"{name}.{extension}")
            file_names.add(f"{name}{ONE_COLUMN_SUFFIX}.{extension}")
    return file_names
