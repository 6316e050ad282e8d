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
GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
WORKBOOK_MEMBER = "xl/workbook.xml"
HIDDEN = re.compile(r"(^|/)(\.[^/]|__MACOSX/)|/$")
PAPERWORK = re.compile(
    r"readme|licen[cs]e|\.(md|pdf|html?|info|names|png|jpe?g|gif)$", re.IGNORECASE
)


@contextmanager
def open_file(
    path: Path, label: str, members: tuple[str, ...] = (), packed: bytes | None = None
) -> Iterator[IO[bytes]]:
    """The content as a seekable stream. Of a zip archive: one of `members`, or its only table.

    A workbook, a zipped shapefile and a layer that starts with `packed` are left as they are.
    """
    try:
        with ExitStack() as stack:
            if path.is_dir():
                raise InputError(f"{label} is a folder; name a file in it")
            stream: IO[bytes] = stack.enter_context(path.open("rb"))
            if not stream.seekable():
                stream = io.BytesIO(stream.read())
            for _ in range(MAX_LAYERS):
                if packed and peek(stream).startswith(packed):
                    break
                if peek(stream).startswith(GZIP):
                    stream = cast(IO[bytes], stack.enter_context(gzip.open(stream)))
                elif peek(stream).startswith(ZIP):
                    archive = stack.enter_context(zipfile.ZipFile(stream))
                    names = [name.lower() for name in visible_members(archive)]
                    if WORKBOOK_MEMBER in names or any(name.endswith(".shp") for name in names):
                        break
                    stream = stack.enter_context(_open_only_table(archive, label, members))
            stream.seek(0)
            yield stream
    except FileNotFoundError:
        raise InputError(f"{label}: there is no file {path}{_similar_file(path)}") from None
    except (gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise InputError(f"{label} is damaged or cut short ({error}); get it again") from None
    except OSError as error:
        raise InputError(f"{label} cannot be read: {error.strerror or error}") from None


def peek(stream: IO[bytes]) -> bytes:
    stream.seek(0)
    start = stream.read(8)
    stream.seek(0)
    return start


def visible_members(archive: zipfile.ZipFile) -> list[str]:
    return [name for name in archive.namelist() if not HIDDEN.search(name)]


def _open_only_table(archive: zipfile.ZipFile, label: str, members: tuple[str, ...]) -> IO[bytes]:
    names = visible_members(archive)
    if members:
        found = [name for member in members for name in names if PurePosixPath(name).name == member]
        if not found:
            raise InputError(f"{label} holds no {members[0]}; get it again")
    else:
        found = [name for name in names if not PAPERWORK.search(name)] or names
        if len(found) != 1:
            raise InputError(
                f"{label} holds {len(found)} files ({', '.join(found[:5])}); "
                "unpack it and name the one with the points"
            )
    return open_member(archive, found[0], label)


def open_member(archive: zipfile.ZipFile, name: str, label: str) -> IO[bytes]:
    try:
        return archive.open(name)
    except (RuntimeError, NotImplementedError):
        raise InputError(
            f"{label} has a password or an unusual compression; unpack it first"
        ) from None


def _similar_file(path: Path) -> str:
    hint = suggest(path.name, (other.name for other in path.parent.glob("*")))
    return f"; {hint}" if hint.endswith("?") else ""
