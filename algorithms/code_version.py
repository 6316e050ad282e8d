"""The version of a piece of code: a digest of its syntax and of all that it imports nearby.

Comments, docstrings, layout and the place of the files are no part of it. This project's own files
are read once, before any is imported, so a version is that of the code in memory.
"""

import ast
import hashlib
from collections.abc import Callable, Iterator
from functools import cache
from importlib.util import decode_source, find_spec
from pathlib import Path

PROJECT = Path(__file__).parent.parent
PACKAGES = "algorithms", "orchestrator"


def _root_of(package: str) -> Path:
    """On a cluster's nodes, Ray unpacks each package into a folder of its own."""
    spec = None if (PROJECT / package).is_dir() else find_spec(package)
    return Path(spec.origin).parent.parent if spec and spec.origin else PROJECT


_FILES = {
    file.relative_to(root).as_posix(): file
    for package in PACKAGES
    for root in [_root_of(package)]
    for file in (root / package).rglob("[!.]*.py")
}
_AS_IMPORTED = {name: file.read_bytes() for name, file in _FILES.items()}


@cache
def version(*modules: str) -> str:
    """The version of some of this project's modules."""
    return digest(_needed(modules))


def edited(*modules: str) -> list[str]:
    """The files that these modules need, and whose code is no longer what was imported."""
    return sorted(
        name
        for name, text in _needed(modules).items()
        if (now := _read(_FILES[name])) != _AS_IMPORTED[name] and not _is_same_code(now, text)
    )


def sources(file: Path, root: Path) -> dict[str, str]:
    """The text of `file` and of each module under `root` that it needs, by relative path."""
    file.stat()
    return _closure([file.relative_to(root).as_posix()], lambda name: _read(root / name))


def digest(texts: dict[str, str]) -> str:
    syntax = sorted((name, _parse(text, name)[0]) for name, text in texts.items())
    return hashlib.sha256(repr(syntax).encode()).hexdigest()[:16]


@cache
def _needed(modules: tuple[str, ...]) -> dict[str, str]:
    return _closure([f"{module.replace('.', '/')}.py" for module in modules], _AS_IMPORTED.get)


def _closure(names: list[str], read: Callable[[str], bytes | None]) -> dict[str, str]:
    found: dict[str, str] = {}
    waiting, seen = list(names), set(names)
    while waiting:
        if (content := read(name := waiting.pop())) is not None:
            text = found[name] = decode_source(content)
            waiting += _parse(text, name)[1] - seen
            seen |= _parse(text, name)[1]
        elif name in names:
            raise FileNotFoundError(2, "No such file", name)
    return found


def _read(file: Path) -> bytes | None:
    return file.read_bytes() if file.is_file() else None


def _is_same_code(content: bytes | None, text: str) -> bool:
    try:
        return content is not None and _parse(decode_source(content), "")[0] == _parse(text, "")[0]
    except (SyntaxError, ValueError):
        return False


@cache
def _parse(text: str, file: str) -> tuple[str, set[str]]:
    """A digest of the syntax, and the files that its imports would run, if they exist."""
    tree, files = ast.parse(text, file), set()
    for module in _imports(tree, file.split("/")):
        files.add(f"{'/'.join(module)}.py")
        # Importing a.b.c runs the packages a and a.b first.
        files.update(f"{'/'.join(module[: n + 1])}/__init__.py" for n in range(len(module)))
    return hashlib.sha256(_spell(tree).encode(errors="backslashreplace")).hexdigest(), files


def _spell(node: object) -> str:
    """Unlike `ast.dump`, the same in every version of Python, which keeps adding empty fields."""
    if isinstance(node, list):
        return ",".join([_spell(child) for child in node if not _is_docstring(child)])
    if isinstance(node, ast.Constant):
        return f"Constant({node.value!a})"
    if not isinstance(node, ast.AST):
        return repr(node)
    fields = [
        f"{name}={spelt}"
        for name in node._fields
        if name != "ctx" and (value := getattr(node, name)) is not None and (spelt := _spell(value))
    ]
    return f"{type(node).__name__}({';'.join(fields)})"


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _imports(node: ast.AST, file: list[str]) -> Iterator[list[str]]:
    if isinstance(node, ast.Import):
        yield from (alias.name.split(".") for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        package = file[: -node.level] if node.level else []
        module = [*package, *(node.module.split(".") if node.module else [])]
        yield from ([*module, alias.name] for alias in node.names)
        if module:
            yield module
    else:
        never_runs = isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"
        for block in ("body", "orelse", "finalbody", "handlers", "cases")[never_runs:]:
            for child in getattr(node, block, []):
                yield from _imports(child, file)
