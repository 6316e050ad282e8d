import socket
import sys
import threading

import gurobipy
import pytest

from algorithms.instances.instance import Instance
from algorithms.offline.solve import solve
from algorithms.offline.solvers import gurobi, licence_sessions
from algorithms.offline.solvers.gurobi import GurobiUnavailable
from algorithms.spaces.catalog import METRICS
from tests.algorithms import textbook
from tests.algorithms.samples import points_of

POINTS, COST = points_of("uniform", 40), 100.0


@pytest.fixture(autouse=True)
def connections(monkeypatch):
    """Start with no session. The list gets an event for each attempt, set when it is given back."""
    made = []

    class Env(gurobipy.Env):
        def __init__(self, **options):
            self._closed = threading.Event()
            made.append(self._closed)
            super().__init__(**options)

        def dispose(self):
            super().dispose()
            self._closed.set()

    monkeypatch.setattr(gurobipy, "Env", Env)
    monkeypatch.setattr(gurobi, "_pools", {})
    return made


@pytest.fixture(scope="module")
def lp():
    return pytest.approx(textbook.lp_value(textbook.distances(POINTS, POINTS, "euclidean"), COST))


def solve_with(solver):
    return solve(Instance(METRICS["euclidean"], POINTS, COST), solver)


def assert_only_auto_falls_back(reason, lp):
    found = solve_with("auto")
    assert (found.solver, found.lower_bound) == ("highs", lp)
    assert reason in found.fallback
    with pytest.raises(GurobiUnavailable, match=reason):
        solve_with("gurobi")


def test_auto_uses_gurobi_where_it_can_and_prints_nothing(licensed_gurobi, lp, capfd):
    found = solve_with("auto")
    assert (found.solver, found.fallback, found.lower_bound) == ("gurobi", None, lp)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("text", [None, "This is no licence.\n"], ids=["missing", "broken"])
def test_a_bad_licence_file_sends_auto_to_highs_and_fails_gurobi(text, tmp_path, monkeypatch, lp):
    if text:
        (tmp_path / "gurobi.lic").write_text(text)
    monkeypatch.setenv("GRB_LICENSE_FILE", str(tmp_path / "gurobi.lic"))
    assert_only_auto_falls_back("no usable licence", lp)


def test_a_silent_token_server_is_waited_for_once(connections, tmp_path, monkeypatch, lp):
    monkeypatch.setattr(licence_sessions, "SECONDS_TO_CONNECT", 0.5)
    monkeypatch.setattr(licence_sessions, "RETRY_DELAY_FACTOR", 1000)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        licence = tmp_path / "gurobi.lic"
        licence.write_text(f"TOKENSERVER=127.0.0.1\nPORT={silent.getsockname()[1]}\n")
        monkeypatch.setenv("GRB_LICENSE_FILE", str(licence))
        assert_only_auto_falls_back("did not answer within 0.5 s", lp)
    assert len(connections) == 1


def test_solves_share_one_session_until_it_lies_idle(licensed_gurobi, connections, monkeypatch):
    assert [solve_with("gurobi").solver for _ in range(3)] == ["gurobi"] * 3
    assert [closed.is_set() for closed in connections] == [False]
    monkeypatch.setattr(licence_sessions, "MAX_IDLE_SECONDS", 0.01)
    solve_with("gurobi")
    assert connections[0].wait(60)
    assert solve_with("gurobi").solver == "gurobi" and len(connections) == 2


def test_two_solves_at_once_do_not_share_a_session(licensed_gurobi):
    solve_with("gurobi")
    with gurobi.gurobi_session() as one, gurobi.gurobi_session() as other:
        assert one.environment is not other.environment


def test_without_gurobipy_only_auto_falls_back(monkeypatch, lp):
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    assert_only_auto_falls_back("cannot be imported", lp)
    assert solve_with("highs").fallback is None


def fail_to_optimize(monkeypatch, code):
    class Failing(gurobipy.Model):
        def optimize(self):
            raise gurobipy.GurobiError(code, "refused")

    monkeypatch.setattr(gurobipy, "Model", Failing)


def test_when_the_licence_refuses_the_size_only_auto_falls_back(licensed_gurobi, monkeypatch, lp):
    fail_to_optimize(monkeypatch, gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED)
    assert_only_auto_falls_back("of this size", lp)


@pytest.mark.parametrize("code", [10009, 10022, 10030])
def test_a_licence_lost_in_mid_solve_falls_back_and_its_session_is_not_used_again(
    code, licensed_gurobi, connections, monkeypatch, lp
):
    fail_to_optimize(monkeypatch, code)
    assert_only_auto_falls_back("lost its licence", lp)
    assert [closed.is_set() for closed in connections] == [True, True]


def test_other_failures_of_gurobi_are_not_passed_off_as_the_licence(licensed_gurobi, monkeypatch):
    fail_to_optimize(monkeypatch, gurobipy.GRB.Error.OUT_OF_MEMORY)
    with pytest.raises(gurobipy.GurobiError):
        solve_with("auto")
