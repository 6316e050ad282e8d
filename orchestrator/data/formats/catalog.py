"""The formats. The content decides which a file has, whatever it is called."""

from pathlib import Path
from typing import Protocol

from orchestrator.data.formats import (
    arff,
    delimited,
    dimacs,
    foreign_binary,
    foreign_text,
    geojson,
    gis,
    gml,
    graph_xml,
    libsvm,
    matrix_market,
    networkx_edges,
    npy,
    orlib_cap,
    orlib_median,
    pajek,
    parquet,
    solomon,
    tntp,
    tsplib,
    ufllib,
    workbook,
)
from orchestrator.data.formats.files import open_file
from orchestrator.data.formats.source import Source
from orchestrator.data.layout import Layout
from orchestrator.data.matrix import Matrix
from orchestrator.data.network import Network
from orchestrator.data.table import Table

Content = Table | Network | Matrix


class Format(Protocol):
    """A module. It imports any library of its own only when it reads."""

    def recognizes(self, source: Source) -> bool: ...

    def read(self, source: Source) -> Content: ...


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
    path: Path, layout: Layout, label: str, members: tuple[str, ...] = (), role: str | None = None
) -> Content:
    with open_file(path, label, members) as stream:
        source = Source(stream, path, label, layout, role)
        return next(form for form in FORMATS if form.recognizes(source)).read(source)
