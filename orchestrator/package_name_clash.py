"""Share the name `algorithms` with a module of the user's own, which many in this field have.

The name then stands for both: its submodules are ours, and all else is looked up in theirs, which
is run only once something is asked of it.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any

NAME = "algorithms"
OURS = Path(__file__).parents[1] / NAME


def share_the_name() -> None:
    theirs = sys.modules.get(NAME)
    spec = theirs.__spec__ if theirs else find_spec(NAME)
    folders = list((spec and spec.submodule_search_locations) or [])
    if not any(Path(folder).resolve() == OURS.resolve() for folder in folders):
        sys.modules[NAME] = _shared(theirs, spec, [str(OURS), *folders])
        import_module(f"{NAME}.code_version")


def is_theirs(module: str) -> bool:
    """Whether a module that goes by the shared name, or lies under it, is the user's."""
    package, _, inner = module.partition(".")
    if package != NAME or not hasattr(sys.modules.get(NAME), "__theirs__"):
        return False
    stem = inner.partition(".")[0]
    return not stem or not ((OURS / stem).is_dir() or (OURS / f"{stem}.py").exists())


def members(module: ModuleType) -> dict[str, Any]:
    """What a module of the user's defines."""
    theirs = vars(module).get("__theirs__", lambda: module)()
    return {name: value for name, value in vars(theirs).items() if not name.startswith("__")}


def _shared(theirs: ModuleType | None, spec: ModuleSpec | None, folders: list[str]) -> ModuleType:
    def loaded() -> ModuleType | None:
        nonlocal theirs
        if theirs is None and spec and spec.loader:
            theirs = module_from_spec(spec)
            try:
                spec.loader.exec_module(theirs)
            except BaseException:
                theirs = None
                raise
        return theirs

    class Shared(ModuleType):
        def __getattr__(self, name: str) -> Any:
            if name == "__all__":
                return getattr(loaded(), name, [n for n in dir(theirs) if not n.startswith("_")])
            if not name.startswith("__") and hasattr(loaded(), name):
                return getattr(theirs, name)
            if module := sys.modules.get(f"{NAME}.{name}"):
                return module
            raise AttributeError(f"module {NAME!r} has no attribute {name!r}")

        def __setattr__(self, name: str, value: Any) -> None:
            if name.startswith("__"):
                super().__setattr__(name, value)
            elif value is not sys.modules.get(f"{NAME}.{name}"):
                setattr(loaded(), name, value)

    shared = Shared(NAME)
    vars(shared)["__theirs__"] = lambda: loaded() or ModuleType(NAME)
    shared.__path__, shared.__spec__ = folders, ModuleSpec(NAME, None, is_package=True)
    shared.__spec__.submodule_search_locations = folders
    return shared
