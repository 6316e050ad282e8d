"""Content keys: equal inputs give equal keys, whatever they were called or wherever they lay.

A dataclass counts with all its fields, so that none can be forgotten. What cannot be told by its
content is refused.
"""

import hashlib
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

_PLAIN = {type(None), bool, int, float, str}


def key_of(*parts: object) -> str:
    """Parts are arrays, bytes, plain values, and lists, tuples and dataclasses of those."""
    digest = hashlib.sha256()
    for part in parts:
        digest.update(_content(part, digest))
        digest.update(b"\0")
    return digest.hexdigest()[:24]


def _content(part: Any, digest: Any) -> Any:
    if isinstance(part, bytes):
        return part
    if _is_plain(part):
        return repr(part).encode()
    if isinstance(part, np.ndarray | np.generic) and not part.dtype.hasobject:
        digest.update(f"{part.dtype}{part.shape}".encode())
        return np.ascontiguousarray(part).data
    if isinstance(part, list | tuple):
        return f"[{key_of(*part)}]".encode()
    if is_dataclass(part):
        values = (getattr(part, field.name) for field in fields(part))
        return f"{type(part).__name__}({key_of(*values)})".encode()
    raise TypeError(f"a {type(part).__name__} cannot be part of a key")


def _is_plain(part: Any) -> bool:
    return type(part) in _PLAIN or (type(part) in (list, tuple) and all(map(_is_plain, part)))
