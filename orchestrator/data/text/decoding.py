"""Bytes to text, however the file was saved."""

import io
import re
from collections.abc import Iterator
from typing import IO

from orchestrator.console import notice
from orchestrator.errors import InputError

BLOCK_CHARACTERS = 1 << 18
SAMPLE_BYTES = 4096

WIDE_START = re.compile(b"\xff\xfe|\xfe\xff|\x00\x00\xfe\xff")
UNDECODED = re.compile("[\udc80-\udcff]")
WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


def decode(raw: bytes, label: str = "the file", encoding: str | None = None) -> str:
    """The text of a whole file, without byte-order marks and with \\n for every line end."""
    return "".join(_blocks(io.BytesIO(raw), label, encoding))


def read_lines(stream: IO[bytes], label: str, encoding: str | None = None) -> Iterator[str]:
    """The lines of a seekable stream, without their ends, read only as far as they are asked."""
    for block in _blocks(stream, label, encoding):
        yield from block.removesuffix("\n").split("\n")


def _blocks(stream: IO[bytes], label: str, encoding: str | None) -> Iterator[str]:
    stream.seek(0)
    encoding = encoding or _wide_encoding(stream.read(SAMPLE_BYTES))
    stream.seek(0)
    text = io.TextIOWrapper(
        stream, encoding or "utf-8", errors="strict" if encoding else "surrogateescape"
    )
    first, legacy = True, False
    try:
        while block := text.read(BLOCK_CHARACTERS) + text.readline():
            if first and _is_binary(block[:SAMPLE_BYTES]):
                raise InputError(f"{label} is not text, nor in a format that can be read")
            if not block.isascii() and UNDECODED.search(block):
                if not legacy:
                    notice(
                        f"{label} is not UTF-8: reading its letters as Windows-1252{_rival(block)}"
                    )
                block, legacy = block.translate(WINDOWS_1252), True
            first = False
            yield block.replace("\ufeff", "").removesuffix("\x1a")
    except UnicodeError:
        raise InputError(f"{label} is not valid {encoding}; save it again as UTF-8") from None
    finally:
        if not stream.closed:
            text.detach()


def _wide_encoding(sample: bytes) -> str | None:
    """UTF-16 or UTF-32, by a byte-order mark or else by where the zero bytes stand."""
    if WIDE_START.match(sample):
        from charset_normalizer.utils import identify_sig_or_bom

        return (identify_sig_or_bom(sample)[0] or "").replace("_", "-")
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 16:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _rival(block: str) -> str:
    """A code page cannot be told for sure, so a likelier one is only suggested."""
    from charset_normalizer import from_bytes

    foreign = "\n".join(line for line in block.split("\n") if not line.isascii())
    guess = from_bytes(foreign[:SAMPLE_BYTES].encode(errors="surrogateescape")).best()
    if guess is None or not re.search(r"[^\x00-\u024f\W]{3}", str(guess)):
        return ""
    return f'; if that garbles them, set encoding, perhaps to "{guess.encoding}"'


def _is_binary(sample: str) -> bool:
    padding_aside = re.sub("\x00+", "\x00", sample)
    return len(CONTROL.findall(padding_aside)) > len(padding_aside) / 20
