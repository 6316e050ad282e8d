"""An output folder, on disk or on S3. A file appears in it whole or not at all."""

import fcntl
import hashlib
import io
import os
import secrets
import shlex
import shutil
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from pyarrow import fs

from orchestrator.content_keys import KEY_LENGTH
from orchestrator.errors import InputError, WorkError

TEMPORARY_PREFIX = ".predofl-partial-"
ABANDONED_AFTER_SECONDS = 600
BLOCK_BYTES = 8 << 20


class Folder:
    """A local path or an s3://bucket/prefix address. Its files are named by relative paths."""

    def __init__(self, address: str | Path) -> None:
        self.address = str(address)
        self._is_local = "://" not in self.address
        scheme, _, bucket_and_prefix = self.address.partition("://")
        if self._is_local:
            self._file_system = fs.LocalFileSystem()
            self._root = str(Path(address).expanduser().absolute())
        elif scheme == "s3" and bucket_and_prefix.strip("/"):
            self._file_system = _s3_file_system()
            self._root = bucket_and_prefix.strip("/")
        else:
            raise InputError(f"{address} is neither a folder nor an s3://bucket/prefix address")

    def address_of(self, name: str) -> str:
        return f"{self.address.rstrip('/')}/{name}"

    def command(self, verb: str, *options: str) -> str:
        """Return a `predofl` command on this folder, in backquotes, for use in a message."""
        return f"`{shlex.join(['predofl', verb, self.address, *options])}`"

    def names(self, subfolder: str = "") -> list[str]:
        """List a subfolder, without unfinished writes. A missing subfolder counts as empty."""
        names = [info.base_name for info in self._list(subfolder)]
        return sorted(name for name in names if not name.startswith(TEMPORARY_PREFIX))

    def size(self, subfolder: str) -> int:
        """Return the total size in bytes of the files in a subfolder."""
        return sum(info.size or 0 for info in self._list(subfolder))

    def file_size(self, name: str) -> int:
        """Return the size in bytes of a file outside the subfolders, or 0 if it is missing."""
        return sum(info.size or 0 for info in self._list("") if info.base_name == name)

    def read(self, name: str) -> bytes | None:
        """Return a file's content, or None if there is no such file."""
        try:
            with self._file_system.open_input_stream(self._path(name), compression=None) as stream:
                return stream.read()
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            raise InputError(f"cannot read {self.address_of(name)}: {_reason(error)}") from None

    def read_blocks(self, name: str) -> Iterator[bytes]:
        """Yield a file's content a block at a time, or nothing if there is no such file."""
        try:
            with self._file_system.open_input_stream(self._path(name), compression=None) as stream:
                yield from blocks_of(stream)
        except (FileNotFoundError, NotADirectoryError):
            return
        except OSError as error:
            raise InputError(f"cannot read {self.address_of(name)}: {_reason(error)}") from None

    def write(self, name: str, content: bytes | IO[bytes]) -> None:
        """Write some bytes, or the rest of an open file, which need not fit in memory."""
        source = io.BytesIO(content) if isinstance(content, bytes) else content
        try:
            if self._is_local:
                write_atomically(Path(self._path(name)), source)
            else:
                # Closing a stream publishes the file, even half written. So the upload runs in a
                # thread, which Ctrl-C does not interrupt.
                with ThreadPoolExecutor(1) as thread:
                    thread.submit(self._upload, name, source).result()
        except OSError as error:
            raise WorkError(
                f"cannot write {self.address_of(name)}: {_reason(error)}. What was stored before "
                "is safe, and the same command carries on from there"
            ) from None

    def delete(self, name: str) -> None:
        with suppress(OSError):
            self._file_system.delete_file(self._path(name))

    def delete_abandoned_writes(self, subfolder: str) -> None:
        """Delete the temporary files that killed sweeps have left in a subfolder."""
        for info in self._list(subfolder):
            is_old = (info.mtime_ns or 0) / 1e9 < time.time() - ABANDONED_AFTER_SECONDS
            if info.base_name.startswith(TEMPORARY_PREFIX) and is_old:
                self.delete(f"{subfolder}/{info.base_name}")

    @contextmanager
    def lock(self) -> Iterator[None]:
        """Keep other drivers out while several files change.

        The lock is released when its process dies. On S3, or if locking fails, there is no lock.
        """
        with ExitStack() as stack:
            if self._is_local:
                with suppress(OSError):
                    descriptor = os.open(self._root, os.O_RDONLY)
                    stack.callback(os.close, descriptor)
                    fcntl.flock(descriptor, fcntl.LOCK_EX)
            yield

    def _upload(self, name: str, source: IO[bytes]) -> None:
        with self._file_system.open_output_stream(self._path(name), compression=None) as stream:
            shutil.copyfileobj(source, stream, BLOCK_BYTES)

    def _path(self, name: str) -> str:
        return f"{self._root}/{name}".rstrip("/")

    def _list(self, subfolder: str) -> list[fs.FileInfo]:
        selector = fs.FileSelector(self._path(subfolder), allow_not_found=True)
        try:
            return self._file_system.get_file_info(selector)
        except OSError as error:
            raise InputError(
                f"cannot list {self.address_of(subfolder)}: {_reason(error)}"
            ) from None


def blocks_of(file: IO[bytes]) -> Iterator[bytes]:
    while block := file.read(BLOCK_BYTES):
        yield block


def key_of_blocks(blocks: Iterable[bytes]) -> str:
    """Return what `key_of` gives for the blocks joined together, without holding them all."""
    digest = hashlib.sha256()
    for block in blocks:
        digest.update(block)
    digest.update(b"\0")
    return digest.hexdigest()[:KEY_LENGTH]


def _s3_file_system() -> fs.S3FileSystem:
    """Connect to S3. The AWS SDK finds the credentials in its usual way."""
    return fs.S3FileSystem(
        region=os.getenv("AWS_REGION") or os.getenv("AWS_DEFAULT_REGION"),
        endpoint_override=os.getenv("AWS_ENDPOINT_URL_S3") or os.getenv("AWS_ENDPOINT_URL"),
        connect_timeout=10,
        request_timeout=60,
        background_writes=False,  # Otherwise a large file queues in memory for a slow network.
    )


def write_atomically(path: Path, source: IO[bytes]) -> None:
    """Write a local file, so that a kill or a full disk leaves any earlier one whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(TEMPORARY_PREFIX + secrets.token_hex(8))
    try:
        with temporary.open("wb") as file:
            shutil.copyfileobj(source, file, BLOCK_BYTES)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # A file that is replaced keeps its permissions.
            shutil.copymode(path, temporary)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def _reason(error: OSError) -> str:
    return os.strerror(error.errno) if error.errno else str(error)
