"""A saved run carries its plugins, and is refused if they do not repeat their decisions."""

import random
import shutil
import sys
import types

import numpy as np
import pytest

from orchestrator import InputError, Online
from orchestrator.api.live import saved_plugins
from tests.orchestrator.test_online_saving import assert_continues, example, serve

REQUESTS = example("euclidean")[1]

DICE = """
import os, random
from parts.odds import EAGERNESS

SHARED = random.Random(2)

class Dice:
    name = "dice"

    def __init__(self, limit: float = 1.0):
        rng = random.Random(1)
        self.draw = lambda: {draw}
        self.times = (time for time in range(1000))

    def serve(self, request, facilities):
        assert next(self.times) == request.time
        {also}
        if self.draw() < EAGERNESS * facilities.distance(request.demand) / facilities.cost:
            facilities.open(request.demand)

class Twin(Dice):
    name = "twin"
"""

IN_A_NOTEBOOK = """
class Reach:
    name = "reach"

    def serve(self, request, facilities):
        if facilities.distance(request.demand) > LIMITS[0]:
            facilities.open(request.demand)

LIMITS = [3]
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.predofl"


@pytest.fixture
def write_dice(tmp_path):
    def write(draw="rng.random()", also="pass"):
        (tmp_path / "code/parts").mkdir(parents=True, exist_ok=True)
        (tmp_path / "code/parts/odds.py").write_text("EAGERNESS = 0.7")
        (tmp_path / "code/dice.py").write_text(DICE.format(draw=draw, also=also))
        return tmp_path / "code/dice.py"

    return write


@pytest.fixture
def notebook(monkeypatch, tmp_path):
    module = types.ModuleType("my_notebook")
    module.__file__ = str(tmp_path / "my_notebook.py")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    exec(IN_A_NOTEBOOK, vars(module))
    return module


def save_after(count, online, path):
    serve(online, REQUESTS[:count])
    online.save(path)
    return online


@pytest.mark.parametrize("space", ["haversine", "named nodes", "costs"])
@pytest.mark.parametrize("algorithm", ["dice", "min", "mix"])
def test_a_plugin_with_state_continues_alone_and_as_a_side(algorithm, space, write_dice, path):
    keywords, requests = example(space)
    keywords |= {"limit": np.inf} if algorithm == "dice" else {"sides": ["dice", "fotakis"]}
    file = write_dice()
    assert_continues(lambda: Online(algorithm, plugins=file, **keywords), requests, path)


def test_two_sides_that_share_a_global_generator_continue_without_their_files(write_dice, path):
    file = write_dice(draw="SHARED.random()")
    online = save_after(30, Online("min", 5, sides=["dice", "twin"], plugins=file), path)
    shutil.rmtree(file.parent)
    Online.load(path).save(path)
    assert serve(Online.load(path), REQUESTS[30:]) == serve(online, REQUESTS[30:])


def test_an_edited_file_counts_only_when_it_is_given(write_dice, path):
    online = save_after(30, Online("dice", 5, plugins=write_dice()), path)
    edited = write_dice(also="if request.time >= 30: return")
    assert serve(Online.load(path), REQUESTS[30:]) == serve(online, REQUESTS[30:])

    Online.load(path, plugins=edited).save(path)
    assert len(Online.load(path).serve([900, 900], [900, 900]).opened) == 0
    with pytest.raises(InputError, match="other facilities"):
        Online.load(path, plugins=write_dice(draw="0"))


def test_a_plugin_with_unseeded_chance_is_refused(write_dice, path):
    file = write_dice(also="facilities.open(request.demand + random.random())")
    save_after(30, Online("dice", 5, plugins=file), path)
    with pytest.raises(InputError, match=r"other facilities at request 0.*request\.coin"):
        Online.load(path)


def test_so_is_one_that_a_combination_has_not_followed_yet(write_dice, path):
    file = write_dice(also="facilities.open(request.demand + random.random())")
    save_after(1, Online("min", 5, sides=["meyerson", "dice"], plugins=file), path)
    with pytest.raises(InputError, match="one of its sides opens other facilities"):
        Online.load(path)


def test_a_plugin_that_fails_only_on_loading_is_refused(write_dice, path, monkeypatch):
    monkeypatch.setenv("DICE", "1")
    save_after(3, Online("dice", 5, plugins=write_dice(also="os.environ['DICE']")), path)
    monkeypatch.delenv("DICE")
    with pytest.raises(InputError, match=r"fails at request 0.*KeyError.*dice.py, line 17"):
        Online.load(path)


@pytest.mark.parametrize(
    "also", ["if request.time == 0: return", "int('x' * (request.time == 0) + '1')"]
)
def test_a_run_continues_after_a_request_that_always_fails(also, write_dice, path):
    def start():
        online = Online("dice", 5, plugins=write_dice(also=also))
        with pytest.raises(ValueError):
            online.serve([1, 2], [1, 2])
        return online

    assert_continues(start, REQUESTS, path)


def test_a_failure_that_does_not_repeat_leaves_the_earlier_file(write_dice, path, monkeypatch):
    file = write_dice(also="assert 'OUTAGE' not in os.environ")
    online = save_after(10, Online("dice", 5, plugins=file), path)
    with monkeypatch.context() as patch, pytest.raises(AssertionError):
        patch.setenv("OUTAGE", "1")
        online.serve(*REQUESTS[10])
    before = path.read_bytes()
    with pytest.raises(InputError, match=r"left as it was.*serves request 10"):
        online.save(path)
    assert path.read_bytes() == before


def test_a_class_in_a_function_is_copied_with_its_closure_and_is_not_changed(path):
    rng = random.Random(4)

    class Local:
        name = "local"

        def serve(self, request, facilities):
            if rng.random() < facilities.distance(request.demand) / facilities.cost:
                facilities.open(request.demand)

    method = Local.serve
    online = save_after(30, Online(Local, 5), path)
    Online.load(path).save(path)
    assert serve(Online.load(path), REQUESTS[30:]) == serve(online, REQUESTS[30:])
    assert Local.serve is method


def test_the_callers_class_is_used_unless_it_has_changed(notebook, path):
    save_after(1, Online(notebook.Reach, 5), path)
    with_callers_class = Online.load(path)
    notebook.LIMITS[0] = 1e9
    with_copy = Online.load(path)
    assert len(with_callers_class.serve([0, 0], [0, 0]).opened) == 0
    assert len(with_copy.serve([0, 0], [0, 0]).opened) == 1


def test_under_another_python_the_class_must_be_found_or_given(notebook, path, monkeypatch):
    online = save_after(30, Online(notebook.Reach, 5), path)
    monkeypatch.setattr(saved_plugins, "MAGIC_NUMBER", b"next")
    notebook.LIMITS.append("which changes the key")
    assert Online.load(path).cost == online.cost

    reach = vars(notebook).pop("Reach")
    with pytest.raises(InputError, match=r"version of Python.*plugins=\[Reach\]"):
        Online.load(path)
    assert Online.load(path, plugins=[reach]).cost == online.cost
