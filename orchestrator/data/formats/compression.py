"""Opening a file through its layers of compression."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, cast

from orchestrator.errors import InputError, suggest

MAX_LAYERS = 3
GZIP_SIGNATURE = b"\x1f\x8b"
ZIP_SIGNATURE = b"PK\x03\x04"
WORKBOOK_MEMBER = "xl/workbook.xml"
HIDDEN_OR_FOLDER = re.compile(r"(^|/)(\.[^/]|__MACOSX/)|/$")
DOCUMENTATION = re.compile(
    r"readme|licen[cs]e|\.(md|pdf|html?|info|names|png|jpe?g|gif)$", re.IGNORECASE
)


@contextmanager
def open_file(
    path: Path, label: str, members: tuple[str, ...] = (), stop_at: bytes | None = None
) -> Iterator[IO[bytes]]:
    """Open the decompressed content of a file as a seekable stream.

    A zip archive gives the first of `members` that it has, or without `members` its only data file.
    A workbook, a zipped shapefile and a layer with the signature `stop_at` are not unpacked.
    A failure to read, even later in the `with` block, becomes an `InputError`.
    """
    try:
        with ExitStack() as stack:
            if path.is_dir():
                raise InputError(f"{label} is a folder; name a file in it")
            stream: IO[bytes] = stack.enter_context(path.open("rb"))
            if not stream.seekable():
                stream = io.BytesIO(stream.read())
            for _ in range(MAX_LAYERS):
                first_bytes = peek(stream)
                if stop_at and first_bytes.startswith(stop_at):
                    break
                if first_bytes.startswith(GZIP_SIGNATURE):
                    stream = cast(IO[bytes], stack.enter_context(gzip.open(stream)))
                elif first_bytes.startswith(ZIP_SIGNATURE):
                    archive = stack.enter_context(zipfile.ZipFile(stream))
                    if _is_workbook_or_shapefile(archive):
                        break
                    member = _choose_member(archive, label, members)
                    stream = stack.enter_context(open_member(archive, member, label))
                else:
                    break
            stream.seek(0)
            yield stream
    except FileNotFoundError:
        raise InputError(f"{label}: there is no file {path}{_similar_file_hint(path)}") from None
    except (gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise InputError(f"{label} is damaged or cut short ({error}); get it again") from None
    except OSError as error:
        raise InputError(f"{label} cannot be read: {error.strerror or error}") from None


def peek(stream: IO[bytes]) -> bytes:
    """The first 8 bytes of a stream, which is left at its start."""
    stream.seek(0)
    first_bytes = stream.read(8)
    stream.seek(0)
    return first_bytes


def visible_members(archive: zipfile.ZipFile) -> list[str]:
    return [name for name in archive.namelist() if not HIDDEN_OR_FOLDER.search(name)]


def open_member(archive: zipfile.ZipFile, name: str, label: str) -> IO[bytes]:
    try:
        return archive.open(name)
    except (RuntimeError, NotImplementedError):
        raise InputError(
            f"{label} has a password or an unusual compression; unpack it first"
        ) from None


def _is_workbook_or_shapefile(archive: zipfile.ZipFile) -> bool:
    names = [name.lower() for name in visible_members(archive)]
    return WORKBOOK_MEMBER in names or any(name.endswith(".shp") for name in names)


def _choose_member(archive: zipfile.ZipFile, label: str, members: tuple[str, ...]) -> str:
    names = visible_members(archive)
    if members:
        for member in members:
            for name in names:
                if PurePosixPath(name).name == member:
                    return name
        raise InputError(f"{label} holds no {members[0]}; get it again")
    data_files = [name for name in names if not DOCUMENTATION.search(name)]
    candidates = data_files or names
    if len(candidates) != 1:
        raise InputError(
            f"{label} holds {len(candidates)} files ({', '.join(candidates[:5])}); "
            "unpack it and name the one with the points"
        )
    return candidates[0]


def _similar_file_hint(path: Path) -> str:
    hint = suggest(path.name, (other.name for other in path.parent.glob("*")))
    return f"; {hint}" if hint.endswith("?") else ""
