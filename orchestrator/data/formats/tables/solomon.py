"""Solomon's vehicle routing files, and Gehring and Homberger's. The depot is a point too."""

import re
from dataclasses import replace
from itertools import islice

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.table import Place, Table
from orchestrator.data.size_limits import check_size
from orchestrator.data.text.column_builder import ColumnBuilder
from orchestrator.data.text.delimiters import SEPARATOR

HEADER = re.compile(
    r"(?i)CUST\w*\.?\s*NO\.?\s+XCOORD\.?\s+YCOORD\.?\s+DEMAND\s+READY[\s_]+TIME\s+DUE[\s_]+DATE"
    r"\s+SERVICE([\s_]+TIME)?"
)
COLUMNS = ["customer", "x", "y", "demand", "ready_time", "due_date", "service_time"]


def recognizes(file: InputFile) -> bool:
    return any(map(HEADER.fullmatch, file.head))


def read(file: InputFile) -> Table:
    lines = file.numbered_lines()
    header_line = next(number for number, text in lines if HEADER.fullmatch(text))
    records = ((number, SEPARATOR.join(text.split())) for number, text in lines)

    builder = ColumnBuilder(len(COLUMNS), float_columns=range(len(COLUMNS)))
    builder.add_records(islice(records, file.settings.rows))
    check_size(file.label, builder.height, len(COLUMNS))
    return replace(
        builder.build(file.label, COLUMNS),
        place=Place(columns=(COLUMNS.index("x"), COLUMNS.index("y"))),
        remarks=(f"Solomon format, with its header in line {header_line}",),
    )
