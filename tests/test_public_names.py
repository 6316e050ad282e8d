"""Every public name explains itself: each argument, and an example that runs."""

import dataclasses
import doctest
import inspect
import re
import shutil
import sys

import pytest

import orchestrator
import predofl
from algorithms import bounds
from orchestrator.data.settings import DataSettings
from tests.orchestrator.commands import ROOT, Project

BOUNDS = ["theorem_1", "theorem_3", "corollary_2"]
BOUNDS += ["theorem_1_growth", "theorem_4_growth", "theorem_6_growth"]
PUBLIC = {name: getattr(predofl, name) for name in predofl.__all__}
PUBLIC |= {name: getattr(bounds, name) for name in BOUNDS}
WITH_METHODS = ["Online", "Results", "Solution", "Facilities", "Study", "Trace"]
CALLED_BY_USERS = {
    **{name: value for name, value in PUBLIC.items() if inspect.isfunction(value)},
    "Online": predofl.Online,
    "Results": predofl.Results,
    "Study": predofl.Study,
    **{
        method.__qualname__: method
        for cls in map(PUBLIC.get, WITH_METHODS)
        for name, method in inspect.getmembers(cls, inspect.isfunction)
        if not name.startswith("_")
    },
}


def entries(section, documented):
    """The names that a section of a docstring explains."""
    block = re.search(rf"^{section}:\n((?:    .*\n?)+)", inspect.getdoc(documented), re.MULTILINE)
    return re.findall(r"^    \**(\w+): \S", block[1], re.MULTILINE) if block else []


def test_both_packages_offer_the_same_names_and_the_manual_lists_them():
    assert predofl.__all__ == orchestrator.__all__
    page = (ROOT / "docs/python.md").read_text()
    assert [name for name in PUBLIC if f"`{name}" not in page] == []


@pytest.mark.parametrize("name", CALLED_BY_USERS)
def test_every_argument_and_result_is_explained(name):
    function = CALLED_BY_USERS[name]
    signature = inspect.signature(function)
    assert entries("Args", function) == [each for each in signature.parameters if each != "self"]
    assert ("Returns:" in function.__doc__) == (signature.return_annotation is not None)


@pytest.mark.parametrize("cls", [predofl.Request, predofl.Decision, predofl.Solution])
def test_every_field_is_explained(cls):
    fields = [field.name for field in dataclasses.fields(cls) if not field.name.startswith("_")]
    assert entries("Attributes", cls) == fields


def test_solve_names_every_setting_of_a_data_set():
    assert set(DataSettings.model_fields) < set(inspect.signature(predofl.solve).parameters)


@pytest.mark.parametrize("name", [name for name in PUBLIC if name not in ("sweep", "worst")])
def test_its_example_gives_what_it_shows(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "results", tmp_path / "results", ignore=shutil.ignore_patterns("cache"))
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, None)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted > 0 and outcome.failed == 0


def test_the_example_of_sweep_gives_what_it_shows(tmp_path):
    code = "import doctest, predofl; doctest.run_docstring_examples(predofl.sweep, {})"
    assert Project(tmp_path).run("-c", code, program=sys.executable).stdout == ""
    assert len(predofl.Results(tmp_path / "small").runs) == 3


def test_a_keyword_of_online_goes_to_an_algorithm_with_a_parameter_of_that_name():
    class Spaced:
        name = "spaced"
        uses_predictions = False

        def __init__(self, sites=1):
            self.sites = sites

        def serve(self, request, facilities):
            for step in range(self.sites):
                facilities.open(request.demand + step)

    assert len(predofl.Online(Spaced, 1.0, sites=3).serve([0.0]).opened) == 3
    assert len(predofl.Online(Spaced, 1.0).serve([0.0]).opened) == 1
