"""Let predofl's package `algorithms` share its name with a module of the user's.

Many in this field have an `algorithms.py`. If the user has one, a stand-in takes the name in
`sys.modules`. Its submodules are predofl's, and all its other attributes are looked up in the
user's module, which is run only once something is asked of it.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any

SHARED_NAME = "algorithms"
OUR_FOLDER = Path(__file__).parents[1] / SHARED_NAME

USERS_MODULE_GETTER = "__get_users_module__"
"""Only the stand-in has this attribute, which is a function that returns the user's module."""


def share_package_name() -> None:
    """Put the stand-in in place, unless `import algorithms` finds predofl's package anyway."""
    imported = sys.modules.get(SHARED_NAME)
    spec = imported.__spec__ if imported else find_spec(SHARED_NAME)
    folders: list[str] = []
    if spec and spec.submodule_search_locations:
        folders = list(spec.submodule_search_locations)
    if any(Path(folder).resolve() == OUR_FOLDER.resolve() for folder in folders):
        return
    sys.modules[SHARED_NAME] = _make_stand_in(imported, spec, [str(OUR_FOLDER), *folders])
    import_module(f"{SHARED_NAME}.code_version")  # As predofl's own `__init__.py` would.


def is_users_algorithms_module(module_name: str) -> bool:
    """Return whether a name is that of the user's `algorithms`, or of a module inside it."""
    package, _, inner_name = module_name.partition(".")
    if package != SHARED_NAME or not hasattr(sys.modules.get(SHARED_NAME), USERS_MODULE_GETTER):
        return False
    if not inner_name:
        return True
    child = inner_name.partition(".")[0]
    is_ours = (OUR_FOLDER / child).is_dir() or (OUR_FOLDER / f"{child}.py").exists()
    return not is_ours


def module_members(module: ModuleType) -> dict[str, Any]:
    """Return what a module of the user's defines, even if `module` is only its stand-in."""
    if get_users_module := vars(module).get(USERS_MODULE_GETTER):
        module = get_users_module()
    return {name: value for name, value in vars(module).items() if not name.startswith("__")}


def _make_stand_in(
    users_module: ModuleType | None, users_spec: ModuleSpec | None, folders: list[str]
) -> ModuleType:
    """Make the stand-in. `users_module` is None if the user has not imported theirs yet.

    Its state is kept in this closure, since an attribute of its own could hide one of the user's.
    """

    def load_users_module() -> ModuleType | None:
        nonlocal users_module
        if users_module is None and users_spec and users_spec.loader:
            users_module = module_from_spec(users_spec)
            try:
                users_spec.loader.exec_module(users_module)
            except BaseException:
                users_module = None
                raise
        return users_module

    class StandIn(ModuleType):
        def __getattr__(self, name: str) -> Any:
            if name == "__all__":
                module = load_users_module()
                public_names = [member for member in dir(module) if not member.startswith("_")]
                return getattr(module, "__all__", public_names)
            if not name.startswith("__"):
                module = load_users_module()
                if hasattr(module, name):
                    return getattr(module, name)
            if submodule := sys.modules.get(f"{SHARED_NAME}.{name}"):
                return submodule
            raise AttributeError(f"module {SHARED_NAME!r} has no attribute {name!r}")

        def __setattr__(self, name: str, value: Any) -> None:
            is_submodule = value is sys.modules.get(f"{SHARED_NAME}.{name}")
            if name.startswith("__"):
                super().__setattr__(name, value)
            elif not is_submodule:
                setattr(load_users_module(), name, value)

    stand_in = StandIn(SHARED_NAME)
    vars(stand_in)[USERS_MODULE_GETTER] = lambda: load_users_module() or ModuleType(SHARED_NAME)
    stand_in.__path__ = folders
    stand_in.__spec__ = ModuleSpec(SHARED_NAME, None, is_package=True)
    stand_in.__spec__.submodule_search_locations = folders
    return stand_in
