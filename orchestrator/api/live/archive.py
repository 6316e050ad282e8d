"""The container of a saved run: a zip file of one JSON header and some NumPy arrays."""

import io
import json
import os
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orchestrator.errors import InputError, WorkError
from orchestrator.store.folder import Folder, write_atomically

FORMAT = 1
"""A change to what is stored raises this number, and every earlier format must still open."""

HEADER_NAME = "predofl-run.json"

Header = dict[str, Any]
Arrays = dict[str, NDArray[Any]]


def write_archive(path: str | Path, header: Header, arrays: Arrays) -> None:
    file = _local_file(path)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        whole_header = {"format": FORMAT, "arrays": list(arrays), **header}
        archive.writestr(HEADER_NAME, json.dumps(whole_header))
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, np.ascontiguousarray(array), allow_pickle=False)

    try:
        if file.exists() and not file.is_file():
            raise InputError(f"{path} is a folder or a device; give the name of a file")
        content.seek(0)
        write_atomically(file.resolve(), content)
    except (FileExistsError, NotADirectoryError):
        raise InputError(f"cannot write {path}: a part of that path is not a folder") from None
    except OSError as error:
        raise WorkError(
            f"cannot write {path}: {error.strerror}. What was saved before is safe, and the run "
            "can go on"
        ) from None
    with suppress(InputError):
        Folder(file.resolve().parent).delete_abandoned_writes("")


def read_archive(path: str | Path) -> tuple[Header, Arrays]:
    try:
        content = _local_file(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            header = json.loads(archive.read(HEADER_NAME))
            if header["format"] > FORMAT:
                raise InputError(
                    f"{path} has the format {header['format']}, and this release reads up to "
                    f"format {FORMAT}; upgrade predofl"
                )
            # Reading a member whole verifies its checksum.
            members = {name: archive.read(f"{name}.npy") for name in header["arrays"]}
        arrays = {
            name: np.load(io.BytesIO(member), allow_pickle=False)
            for name, member in members.items()
        }
    except (InputError, MemoryError):
        raise
    except Exception:  # A damaged zip file can raise almost any kind.
        raise damaged_error(path) from None
    return header, arrays


def damaged_error(path: str | Path) -> InputError:
    return InputError(f"{path} is damaged, or is not a file that Online.save wrote")


def _local_file(path: str | Path) -> Path:
    if not isinstance(path, str | os.PathLike) or "://" in str(path) or not str(path):
        raise InputError(f"a run is saved in a local file; give its path, and not {path!r}")
    return Path(path).expanduser()
