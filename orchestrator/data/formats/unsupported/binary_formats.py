"""Binary formats that are known but not read, so that the refusal can name them."""

from typing import NoReturn

from orchestrator.data.formats.input_file import InputFile
from orchestrator.errors import InputError

REFUSAL_BY_SIGNATURE = {
    b"ARROW1": "an Arrow file; save the points as Parquet",
    b"\x89HDF": "HDF5; save the points as Parquet or CSV",
    b"MATLAB 5": "a MATLAB file; save the points as CSV",
    b"%PDF-": "a PDF; save the points as CSV",
    b"BZh9": "compressed with bzip2; unpack it first",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
}


def recognizes(file: InputFile) -> bool:
    return _refusal(file) is not None


def read(file: InputFile) -> NoReturn:
    raise InputError(f"{file.label} is {_refusal(file)}")


def _refusal(file: InputFile) -> str | None:
    for signature, refusal in REFUSAL_BY_SIGNATURE.items():
        if file.first_bytes.startswith(signature):
            return refusal
    return None
