"""An output folder, on disk or on S3. A file appears in it whole or not at all."""

import fcntl
import os
import secrets
import shlex
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from pyarrow import fs

from orchestrator.errors import InputError, WorkError

TEMPORARY = ".predofl-partial-"
ABANDONED_AFTER_SECONDS = 600


class Folder:
    def __init__(self, address: str | Path) -> None:
        self.address = str(address)
        scheme, is_url, rest = self.address.partition("://")
        self._is_local = not is_url
        if self._is_local:
            self._files, self._root = (
                fs.LocalFileSystem(),
                str(Path(address).expanduser().absolute()),
            )
        elif scheme == "s3" and rest.strip("/"):
            self._files, self._root = _s3(), rest.strip("/")
        else:
            raise InputError(f"{address} is neither a folder nor an s3://bucket/prefix address")

    def address_of(self, name: str) -> str:
        return f"{self.address.rstrip('/')}/{name}"

    def command(self, verb: str, *options: str) -> str:
        """For a message that says what to run on this folder."""
        return f"`{shlex.join(['predofl', verb, self.address, *options])}`"

    def names(self, inside: str = "") -> list[str]:
        """What a subfolder holds, apart from unfinished writes. A missing one holds nothing."""
        return sorted(
            i.base_name for i in self._list(inside) if not i.base_name.startswith(TEMPORARY)
        )

    def size(self, inside: str) -> int:
        """The bytes of the files in a subfolder."""
        return sum(info.size or 0 for info in self._list(inside))

    def read(self, name: str) -> bytes | None:
        try:
            with self._files.open_input_stream(self._path(name), compression=None) as stream:
                return stream.read()
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            raise InputError(f"cannot read {self.address_of(name)}: {_reason(error)}") from None

    def write(self, name: str, content: bytes) -> None:
        try:
            if self._is_local:
                _replace(Path(self._path(name)), content)
            else:
                # Closing a stream publishes it, however little it holds. A thread hears no Ctrl-C.
                with ThreadPoolExecutor(1) as thread:
                    thread.submit(self._upload, name, content).result()
        except OSError as error:
            raise WorkError(
                f"cannot write {self.address_of(name)}: {_reason(error)}. What was stored before "
                "is safe, and the same command carries on from there"
            ) from None

    def delete(self, name: str) -> None:
        with suppress(OSError):
            self._files.delete_file(self._path(name))

    def tidy(self, inside: str) -> None:
        """Remove the unfinished writes of killed sweeps."""
        for info in self._list(inside):
            is_old = (info.mtime_ns or 0) / 1e9 < time.time() - ABANDONED_AFTER_SECONDS
            if info.base_name.startswith(TEMPORARY) and is_old:
                self.delete(f"{inside}/{info.base_name}")

    @contextmanager
    def lock(self) -> Iterator[None]:
        """Keep other drivers out while several files change. The lock dies with its process."""
        with ExitStack() as stack:
            if self._is_local:
                with suppress(OSError):
                    descriptor = os.open(self._root, os.O_RDONLY)
                    stack.callback(os.close, descriptor)
                    fcntl.flock(descriptor, fcntl.LOCK_EX)
            yield

    def _upload(self, name: str, content: bytes) -> None:
        with self._files.open_output_stream(self._path(name), compression=None) as stream:
            stream.write(content)

    def _path(self, name: str) -> str:
        return f"{self._root}/{name}".rstrip("/")

    def _list(self, inside: str) -> list[fs.FileInfo]:
        try:
            return self._files.get_file_info(
                fs.FileSelector(self._path(inside), allow_not_found=True)
            )
        except OSError as error:
            raise InputError(f"cannot list {self.address_of(inside)}: {_reason(error)}") from None


def _s3() -> fs.S3FileSystem:
    """Credentials come from the AWS SDK's usual places."""
    setting = os.environ.get
    return fs.S3FileSystem(
        region=setting("AWS_REGION") or setting("AWS_DEFAULT_REGION"),
        endpoint_override=setting("AWS_ENDPOINT_URL_S3") or setting("AWS_ENDPOINT_URL"),
        connect_timeout=10,
        request_timeout=60,
    )


def _replace(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(TEMPORARY + secrets.token_hex(8))
    try:
        with temporary.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def _reason(error: OSError) -> str:
    return os.strerror(error.errno) if error.errno else str(error)
