"""Turning bytes into text, in whichever encoding the file was saved."""

import io
import re
from collections.abc import Iterator
from typing import IO

from orchestrator.console import notice
from orchestrator.errors import InputError

CHARACTERS_PER_BLOCK = 1 << 18
SAMPLE_BYTES = 4096

UTF_16_OR_32_MARK = re.compile(b"\xff\xfe|\xfe\xff|\x00\x00\xfe\xff")
BYTE_ORDER_MARK = "\ufeff"
DOS_END_OF_FILE = "\x1a"
CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19]")
NON_LATIN_WORD = re.compile(r"[^\x00-\u024f\W]{3}")

# Python's "surrogateescape" turns a byte that is not UTF-8 into the character 0xDC00 + byte.
ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
ESCAPED_BYTES_AS_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}


def decode(raw: bytes, label: str = "the file", encoding: str | None = None) -> str:
    """The text of a whole file, without byte-order marks and with \\n for every line end."""
    return "".join(_decode_blocks(io.BytesIO(raw), label, encoding))


def read_lines(stream: IO[bytes], label: str, encoding: str | None = None) -> Iterator[str]:
    """The lines of a seekable stream, without their ends, read only as far as they are asked."""
    for block in _decode_blocks(stream, label, encoding):
        yield from block.removesuffix("\n").split("\n")


def _decode_blocks(stream: IO[bytes], label: str, encoding: str | None) -> Iterator[str]:
    """Yield the text in blocks of whole lines.

    If no encoding is given or detected, the text is UTF-8, and any other byte is Windows-1252.
    """
    stream.seek(0)
    encoding = encoding or _detect_utf_16_or_32(stream.read(SAMPLE_BYTES))
    stream.seek(0)
    reader = io.TextIOWrapper(
        stream, encoding or "utf-8", errors="strict" if encoding else "surrogateescape"
    )
    is_first_block = True
    has_announced_fallback = False
    try:
        while block := reader.read(CHARACTERS_PER_BLOCK) + reader.readline():
            if is_first_block and _is_binary(block[:SAMPLE_BYTES]):
                raise InputError(f"{label} is not text, nor in a format that can be read")
            is_first_block = False
            if not block.isascii() and ESCAPED_BYTE.search(block):
                if not has_announced_fallback:
                    hint = _encoding_hint(block)
                    notice(f"{label} is not UTF-8: reading its letters as Windows-1252{hint}")
                    has_announced_fallback = True
                block = block.translate(ESCAPED_BYTES_AS_WINDOWS_1252)
            yield block.replace(BYTE_ORDER_MARK, "").removesuffix(DOS_END_OF_FILE)
    except UnicodeError:
        raise InputError(f"{label} is not valid {encoding}; save it again as UTF-8") from None
    finally:
        if not stream.closed:
            reader.detach()


def _detect_utf_16_or_32(sample: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or else the positions of the zero bytes."""
    if UTF_16_OR_32_MARK.match(sample):
        from charset_normalizer.utils import identify_sig_or_bom

        encoding, _ = identify_sig_or_bom(sample)
        return (encoding or "").replace("_", "-")
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    fewer, more = sorted([even_zeros, odd_zeros])
    if more > len(sample) / 4 and fewer < len(sample) / 16:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return None


def _encoding_hint(block: str) -> str:
    """Suggest a code page of another script, if one is likely. None can be detected for sure."""
    from charset_normalizer import from_bytes

    non_ascii_lines = "\n".join(line for line in block.split("\n") if not line.isascii())
    guess = from_bytes(non_ascii_lines[:SAMPLE_BYTES].encode(errors="surrogateescape")).best()
    if guess is None or not NON_LATIN_WORD.search(str(guess)):
        return ""
    return f'; if that garbles them, set encoding, perhaps to "{guess.encoding}"'


def _is_binary(sample: str) -> bool:
    without_padding = re.sub("\x00+", "\x00", sample)
    return len(CONTROL_CHARACTER.findall(without_padding)) > len(without_padding) / 20
