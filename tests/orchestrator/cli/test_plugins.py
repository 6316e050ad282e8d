import pytest

from orchestrator import InputError
from orchestrator.api.check_plugin import faults
from orchestrator.spec.load_plugins import load_plugin
from orchestrator.spec.registry import load_registry
from tests.orchestrator.commands import ROOT, STEADY

PREDICTOR = "class P:\n name = 'p'\n def predict(self, instance, rng): return {}\n"


def test_list_shows_what_is_built_in_and_a_plugins_parameters(project):
    listed = project.run("list", ROOT / "examples/cautious.py").stdout
    for words in ("fotakis", "std = 0.1", "trust = 0.5", "lower-bound", "haversine", "beyond"):
        assert words in listed


def test_a_class_with_a_misspelt_method_is_not_passed_over_in_silence(project, capsys):
    code = STEADY.format(first="pass") + PREDICTOR.format(0).replace("predict", "predct")
    assert len(load_plugin(project.write("p.py", code))) == 1
    assert "the class P is left out" in capsys.readouterr().err


def test_check_fails_a_plugin_with_randomness_of_its_own(project):
    project.write("p.py", STEADY.format(first="facilities.open(request.demand + time.time() % 1)"))
    assert "is not deterministic" in project.run("check", "p.py", status=1).stdout


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (STEADY.format(first="return"), "left with no open facility"),
        (STEADY.format(first="facilities.open([1.0])"), "must have the shape (2,)"),
        (STEADY.format(first="facilities.open(request.demand * float('nan'))"), "must be finite"),
        (STEADY.format(first="exit(3)"), "SystemExit: 3 (p.py, line 13)"),
        (PREDICTOR.format("instance.demands[:5]"), "must have the shape (300, 2)"),
        (PREDICTOR.format("None"), "must have the shape"),
    ],
)
def test_invalid_output_is_named(project, code, words):
    [component] = load_plugin(project.write("p.py", code))
    assert words in next(faults(component))


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("def (", "not valid Python"),
        ("import not_installed", "No module named 'not_installed'"),
        ("x = 1", "defines no algorithm or predictor"),
        (
            STEADY.format(first="pass").replace('"steady"', '"meyerson"'),
            "another algorithm is named",
        ),
        (STEADY.format(first="pass").replace("k=0", "k"), "needs a default"),
        (STEADY.format(first="pass").replace("k=0", "cost=0"), "has a column's name"),
    ],
)
def test_a_plugin_that_cannot_be_loaded_is_named(project, code, words):
    with pytest.raises(InputError, match=words):
        load_registry([project.write("p.py", code)])
