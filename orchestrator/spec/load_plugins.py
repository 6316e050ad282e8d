"""Find the algorithms, predictors and generators in a user's file or class."""

from pathlib import Path

from algorithms.code_version import PACKAGES, PROJECT, digest, sources
from orchestrator.console import notice
from orchestrator.errors import InputError
from orchestrator.spec.describe_class import describe
from orchestrator.work.outcome import cause
from orchestrator.work.plugins.plugin_file import ClassInFile, Plugin
from orchestrator.work.variant import Component, Kind, UsersClass

METHODS: dict[str, Kind] = {"serve": "algorithm", "predict": "predictor", "advise": "predictor"}
NEEDS = (
    'name = "..." and a method serve(request, facilities), predict(instance, rng), '
    "advise(instance, rng) or generate(rng)"
)


def load_plugin(plugin: Path | type) -> list[Component]:
    return _from_file(plugin) if isinstance(plugin, Path) else _from_class(plugin)


def _from_file(path: Path) -> list[Component]:
    plugin = _read(path)
    try:
        module = plugin.load()
    except (Exception, SystemExit) as error:
        raise InputError(f"the plugin {path.name} cannot be imported: {cause(error)}") from None
    version, components = digest(plugin.sources), []
    for name, found in vars(module).items():
        if isinstance(found, type) and found.__module__ == module.__name__:
            if _is_named(found) and _kinds(found):
                components += _components(found, version, ClassInFile(plugin, name))
            elif _is_named(found) or (_kinds(found) and not found.__subclasses__()):
                lack = (
                    "a method serve, predict, advise or generate" if _is_named(found) else "a name"
                )
                notice(f"{path.name}: the class {name} is left out, since it lacks {lack}.")
    if not components:
        raise InputError(
            f"the plugin {path.name} defines no algorithm or predictor: it needs a class with "
            + NEEDS
        )
    return components


def _from_class(cls: type) -> list[Component]:
    from orchestrator.work.plugins.class_in_memory import ClassInMemory

    if not (_is_named(cls) and _kinds(cls)):
        raise InputError(f"the class {cls.__name__} is no plugin: it needs {NEEDS}")
    try:
        live = ClassInMemory(cls)
    except Exception as error:
        reason = str(error) if isinstance(error, ValueError) else cause(error)
        raise InputError(
            f"the class {cls.__name__} cannot be sent to workers and given a key: {reason}"
        ) from None
    return _components(cls, live.version, live)


def _components(cls: type, version: str, origin: UsersClass) -> list[Component]:
    return [describe(kind, cls, version, origin) for kind in _kinds(cls)]


def _is_named(cls: type) -> bool:
    return isinstance(getattr(cls, "name", None), str)


def _kinds(cls: type) -> list[Kind]:
    kinds = [kind for method, kind in METHODS.items() if hasattr(cls, method)]
    return list(dict.fromkeys(kinds)) or (["dataset"] if hasattr(cls, "generate") else [])


def _read(path: Path) -> Plugin:
    if path.suffix != ".py" or "." in path.stem:
        raise InputError(f"the plugin {path.name} must be a Python file, named like my_rule.py")
    try:
        texts = sources(path, path.parent)
    except OSError as error:
        raise InputError(f"cannot read the plugin {path}: {error.strerror}") from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"the plugin {path.name} is not valid Python: {error}") from None
    if path.parent == PROJECT.resolve():  # It still imports the real packages.
        ours = "predofl.py", *(f"{package}/" for package in PACKAGES)
        texts = {name: text for name, text in texts.items() if not name.startswith(ours)}
    return Plugin(path.name, texts)
