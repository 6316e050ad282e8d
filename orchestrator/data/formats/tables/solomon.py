"""Solomon's vehicle routing files, and Gehring and Homberger's. The depot is a point too."""

import re
from dataclasses import replace
from itertools import dropwhile, islice

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.table import Place, Table
from orchestrator.data.size_limits import check_size
from orchestrator.data.text.column_builder import Columns
from orchestrator.data.text.delimiters import SEPARATOR

HEADER = re.compile(
    r"(?i)CUST\w*\.?\s*NO\.?\s+XCOORD\.?\s+YCOORD\.?\s+DEMAND\s+READY[\s_]+TIME\s+DUE[\s_]+DATE"
    r"\s+SERVICE([\s_]+TIME)?"
)
NAMES = ["customer", "x", "y", "demand", "ready_time", "due_date", "service_time"]


def recognizes(source: InputFile) -> bool:
    return any(map(HEADER.fullmatch, source.filled_head))


def read(source: InputFile) -> Table:
    lines = dropwhile(lambda line: not HEADER.fullmatch(line[1]), source.filled_lines())
    header, _ = next(lines)
    columns = Columns(len(NAMES), range(len(NAMES)))
    records = ((number, SEPARATOR.join(text.split())) for number, text in lines)
    columns.add_records(islice(records, source.layout.rows))
    check_size(source.label, columns.height, len(NAMES), None)
    remarks = (f"Solomon format, with its header in line {header}",)
    return replace(columns.table(source.label, NAMES), place=Place((1, 2)), remarks=remarks)
