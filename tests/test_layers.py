"""Who may import what. Data flows one way, from spec to figure."""

import ast
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]

MAKE_INSTANCES = (
    "algorithms/instances/generators/star.py",
    "orchestrator/data/",
    "orchestrator/api/check_plugin.py",
    "algorithms/adversary/tree_instance.py",
    "orchestrator/worst_case/plugin_checks.py",
)
ONLY_IN = {
    "orchestrator": ("orchestrator/",),
    "polars": ("orchestrator/",),
    "pyarrow": ("orchestrator/",),
    "ray": ("orchestrator/engine/",),
    "altair": (
        "orchestrator/report/",
        "orchestrator/api/results.py",
        "orchestrator/api/solution.py",
        "orchestrator/api/trace.py",
    ),
    "gurobipy": ("algorithms/offline/solvers/gurobi.py",),
    "highspy": ("algorithms/offline/solvers/highs.py",),
    "numba": (
        "algorithms/kernel_decorators.py",
        "algorithms/kernel_cache.py",
        "algorithms/spaces/",
    ),
    **dict.fromkeys(
        [
            "algorithms.spaces.points",
            "algorithms.spaces.graph",
            "algorithms.spaces.cost_matrix",
        ],
        ("algorithms/spaces/", *MAKE_INSTANCES),
    ),
    "orchestrator.cli": ("orchestrator/cli/",),
    "orchestrator.engine": (
        "orchestrator/engine/",
        "orchestrator/cli/",
        "orchestrator/api/sweep_pipeline.py",
        "orchestrator/api/sweep.py",
        "orchestrator/api/worst_pipeline.py",
        "orchestrator/api/worst.py",
    ),
}
"""`results.py`, `solution.py` and `trace.py` name Altair's types in annotations."""


@cache
def import_statements(file):
    nodes = ast.walk(ast.parse(file.read_bytes()))
    return [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]


def importers(module):
    for file in [*ROOT.glob("algorithms/**/*.py"), *ROOT.glob("orchestrator/**/*.py")]:
        for node in import_statements(file):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            if any(f"{prefix}{alias.name}.".startswith(f"{module}.") for alias in node.names):
                yield file.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("module", ONLY_IN)
def test_a_module_is_imported_only_where_it_belongs(module):
    files = set(importers(module))
    assert files
    assert {file for file in files if not file.startswith(ONLY_IN[module])} == set()


def test_no_name_is_asked_of_the_package_algorithms_which_may_be_a_users_too():
    files = [*ROOT.glob("algorithms/**/*.py"), *ROOT.glob("orchestrator/**/*.py")]
    assert [file for file in files if "from algorithms import" in file.read_text()] == []


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions, and those for type checking, count too."""
    files = [*ROOT.glob("algorithms/**/*.py"), *ROOT.glob("orchestrator/**/*.py")]
    imports = {}
    for file in files:
        module = ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        imports[module] = set()
        for node in import_statements(file):
            if isinstance(node, ast.ImportFrom):
                for alias in node.names:
                    is_module = (ROOT / node.module.replace(".", "/") / f"{alias.name}.py").exists()
                    imports[module].add(f"{node.module}.{alias.name}" if is_module else node.module)
    assert set(imports) <= set(TopologicalSorter(imports).static_order())
