"""predofl inside someone else's Python process."""

import shutil
import sys

import pytest

import orchestrator
import predofl
from tests.orchestrator.commands import ROOT

USE = """
from orchestrator.spec.registry import load_registry
import pickle, sys
assert pickle.loads(pickle.dumps(load_registry()))["algorithm"]["meyerson"].create({})
print("used")
import algorithms
from algorithms import bounds, mine
from algorithms.bounds import theorem_3
print(algorithms.mine(), mine(), bounds, theorem_3(1, 0, 1))
"""


def test_both_import_names_offer_the_same_public_names():
    assert predofl.__all__ == orchestrator.__all__ == dir(predofl)
    assert all(getattr(predofl, name) is getattr(orchestrator, name) for name in predofl.__all__)


@pytest.mark.parametrize("file", ["algorithms.py", "algorithms/__init__.py"])
@pytest.mark.parametrize("is_first", [False, True])
def test_a_users_own_algorithms_module_and_ours_both_work(project, file, is_first):
    project.write(file, "print('ran')\nbounds = 'theirs'\ndef mine():\n    return 7")
    script = "import algorithms\n" * is_first + "import predofl\n" + USE
    lines = project.run("-c", script, program=sys.executable).stdout.splitlines()
    assert lines == [*(["ran", "used"] if is_first else ["used", "ran"]), "7 7 theirs 2.0"]


EDIT = """
import pathlib, predofl
from tests.orchestrator.in_process import to_do
spec = {"datasets": {"name": "synthetic", "rows": 9}}

def after(file, more):
    pathlib.Path(file).write_text(pathlib.Path(file).read_text() + more)
    try:
        print(to_do(spec, "out")[0])
    except predofl.InputError as error:
        print(error)

after("algorithms/online/rules/predofl.py", "# A comment.")
after("orchestrator/report/chart_parts/style.py", "EDITED = True")
after("algorithms/online/rules/predofl.py", "\\nEDITED = True")
"""


def test_a_sweep_is_refused_once_the_code_on_disk_is_not_the_code_in_memory(project):
    for package in ("algorithms", "orchestrator"):
        shutil.copytree(ROOT / package, project.folder / package)
    lines = project.run("-Bc", EDIT, program=sys.executable).stdout.splitlines()
    assert lines[:2] == ["1", "1"]
    assert (
        "algorithms/online/rules/predofl.py was edited" in lines[2] and "restart Python" in lines[2]
    )


NOTEBOOK = """
import pickle, sys
import predofl, algorithms
from algorithms import Base, chance
from algorithms.bounds import theorem_3
from orchestrator.work.plugins.class_in_memory import ClassInMemory

class Mine(Base):
    def numbers(self):
        return chance(), algorithms.chance(), self.inherited, theorem_3(1, 0, 1)

live = ClassInMemory(Mine)
open(sys.argv[1], "wb").write(pickle.dumps(live))
print(live.version)
"""
WORKER = """
import os, pickle, sys
os.remove("algorithms.py")
print(pickle.load(open("second", "rb")).load()().numbers())
"""


def test_a_class_takes_along_what_it_uses_of_a_users_own_algorithms_module(project):
    project.write("notebook.py", NOTEBOOK)
    keys = set()
    for name, chance in {"first": 1, "second": 22}.items():
        project.write("algorithms.py", f"class Base: inherited = 3\ndef chance(): return {chance}")
        keys.add(project.run("notebook.py", name, program=sys.executable).stdout)
    assert len(keys) == 2
    assert project.run("-c", WORKER, program=sys.executable).stdout == "(22, 22, 3, 2.0)\n"
