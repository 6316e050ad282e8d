"""NumPy's .npy files."""

import io
from tokenize import TokenError

import numpy as np

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.table import Table
from orchestrator.data.python_objects.arrays import from_array
from orchestrator.errors import InputError


def recognizes(source: InputFile) -> bool:
    return source.start.startswith(b"\x93NUMPY")


def read(source: InputFile) -> Table:
    stream, label = source.stream, source.label
    try:
        if isinstance(stream, io.BufferedReader):
            array = np.load(stream.name, mmap_mode="r", allow_pickle=False)
        else:
            array = np.load(stream, allow_pickle=False)
    except (ValueError, TypeError, SyntaxError, TokenError, OverflowError, MemoryError) as error:
        if "object" in str(error).lower():
            raise InputError(
                f"{label} holds pickled Python objects, which are never loaded; "
                "save an array of floats"
            ) from None
        raise InputError(f"{label} is damaged or cut short ({error}); save it again") from None
    return from_array(array, source.layout.rows, label)
