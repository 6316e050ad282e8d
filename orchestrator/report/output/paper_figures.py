"""`figures/paper/`: the figures as a journal wants them, with their captions apart."""

import json
import re

import vl_convert

from orchestrator.console import notice
from orchestrator.report.chart_parts.journal_size import (
    POINTS_PER_PIXEL,
    Spec,
    at_width,
    fitted,
    panel_count,
)
from orchestrator.report.figures import FIGURES, charts
from orchestrator.report.output.missing_glyphs import font_notices
from orchestrator.report.output.render_chart import to_json
from orchestrator.report.output.write_report import PAPER_TEX, replace_files, results_key
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.latex import escaped, floats
from orchestrator.store.reader import ResultsReader

ONE_COLUMN, TWO_COLUMNS, TALLEST = 3.25 * 72, 6.75 * 72, 8 * 72
DOTS_PER_INCH = 300
NARROW = "-column"
FOLDER = PAPER_TEX.rpartition("/")[0]

_FIGURE = r"""\begin{%(kind)s}
\centering
\includegraphics[width=\linewidth,height=0.85\textheight,keepaspectratio]{%(file)s.pdf}
\caption{%(caption)s}
\label{fig:%(name)s}
\end{%(kind)s}"""
_TEX = r"""%% Results %(key)s
%% \input this, with graphicx loaded and this folder in \graphicspath; or compile it as it is.
\expandafter\ifx\csname @nodocument\endcsname\relax \def\predoflend{}\else
\documentclass[twocolumn]{article}\usepackage{graphicx}
\usepackage[textwidth=6.75in,columnsep=0.25in,textheight=9.5in]{geometry}
\def\predoflend{\end{document}}\begin{document}\fi

%(figures)s

\predoflend
"""


def write_paper_figures(reader: ResultsReader) -> list[str]:
    """Return the figures' names."""
    reader.require_unchanged()
    notice("Drawing the figures.")
    specs = {name: to_json(chart) for name, chart in charts(SweepView(reader))}
    for text in font_notices(specs.values()):
        notice(text)
    files, blocks = dict[str, bytes](), []
    for name, text in specs.items():
        spec = json.loads(text)
        title = re.sub(r"^Figure \w+\. ", "", spec["description"])
        caption = " ".join([f"{title}.", *spec["usermeta"]["notes"]])
        files |= {f"{name}.txt": f"{caption}\n".encode(), **_images(name, spec)}
        is_narrow = f"{name}{NARROW}.pdf" in files and panel_count(spec) == 1
        kind, file = ("figure", name + NARROW) if is_narrow else ("figure*", name)
        blocks.append(
            _FIGURE % {"kind": kind, "file": file, "name": name, "caption": escaped(caption)}
        )
    files["figures.tex"] = (_TEX % {"key": results_key(reader), "figures": floats(blocks)}).encode()
    stems = [name + width for name in FIGURES for width in ("", NARROW)]
    ours = {f"{stem}.{ending}" for stem in stems for ending in ("pdf", "svg", "png", "txt")}
    with reader.folder.lock():
        reader.require_unchanged()
        replace_files(reader.folder, FOLDER, files, ours)
    return list(specs)


def _images(name: str, spec: Spec) -> dict[str, bytes]:
    """At two columns, and at one if it can be read there."""
    files = {}
    for stem, points in {name: TWO_COLUMNS, name + NARROW: ONE_COLUMN}.items():
        drawing = fitted(spec, points, TALLEST)
        svg, height = at_width(drawing, points)
        share = points / POINTS_PER_PIXEL / drawing.width
        if stem != name and (share < 1 or height > TALLEST):
            continue
        if (size := 11 * POINTS_PER_PIXEL * min(share, 1, TALLEST / height)) < 7:
            notice(f"{name} is too large for a page; made to fit, its type is {size:.1f} pt.")
        files[f"{stem}.pdf"] = vl_convert.svg_to_pdf(svg)
        files[f"{stem}.png"] = vl_convert.svg_to_png(svg, ppi=DOTS_PER_INCH)
        files[f"{stem}.svg"] = re.sub(
            r'( (?:width|height)="[\d.]+)"', r'\1pt"', svg, count=2
        ).encode()
    return files
