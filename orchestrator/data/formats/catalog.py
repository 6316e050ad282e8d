"""The formats. The content decides which a file has, whatever it is called."""

from pathlib import Path
from typing import Protocol

from orchestrator.data.formats.compression import open_file
from orchestrator.data.formats.costs import orlib_warehouse as orlib_cap
from orchestrator.data.formats.costs import ufllib
from orchestrator.data.formats.graphs import dimacs, gml, matrix_market, orlib_median, pajek, tntp
from orchestrator.data.formats.graphs import graphml_gexf as graph_xml
from orchestrator.data.formats.graphs import networkx_edge_list as networkx_edges
from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.formats.tables import (
    arff,
    delimited,
    geojson,
    gis,
    libsvm,
    npy,
    parquet,
    solomon,
    tsplib,
)
from orchestrator.data.formats.tables import excel as workbook
from orchestrator.data.formats.unsupported import binary as foreign_binary
from orchestrator.data.formats.unsupported import text as foreign_text
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.parsed.network import Network
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings

Content = Table | Network | Matrix


class Format(Protocol):
    """A module. It imports any library of its own only when it reads."""

    def recognizes(self, source: InputFile) -> bool: ...

    def read(self, source: InputFile) -> Content: ...


FORMATS: tuple[Format, ...] = (
    parquet,
    npy,
    foreign_binary,
    workbook,
    gis,
    geojson,
    graph_xml,
    tntp,
    pajek,
    foreign_text,
    matrix_market,
    arff,
    gml,
    dimacs,
    networkx_edges,
    tsplib,
    solomon,
    libsvm,
    ufllib,
    orlib_cap,
    orlib_median,
    delimited,
)
"""The first that recognizes a file reads it: binary, then marked text, then bare numbers."""


def read_file(
    path: Path,
    layout: DataSettings,
    label: str,
    members: tuple[str, ...] = (),
    role: str | None = None,
) -> Content:
    with open_file(path, label, members) as stream:
        source = InputFile(stream, path, label, layout, role)
        return next(form for form in FORMATS if form.recognizes(source)).read(source)
