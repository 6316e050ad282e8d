"""Find the algorithms, predictors and generators in a user's file or class."""

from dataclasses import dataclass, replace
from pathlib import Path

from algorithms.code_version import PACKAGES, PROJECT, digest, sources
from orchestrator.console import notice
from orchestrator.errors import InputError
from orchestrator.spec.describe_class import describe_class
from orchestrator.work.outcome import describe_error
from orchestrator.work.plugins.plugin_file import ClassInFile, Plugin
from orchestrator.work.variant import Component, Kind, UsersClass

CLASS_REQUIREMENTS = (
    'name = "..." and a method serve(request, facilities), predict(instance, rng), '
    "advise(instance, rng) or generate(rng)"
)


@dataclass(frozen=True)
class ClassInProcess:
    """A class that is run as it is, and so needs to be neither sent anywhere nor given a key."""

    cls: type

    def load(self) -> type:
        return self.cls


def load_plugin(plugin: Path | type, *, in_process: bool = False) -> list[Component]:
    """With `in_process`, the components are for this process alone, and no cache."""
    if isinstance(plugin, Path):
        return _load_file(plugin, in_process)
    return _load_class(plugin, in_process)


def _load_file(path: Path, in_process: bool) -> list[Component]:
    plugin = read_source_code(path)
    if in_process:
        plugin = replace(plugin, folder=path.parent)
    try:
        module = plugin.load()
    except (Exception, SystemExit) as error:
        raise InputError(
            f"the plugin {path.name} cannot be imported: {describe_error(error)}"
        ) from error
    version = digest(plugin.sources)
    components = []
    for name, cls in vars(module).items():
        is_class_defined_here = isinstance(cls, type) and cls.__module__ == module.__name__
        if not is_class_defined_here:
            continue
        if _is_plugin_class(cls):
            components += _components(cls, version, ClassInFile(plugin, name))
        elif missing := _missing_part(cls):
            notice(f"{path.name}: the class {name} is left out, since it lacks {missing}.")
    if not components:
        raise InputError(
            f"the plugin {path.name} defines no algorithm or predictor: it needs a class with "
            + CLASS_REQUIREMENTS
        )
    return components


def _load_class(cls: type, in_process: bool) -> list[Component]:
    from orchestrator.work.plugins.class_in_memory import ClassInMemory

    if not _is_plugin_class(cls):
        raise InputError(f"the class {cls.__name__} is no plugin: it needs {CLASS_REQUIREMENTS}")
    if in_process:
        return _components(cls, f"class {id(cls)}", ClassInProcess(cls))
    try:
        origin = ClassInMemory(cls)
    except Exception as error:
        reason = str(error) if isinstance(error, ValueError) else describe_error(error)
        raise InputError(
            f"the class {cls.__name__} cannot be sent to workers and given a key: {reason}"
        ) from None
    return _components(cls, origin.version, origin)


def _components(cls: type, version: str, origin: UsersClass) -> list[Component]:
    return [describe_class(kind, cls, version, origin) for kind in _kinds(cls)]


def _is_plugin_class(cls: type) -> bool:
    return _has_name(cls) and bool(_kinds(cls))


def _missing_part(cls: type) -> str | None:
    """Say what an incomplete plugin class lacks. Base classes and unrelated ones give None."""
    if _has_name(cls):
        return "a method serve, predict, advise or generate"
    if _kinds(cls) and not cls.__subclasses__():
        return "a name"
    return None


def _has_name(cls: type) -> bool:
    return isinstance(getattr(cls, "name", None), str)


def _kinds(cls: type) -> list[Kind]:
    """Tell what a class is by its methods. It can be both an algorithm and a predictor."""
    kinds: list[Kind] = []
    if hasattr(cls, "serve"):
        kinds.append("algorithm")
    if hasattr(cls, "predict") or hasattr(cls, "advise"):
        kinds.append("predictor")
    if not kinds and hasattr(cls, "generate"):
        kinds.append("dataset")
    return kinds


def read_source_code(path: Path) -> Plugin:
    """Read a plugin's file, and the files beside it that it imports."""
    if path.suffix != ".py" or "." in path.stem:
        raise InputError(f"the plugin {path.name} must be a Python file, named like my_rule.py")
    try:
        texts = sources(path, path.parent)
    except OSError as error:
        raise InputError(f"cannot read the plugin {path}: {error.strerror}") from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"the plugin {path.name} is not valid Python: {error}") from None
    if path.parent == PROJECT.resolve():
        # A plugin in the project's root must import the real packages, not copies of its own.
        project_paths = tuple(f"{package}/" for package in (*PACKAGES, "predofl"))
        texts = {name: text for name, text in texts.items() if not name.startswith(project_paths)}
    return Plugin(path.name, texts)
