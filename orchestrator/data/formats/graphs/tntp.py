"""The road networks of transport research: TNTP's metadata, and then a line for each link."""

import re
from dataclasses import replace

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import DIRECTED
from orchestrator.data.parsed.table import Table
from orchestrator.data.text.column_builder import Columns
from orchestrator.data.text.delimiters import SEPARATOR
from orchestrator.errors import InputError

METADATA = re.compile(r"<([A-Z ]+)>\s*(.*)")
NAMES = ["init_node", "term_node", "capacity", "length", "free_flow_time"]
NAMES += ["b", "power", "speed", "toll", "link_type"]


def recognizes(source: InputFile) -> bool:
    return any(line.startswith("<END OF METADATA>") for line in source.filled_head)


def read(source: InputFile) -> Table:
    metadata, links = {}, []
    for number, text in source.filled_lines():
        if entry := METADATA.fullmatch(text):
            metadata[entry[1]] = entry[2]
        elif "END OF METADATA" in metadata and not text.startswith("~"):
            links.append((number, SEPARATOR.join(text.rstrip(";").split()[: len(NAMES)])))
    if "NUMBER OF LINKS" not in metadata:
        raise InputError(f"{source.label} is a TNTP file without links; give the _net.tntp file")
    if metadata["NUMBER OF LINKS"] != str(len(links)):
        raise InputError(
            f"{source.label} has {len(links):,} links, but its NUMBER OF LINKS is "
            f"{metadata['NUMBER OF LINKS'][:20]}; get the whole file again, or correct that line"
        )
    columns = Columns(len(NAMES), floats=(), least_width=NAMES.index("free_flow_time") + 1)
    columns.add_records(iter(links))
    table = replace(columns.table(source.label, NAMES), is_edge_list=True)
    if metadata.get("FIRST THRU NODE", "1") not in ("0", "1"):
        table = table.remarking("paths may lead through zones, although FIRST THRU NODE forbids it")
    return table.remarking("TNTP format", DIRECTED)
