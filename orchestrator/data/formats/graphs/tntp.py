"""The road networks of transport research: TNTP's metadata, and then a line for each link."""

import re
from dataclasses import replace

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import DIRECTED_REMARK
from orchestrator.data.parsed.table import Table
from orchestrator.data.text.column_builder import ColumnBuilder
from orchestrator.data.text.delimiters import SEPARATOR
from orchestrator.errors import InputError

METADATA_LINE = re.compile(r"<(?P<name>[A-Z ]+)>\s*(?P<value>.*)")
REQUIRED_COLUMNS = ["init_node", "term_node", "capacity", "length", "free_flow_time"]
COLUMNS = [*REQUIRED_COLUMNS, "b", "power", "speed", "toll", "link_type"]


def recognizes(file: InputFile) -> bool:
    return any(line.startswith("<END OF METADATA>") for line in file.head)


def read(file: InputFile) -> Table:
    metadata = {}
    links = []
    for line_number, text in file.numbered_lines():
        if entry := METADATA_LINE.fullmatch(text):
            metadata[entry["name"]] = entry["value"]
        elif "END OF METADATA" in metadata and not text.startswith("~"):
            fields = text.rstrip(";").split()[: len(COLUMNS)]
            links.append((line_number, SEPARATOR.join(fields)))

    stated_links = metadata.get("NUMBER OF LINKS")
    if stated_links is None:
        raise InputError(f"{file.label} is a TNTP file without links; give the _net.tntp file")
    if stated_links != str(len(links)):
        raise InputError(
            f"{file.label} has {len(links):,} links, but its NUMBER OF LINKS is "
            f"{stated_links[:20]}; get the whole file again, or correct that line"
        )

    builder = ColumnBuilder(len(COLUMNS), min_width=len(REQUIRED_COLUMNS))
    builder.add_records(iter(links))
    table = replace(builder.build(file.label, COLUMNS), is_edge_list=True)
    if metadata.get("FIRST THRU NODE", "1") not in ("0", "1"):
        table = table.with_remarks(
            "paths may lead through zones, although FIRST THRU NODE forbids it"
        )
    return table.with_remarks("TNTP format", DIRECTED_REMARK)
