"""Every edit that changes what a plugin does changes its key, in memory and in a file."""

import ast
import copy

import pytest

from algorithms.code_version import digest
from orchestrator.work.plugins.class_key import Fingerprint

NOTEBOOK = """
import functools, math, types
import numpy as np

LOW, HIGH = 1, 4.5
TABLE = {"near": [1.5, 2], "far": np.array([3.0, 7.0])}

def scaled(factor, shift=2):
    def scale(value, *, power=1):
        return (factor * value + shift) ** power
    return scale

def spread(first=1, second=10):
    return first - 2 * second

def doubled(function):
    @functools.wraps(function)
    def wrapper(*values):
        return 2 * function(*values)
    return wrapper

@doubled
def floor(value):
    return math.floor(value)

@functools.cache
def weight(key):
    return sum(TABLE[key])

triple, halve = scaled(3), scaled(0.5, shift=1)
shifted = functools.partial(spread, second=3)
bound = types.MethodType(lambda owner: owner + 6, 5)

class Base:
    reach = 2
    def near(self):
        return self.reach + LOW
    def far(self):
        return self.reach * HIGH

class Mine(Base):
    def __init__(self, q=0.25):
        self.q = q

    @property
    def chance(self):
        return self.q / 2

    @staticmethod
    def noise():
        return np.random.default_rng(7).normal(loc=3)

    def serve(self):
        found = [self.noise(), self.chance, super().near(), self.far(), spread(first=5), bound()]
        found += [triple(2, power=2), halve(8), shifted(4), floor(HIGH), weight("near")]
        found += [weight("far"), [step * LOW for step in range(3) if step != 1]]
        found += [(lambda value=3: -value)(), f"{HIGH:.2f}", b"1", 3 in {1, 2}, {**TABLE}.keys()]
        try:
            found.append(LOW / 0 if LOW < HIGH else None)
        except ZeroDivisionError:
            found.append(True and not LOW)
        return found
"""
RIVALS = [
    ["LOW", "HIGH", "triple", "halve", "factor", "shift", "first", "second", "value"],
    ["loc", "scale", "first", "second", "shift", "power"],
    ["near", "far", "floor", "ceil", "normal", "laplace", "q", "reach"],
]
OPERATORS = [
    [ast.Add, ast.Sub, ast.Mult, ast.Div],
    [ast.Lt, ast.Gt, ast.NotEq, ast.In, ast.NotIn],
    [ast.And, ast.Or],
    [ast.USub, ast.UAdd, ast.Not],
]


def replacements(node, value):
    """What an edit might put in place of one field of a node."""
    if isinstance(value, list):
        shorter = [value[:at] + value[at + 1 :] for at in range(len(value))]
        edited = [[new] for new in replacements(node, value[0])] if len(value) == 1 else []
        return [*shorter, value[::-1], *edited]
    if isinstance(node, ast.Constant) and isinstance(value, int | float):
        return [value + 1, float(value), not value]
    if isinstance(node, ast.Constant) and isinstance(value, str | bytes):
        return ["near", "far", ".3f", 1]
    if isinstance(value, str):
        return [name for names in RIVALS if value in names for name in names]
    return [kind() for kinds in OPERATORS if type(value) in kinds for kind in kinds]


def edits():
    """The notebook after each single edit of its syntax."""
    tree = ast.parse(NOTEBOOK)
    for node in ast.walk(tree):
        for field, value in ast.iter_fields(node):
            for new in replacements(node, value):
                setattr(node, field, copy.copy(new))
                try:
                    yield ast.unparse(tree)
                except (IndexError, ValueError):
                    continue
                finally:
                    setattr(node, field, value)


def key_in_memory(code):
    exec(code, scope := {"__name__": "__main__"})
    return Fingerprint(scope["Mine"]).key


def key_in_a_file(code):
    return digest({"mine.py": code})


@pytest.fixture(scope="module")
def behaviours():
    """What each edited notebook does, if it still runs."""
    found = {}
    for code in {NOTEBOOK, *edits()}:
        try:
            exec(code, scope := {"__name__": "__main__"})
            found[code] = repr(scope["Mine"]().serve())
        except Exception:
            continue
    return found


@pytest.mark.filterwarnings("ignore::SyntaxWarning")
@pytest.mark.parametrize("key_of", [key_in_memory, key_in_a_file])
def test_notebooks_that_behave_differently_have_different_keys(behaviours, key_of):
    assert len(set(behaviours.values())) > 150
    first_with_key = {}
    for code, behaviour in behaviours.items():
        other = first_with_key.setdefault(key_of(code), code)
        assert behaviours[other] == behaviour, set(code.splitlines()) ^ set(other.splitlines())


@pytest.mark.parametrize("key_of", [key_in_memory, key_in_a_file])
@pytest.mark.parametrize("edit", [("loc=", "scale="), ("{**TABLE}", "{None: TABLE}")])
def test_a_known_edit_changes_the_key(key_of, edit):
    assert key_of(NOTEBOOK) == key_of(NOTEBOOK) != key_of(NOTEBOOK.replace(*edit))
