"""The list of file formats. A file's content decides its format, whatever the file is called.

To add a format, write one module in `tables/`, `graphs/` or `costs/`, and add its path to
`FORMAT_MODULES`. The module must define two functions:

    def recognizes(file: InputFile) -> bool
    def read(file: InputFile) -> Table | Network | Matrix

`recognizes` sees every file that no earlier format took, so it looks only at the start of the file.
`read` raises an `InputError` that says what is wrong, where, and what to do. All the modules are
imported together, so one that needs a heavy library imports it inside `read`.
`tables/solomon.py` is a short example.

The order matters, because the first format that recognizes a file reads it:

1. Binary formats come first, since asking for the lines of a binary file raises an error.
2. Text formats with a keyword or other mark follow. Those in XML or JSON must stand above
   `unsupported.text_formats`, which refuses all other XML and JSON.
3. Formats of bare numbers are known only by their shape, which a marked file may have too.
4. `tables.delimited` takes any file, so it stays last.
"""

from importlib import import_module
from pathlib import Path

from orchestrator.data.formats.compression import open_file
from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.matrix import Matrix
from orchestrator.data.parsed.network import Network
from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import DataSettings

Content = Table | Network | Matrix

FORMAT_MODULES = (
    # Binary formats. `tables.gis` also reads KML and GPX, which are text, so it is their last.
    "orchestrator.data.formats.tables.parquet",
    "orchestrator.data.formats.tables.npy",
    "orchestrator.data.formats.unsupported.binary_formats",
    "orchestrator.data.formats.tables.excel",
    "orchestrator.data.formats.tables.gis",
    # Text formats with a mark.
    "orchestrator.data.formats.tables.geojson",
    "orchestrator.data.formats.graphs.graphml_gexf",
    "orchestrator.data.formats.graphs.tntp",
    "orchestrator.data.formats.graphs.pajek",
    "orchestrator.data.formats.unsupported.text_formats",
    "orchestrator.data.formats.graphs.matrix_market",
    "orchestrator.data.formats.tables.arff",
    "orchestrator.data.formats.graphs.gml",
    "orchestrator.data.formats.graphs.dimacs",
    "orchestrator.data.formats.graphs.networkx_edge_list",
    "orchestrator.data.formats.tables.tsplib",
    "orchestrator.data.formats.tables.solomon",
    "orchestrator.data.formats.tables.libsvm",
    # Formats of bare numbers.
    "orchestrator.data.formats.costs.ufllib",
    "orchestrator.data.formats.costs.orlib_warehouse",
    "orchestrator.data.formats.graphs.orlib_median",
    # Any other text.
    "orchestrator.data.formats.tables.delimited",
)

FORMATS = [import_module(path) for path in FORMAT_MODULES]


def read_file(
    path: Path,
    settings: DataSettings,
    label: str,
    members: tuple[str, ...] = (),
    role: str | None = None,
) -> Content:
    """Read a file in the first format that recognizes it.

    `members` are the names to look for if the file is a zip archive, best first. `InputFile`
    describes `label` and `role`.
    """
    with open_file(path, label, members) as stream:
        file = InputFile(stream=stream, path=path, label=label, settings=settings, role=role)
        file_format = next(module for module in FORMATS if module.recognizes(file))
        return file_format.read(file)
