"""Binary formats that are known but not read, so that the refusal can name them."""

from typing import NoReturn

from orchestrator.data.formats.input_file import InputFile
from orchestrator.errors import InputError

STARTS = {
    b"ARROW1": "an Arrow file; save the points as Parquet",
    b"\x89HDF": "HDF5; save the points as Parquet or CSV",
    b"MATLAB 5": "a MATLAB file; save the points as CSV",
    b"%PDF-": "a PDF; save the points as CSV",
    b"BZh9": "compressed with bzip2; unpack it first",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
}


def recognizes(source: InputFile) -> bool:
    return source.start.startswith(tuple(STARTS))


def read(source: InputFile) -> NoReturn:
    what = next(what for start, what in STARTS.items() if source.start.startswith(start))
    raise InputError(f"{source.label} is {what}")
