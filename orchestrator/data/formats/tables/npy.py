"""NumPy's .npy files."""

import io
from tokenize import TokenError

import numpy as np

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.table import Table
from orchestrator.data.python_objects.arrays import from_array
from orchestrator.errors import InputError


def recognizes(file: InputFile) -> bool:
    return file.first_bytes.startswith(b"\x93NUMPY")


def read(file: InputFile) -> Table:
    try:
        if isinstance(file.stream, io.BufferedReader):  # Only an uncompressed file can be mapped.
            array = np.load(file.stream.name, mmap_mode="r", allow_pickle=False)
        else:
            array = np.load(file.stream, allow_pickle=False)
    except (ValueError, TypeError, SyntaxError, TokenError, OverflowError, MemoryError) as error:
        if "object" in str(error).lower():
            raise InputError(
                f"{file.label} holds pickled Python objects, which are never loaded; "
                "save an array of floats"
            ) from None
        raise InputError(f"{file.label} is damaged or cut short ({error}); save it again") from None
    return from_array(array, file.settings.rows, file.label)
