"""Read `batches.parquet`, which can be too large to hold, and only ever as its manifest knew it."""

import io
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from typing import IO, Protocol, Self

from orchestrator.errors import InputError, WorkError
from orchestrator.store.folder import Folder, blocks_of, key_of_blocks
from orchestrator.store.manifest import Manifest, read_manifest

BATCHES_FILE = "batches.parquet"
MAX_HELD_BYTES = 8_000_000
"""A file of up to this size is read with the other tables, and so outlives a later sweep."""


class NoBatches(InputError):
    """A sweep has no table `batches`, or its file is missing, damaged or replaced."""


class BatchesSource(Protocol):
    def as_parquet_file(self) -> AbstractContextManager[IO[bytes]]:
        """Give the table as a Parquet file that is open at its start, and that nothing changes."""


@dataclass(frozen=True)
class BatchesFile:
    """The stored table `batches` of one sweep."""

    folder: Folder
    key: str
    """The digest that the sweep's manifest has for the file."""

    content: bytes | None
    """The file's bytes, if it is small."""

    @classmethod
    def of(cls, folder: Folder, manifest: Manifest) -> Self | None:
        """Return the file that a manifest lists, or None if it lists none."""
        key = manifest.get("files", {}).get(BATCHES_FILE)
        if key is None:
            return None
        is_small = folder.file_size(BATCHES_FILE) <= MAX_HELD_BYTES
        return cls(folder, key, folder.read(BATCHES_FILE) if is_small else None)

    @contextmanager
    def as_parquet_file(self) -> Iterator[IO[bytes]]:
        with self._private_copy() as file:
            if key_of_blocks(blocks_of(file)) != self.key:
                raise NoBatches(self._why_it_differs())
            file.seek(0)
            yield file

    def _private_copy(self) -> IO[bytes]:
        if self.content is not None:
            return io.BytesIO(self.content)
        with temporary_file() as file:
            file.writelines(self.folder.read_blocks(BATCHES_FILE))
        return file

    def _why_it_differs(self) -> str:
        address = self.folder.address_of(BATCHES_FILE)
        manifest = read_manifest(self.folder) or {}
        if manifest.get("files", {}).get(BATCHES_FILE) != self.key:
            return f"another sweep has replaced {address}; open the folder again to read that sweep"
        if BATCHES_FILE not in self.folder.names():
            return f"{address} is missing; run the sweep to write it"
        return f"{address} is damaged; run the sweep to write it again"


@contextmanager
def temporary_file() -> Iterator[IO[bytes]]:
    """Give a new file to fill. Afterwards it is open at its start, and closing it deletes it."""
    try:
        with ExitStack() as close_on_error:
            file = close_on_error.enter_context(tempfile.TemporaryFile())
            yield file
            file.seek(0)
            close_on_error.pop_all()
    except OSError as error:
        raise WorkError(
            f"cannot write a temporary file for the table batches: {error}. Nothing stored is "
            "lost; set TMPDIR to a folder with room, and run the same command"
        ) from None
