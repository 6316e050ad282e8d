"""The version of a piece of code: a digest of its syntax and of the local modules that it imports.

Comments, docstrings, formatting and the folder that holds the project are no part of a version.
This project's own files are read once, before any is imported, so a version is that of the code in
memory.
"""

import ast
import errno
import hashlib
from collections.abc import Callable, Iterator
from functools import cache
from importlib.util import decode_source, find_spec
from pathlib import Path
from typing import NamedTuple

PROJECT = Path(__file__).parent.parent
PACKAGES = "algorithms", "orchestrator"


def _folder_holding(package: str) -> Path:
    """The project's folder, except on a cluster's nodes, where Ray unpacks each package apart."""
    if (PROJECT / package).is_dir():
        return PROJECT
    spec = find_spec(package)
    if spec and spec.origin:
        return Path(spec.origin).parent.parent
    return PROJECT


def _project_files() -> dict[str, Path]:
    """The project's Python files, by names such as `algorithms/arrays.py`."""
    files = {}
    for package in PACKAGES:
        root = _folder_holding(package)
        for file in (root / package).rglob("[!.]*.py"):
            files[file.relative_to(root).as_posix()] = file
    return files


_FILES = _project_files()
_CONTENT_AT_IMPORT = {name: file.read_bytes() for name, file in _FILES.items()}


@cache
def version(*modules: str) -> str:
    """The version of some of this project's modules."""
    return digest(_texts_at_import(modules))


def edited(*modules: str) -> list[str]:
    """The files that these modules need, and whose code is no longer what was imported."""
    return sorted(name for name in _texts_at_import(modules) if _is_edited(name))


def sources(file: Path, root: Path) -> dict[str, str]:
    """The text of `file` and of each module under `root` that it needs, by relative path."""
    file.stat()  # If the file cannot be reached, this raises an error with the system's reason.
    return _read_with_imports([file.relative_to(root).as_posix()], lambda name: _read(root / name))


def digest(texts: dict[str, str]) -> str:
    """A digest of the names and the syntax of some files, whose texts are given by name."""
    syntax = sorted((name, _parse(text, name).syntax_digest) for name, text in texts.items())
    return hashlib.sha256(repr(syntax).encode()).hexdigest()[:16]


@cache
def _texts_at_import(modules: tuple[str, ...]) -> dict[str, str]:
    """The text, as it was at import, of these modules and of all the project's that they import."""
    names = [f"{module.replace('.', '/')}.py" for module in modules]
    return _read_with_imports(names, _CONTENT_AT_IMPORT.get)


def _read_with_imports(names: list[str], read: Callable[[str], bytes | None]) -> dict[str, str]:
    """The text of the named files and of those that they import, directly or not.

    `read` returns None for a file that does not exist. That is an error only for a named file.
    """
    texts: dict[str, str] = {}
    unread = list(names)
    seen = set(names)
    while unread:
        name = unread.pop()
        content = read(name)
        if content is None:
            if name in names:
                raise FileNotFoundError(errno.ENOENT, "No such file", name)
            continue
        texts[name] = decode_source(content)
        new_files = _parse(texts[name], name).imported_files - seen
        unread.extend(new_files)
        seen.update(new_files)
    return texts


def _read(file: Path) -> bytes | None:
    return file.read_bytes() if file.is_file() else None


def _is_edited(name: str) -> bool:
    at_import = _CONTENT_AT_IMPORT[name]
    on_disk = _read(_FILES[name])
    if on_disk == at_import:
        return False
    if on_disk is None:
        return True
    try:
        new = _parse(decode_source(on_disk), name)
        old = _parse(decode_source(at_import), name)
    except (SyntaxError, ValueError):
        return True
    return new.syntax_digest != old.syntax_digest


class _ParsedFile(NamedTuple):
    syntax_digest: str
    imported_files: set[str]
    """The files that the imports would run, if such files exist."""


@cache
def _parse(text: str, name: str) -> _ParsedFile:
    tree = ast.parse(text, name)
    imported_files = set()
    for module in _imported_modules(tree, name.split("/")):
        imported_files.add("/".join(module) + ".py")
        # Importing a.b.c runs the packages a and a.b first, and a.b.c may be a package too.
        for depth in range(1, len(module) + 1):
            imported_files.add("/".join(module[:depth]) + "/__init__.py")
    syntax = _dump_syntax(tree).encode(errors="backslashreplace")
    return _ParsedFile(hashlib.sha256(syntax).hexdigest(), imported_files)


def _dump_syntax(node: object) -> str:
    """A syntax tree as text, without its docstrings.

    Unlike `ast.dump`, it is the same in every version of Python, which keeps adding empty fields.
    """
    if isinstance(node, list):
        return ",".join([_dump_syntax(child) for child in node if not _is_docstring(child)])
    if isinstance(node, ast.Constant):
        return f"Constant({node.value!a})"
    if not isinstance(node, ast.AST):
        return repr(node)
    fields = []
    for name in node._fields:
        value = getattr(node, name)
        if name == "ctx" or value is None:
            continue
        if text := _dump_syntax(value):
            fields.append(f"{name}={text}")
    return f"{type(node).__name__}({';'.join(fields)})"


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _imported_modules(node: ast.AST, path_parts: list[str]) -> Iterator[list[str]]:
    """The names, split at their dots, of all that may be a module that a statement imports.

    `path_parts` is the path of the statement's file, from which relative imports start.
    """
    if isinstance(node, ast.Import):
        for alias in node.names:
            yield alias.name.split(".")
    elif isinstance(node, ast.ImportFrom):
        module = path_parts[: -node.level] if node.level else []
        if node.module:
            module += node.module.split(".")
        for alias in node.names:
            yield [*module, alias.name]
        if module:
            yield module
    else:
        for statement in _inner_statements(node):
            yield from _imported_modules(statement, path_parts)


def _inner_statements(node: ast.AST) -> list[ast.AST]:
    """What a compound statement holds, except for the body of `if TYPE_CHECKING`: it never runs."""
    if isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
        return list(node.orelse)
    statements: list[ast.AST] = []
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        statements += getattr(node, block, [])
    return statements
