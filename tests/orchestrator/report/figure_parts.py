"""Draw a made-up sweep's figures, and pick out their data and their words."""

import json
from xml.etree import ElementTree

import polars as pl

from orchestrator.api.results import Results
from orchestrator.report.figures import FIGURES
from orchestrator.report.output.render_chart import render
from orchestrator.report.sweep_view import SweepView

OWN = [{"predictor": "own"}]
FEW = [{"predictor": "alpha", "alpha": alpha} for alpha in (0.0, 0.5, 1.0)]
TREES = [
    {"dataset": "lower-bound", "n": n, "tree_alpha": 0.1, "tree_beta": beta, "protocol": protocol}
    | {"facility_cost": n * beta}
    for n in (1_000, 10_000)
    for beta in (0.5, 1.0)
    for protocol in ("batch", "stream")
]


def figure(reader, name):
    return FIGURES[name](SweepView(reader))


def charts(reader):
    return Results(reader.folder.address).figures()


def spec(chart):
    return json.loads(render(chart, "json"))


def plotted(chart):
    [rows] = spec(chart)["datasets"].values()
    return pl.DataFrame(rows, infer_schema_length=None)


def notes(chart):
    return " ".join(chart.title.subtitle)


def texts(chart):
    svg = ElementTree.fromstring(render(chart, "svg"))
    return [element.text for element in svg.iter() if element.text]
