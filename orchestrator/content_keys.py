"""Hash values into keys, so that equal content has an equal key whatever its name or origin.

The key of a dataclass covers all its fields, so that none can be forgotten. A value whose content
cannot be hashed is refused.
"""

import hashlib
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

KEY_LENGTH = 24

_SCALAR_TYPES = {type(None), bool, int, float, str}


def key_of(*parts: object) -> str:
    """Return the key of some arrays, bytes or scalars, or lists, tuples or dataclasses of those."""
    digest = hashlib.sha256()
    for part in parts:
        _add_to_digest(digest, part)
        digest.update(b"\0")
    return digest.hexdigest()[:KEY_LENGTH]


def _add_to_digest(digest: Any, part: Any) -> None:
    if isinstance(part, bytes):
        digest.update(part)
    elif _is_plain(part):
        digest.update(repr(part).encode())
    elif isinstance(part, np.ndarray | np.generic) and not part.dtype.hasobject:
        digest.update(f"{part.dtype}{part.shape}".encode())
        digest.update(np.ascontiguousarray(part).data)
    elif isinstance(part, list | tuple):
        digest.update(f"[{key_of(*part)}]".encode())
    elif is_dataclass(part):
        values = [getattr(part, field.name) for field in fields(part)]
        digest.update(f"{type(part).__name__}({key_of(*values)})".encode())
    else:
        raise TypeError(f"a {type(part).__name__} cannot be part of a key")


def _is_plain(part: Any) -> bool:
    """Return whether `part` holds only scalars, so that its `repr` shows all of its content."""
    if type(part) in _SCALAR_TYPES:
        return True
    return type(part) in (list, tuple) and all(map(_is_plain, part))
