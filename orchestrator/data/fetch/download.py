"""Fetching a public data set, or its first rows, from the first address that serves it."""

import errno
import hashlib
import re
import socket
import ssl
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO
from urllib.parse import urlsplit
from urllib.request import getproxies

import requests
import urllib3

from orchestrator.console import notice, progress
from orchestrator.data.fetch.public_dataset import PublicDataset

LOOKUP_SECONDS = 6.0
CONNECT_SECONDS = 4.0
READ_SECONDS = 30.0
RETRY_PAUSE_SECONDS = (0.0, 1.0, 3.0)
"""The seconds to wait before each round of attempts."""
CHUNK_BYTES = 1 << 16


class DownloadError(Exception):
    """The file could not be downloaded. The message gives the reason."""


class _PermanentError(DownloadError):
    """A failure of one address that trying again would not cure."""


def download(dataset: PublicDataset, target: Path, rows: int) -> None:
    """Put the checked file at `target` in one step, or leave the folder as it was.

    `rows` matters only for a data set with a `partial_file`, of which no more are fetched.
    """
    temporary = target.with_name(f".{target.name}.{uuid.uuid4().hex}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("wb") as file:
            _try_addresses(dataset, file, rows)
        temporary.replace(target)
    except OSError as error:
        raise DownloadError(f"the folder cannot be written to ({error.strerror})") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def _try_addresses(dataset: PublicDataset, file: IO[bytes], rows: int) -> None:
    failures: dict[str, DownloadError] = {}
    for pause in RETRY_PAUSE_SECONDS:
        worth_trying = [
            address
            for address in dataset.addresses
            if not isinstance(failures.get(address), _PermanentError)
        ]
        if not worth_trying:
            break
        time.sleep(pause)
        for address in worth_trying:
            file.seek(0)
            file.truncate()
            try:
                _fetch(dataset, address, file, rows)
            except DownloadError as error:
                failures[address] = error
            else:
                return
    reasons = [f"{urlsplit(address).hostname} {error}" for address, error in failures.items()]
    distinct_reasons = dict.fromkeys(reasons)
    raise DownloadError(f"the download failed ({'; '.join(distinct_reasons)})")


def _fetch(dataset: PublicDataset, address: str, file: IO[bytes], rows: int) -> None:
    if not getproxies() and _lookup_hangs(address):
        raise _PermanentError("cannot be reached")
    try:
        with requests.get(
            address,
            stream=True,
            timeout=(CONNECT_SECONDS, READ_SECONDS),
            headers={"Accept-Encoding": "identity"},
        ) as response:
            _check_status(response.status_code)
            notice(f"downloading {dataset.title} from {address}")
            # Some servers label a .gz file as compressed in transit; its checksum is of the .gz.
            chunks = response.raw.stream(CHUNK_BYTES, decode_content=bool(dataset.partial_file))
            if dataset.partial_file:
                _save_first_rows(dataset, chunks, file, rows)
            else:
                _save_whole_file(dataset, chunks, file)
    except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
        raise _as_download_error(error) from None


def _check_status(status: int) -> None:
    if status == 200:
        return
    message = f"answered HTTP {status}"
    is_temporary = status >= 500 or status in (408, 429)
    raise DownloadError(message) if is_temporary else _PermanentError(message)


def _as_download_error(error: Exception) -> DownloadError:
    """Describe the root cause, which requests and urllib3 wrap in several errors of their own."""
    causes = _chain_of_causes(error)
    root = causes[-1]
    if isinstance(root, ssl.SSLCertVerificationError):
        return _PermanentError(
            f"failed the TLS check: {root.verify_message}; if a proxy re-signs traffic, "
            "name its certificate in REQUESTS_CA_BUNDLE"
        )
    if isinstance(root, ssl.SSLError):
        return DownloadError(f"failed in TLS: {root.reason or root.strerror}")
    never_connected = any(isinstance(cause, urllib3.exceptions.MaxRetryError) for cause in causes)
    if not never_connected:
        return DownloadError("stopped answering")
    message = f"cannot be reached: {getattr(root, 'strerror', None) or root}"
    has_no_network = (
        isinstance(root, socket.gaierror) or getattr(root, "errno", None) == errno.ENETUNREACH
    )
    return _PermanentError(message) if has_no_network else DownloadError(message)


def _chain_of_causes(error: BaseException) -> list[BaseException]:
    causes = []
    cause: BaseException | None = error
    while cause is not None and cause not in causes:
        causes.append(cause)
        cause = cause.__cause__ or cause.__context__
    return causes


def _lookup_hangs(address: str) -> bool:
    """Whether looking up the host's name takes too long.

    With no network it can take a minute, and no time-out of requests covers it.
    """

    def look_up() -> None:
        with suppress(OSError):
            socket.getaddrinfo(urlsplit(address).hostname, None)

    thread = threading.Thread(target=look_up, daemon=True)
    thread.start()
    thread.join(LOOKUP_SECONDS)
    return thread.is_alive()


def _save_whole_file(dataset: PublicDataset, chunks: Iterator[bytes], file: IO[bytes]) -> None:
    digest = hashlib.sha256()
    line_ends = 0
    commas = 0
    counter = f"{dataset.title} bytes"
    with progress({counter: dataset.size or 0}) as advance:
        for chunk in chunks:
            if file.tell() == 0:
                _refuse_web_page(chunk)
            if file.tell() + len(chunk) > dataset.max_bytes:
                raise _PermanentError("sent a file that is too long")
            digest.update(chunk)
            line_ends += chunk.count(b"\n")
            commas += chunk.count(b",")
            file.write(chunk)
            if dataset.size:
                advance(counter, len(chunk))
    if digest.hexdigest() == dataset.sha256:
        return

    lines = dataset.rows + 1  # The header is one of them, and the last may have no line end.
    has_right_shape = line_ends in (lines - 1, lines) and commas == lines * (dataset.width - 1)
    if dataset.line_ends_vary and has_right_shape:
        notice(f"{dataset.title} has the right shape but another checksum: using it, unverified")
    elif file.tell() < (dataset.size or 1):
        raise DownloadError("sent only a part of the file")
    else:
        raise _PermanentError("sent a file with the wrong checksum")


def _save_first_rows(
    dataset: PublicDataset, chunks: Iterator[bytes], file: IO[bytes], rows: int
) -> None:
    """Save the header and `rows` rows of integers. No checksum covers them, so each is checked."""
    commas = dataset.width - 1
    header_pattern = re.compile(rb'(?:\xef\xbb\xbf)?[\w"]+(?:,[\w"]+){%d}\r?' % commas)
    row_pattern = re.compile(rb"\d+(?:,\d+){%d}\r?" % commas)
    lines_wanted = rows + 1
    unfinished_line = b""
    counter = f"{dataset.title} rows"
    with progress({counter: rows}) as advance:
        for chunk in chunks:
            *lines, unfinished_line = (unfinished_line + chunk).split(b"\n")
            lines = lines[:lines_wanted]
            data_lines = lines
            is_header_valid = True
            if file.tell() == 0:
                _refuse_web_page(chunk)
                data_lines = lines[1:]
                is_header_valid = not lines or header_pattern.fullmatch(lines[0]) is not None
            if not is_header_valid or not all(map(row_pattern.fullmatch, data_lines)):
                raise _PermanentError(f"sent something other than rows of {dataset.width} integers")
            if len(unfinished_line) > CHUNK_BYTES:
                raise _PermanentError("sent something other than a table")
            file.writelines(line + b"\n" for line in lines)
            advance(counter, len(data_lines))
            lines_wanted -= len(lines)
            if lines_wanted == 0:
                return
    raise DownloadError("sent only a part of the file")


def _refuse_web_page(first_chunk: bytes) -> None:
    if first_chunk.lstrip().startswith(b"<"):
        raise _PermanentError("sent a web page instead of the file")
