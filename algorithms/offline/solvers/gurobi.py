"""Gurobi as the solver of masters."""

import atexit
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from algorithms.arrays import Floats
from algorithms.offline.exact_lp.restricted_master import TOLERANCE, Packing
from algorithms.offline.solvers.licence_sessions import Sessions

PARAMETERS: dict[str, Any] = {
    "OutputFlag": 0,
    "Threads": 1,
    "FeasibilityTol": TOLERANCE,
    "OptimalityTol": TOLERANCE,
}

LOST_LICENCE = 10009, 10022, 10023, 10028, 10030, 10032
"""No licence, the network, a rejected job, the cloud, too many sessions, and no access."""

_sessions: dict[int, Sessions] = {}
"""By process, since a forked one must neither use nor close its parent's."""


class GurobiUnavailable(Exception):
    """Gurobi is not installed, or its licence does not admit this solve."""


@contextmanager
def gurobi() -> Iterator["Gurobi"]:
    """Threads that solve at the same time each get a session, since Gurobi cannot share one."""
    try:
        import gurobipy
    except ImportError as error:
        raise GurobiUnavailable(f"gurobipy cannot be imported: {error}") from None

    def connect() -> Any:
        try:
            return gurobipy.Env(params=PARAMETERS)
        except gurobipy.GurobiError as error:
            raise ConnectionError(error) from None

    sessions = _sessions.setdefault(os.getpid(), Sessions())
    try:
        back_end = Gurobi(sessions.take(connect))
    except ConnectionError as error:
        raise GurobiUnavailable(f"Gurobi has no usable licence: {error}") from None
    try:
        yield back_end
    finally:
        if back_end.is_licensed:
            sessions.keep(back_end.environment)
        else:
            back_end.environment.dispose()


@atexit.register
def disconnect() -> None:
    """Give back this process's idle sessions."""
    if sessions := _sessions.get(os.getpid()):
        sessions.release()


@dataclass
class Gurobi:
    environment: Any
    name: str = "gurobi"
    is_licensed: bool = True

    def solve(self, packing: Packing) -> tuple[Floats, Floats]:
        from gurobipy import GRB, GurobiError

        try:
            return self._optimize(packing)
        except GurobiError as error:
            if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise GurobiUnavailable("Gurobi's licence refuses a model of this size") from None
            if error.errno in LOST_LICENCE:
                self.is_licensed = False
                raise GurobiUnavailable(f"Gurobi lost its licence in mid-solve: {error}") from None
            raise

    def _optimize(self, packing: Packing) -> tuple[Floats, Floats]:
        from gurobipy import GRB, Model
        from scipy.sparse import csc_array

        shape = len(packing.room), len(packing.lengths)
        loading = csc_array((np.ones(len(packing.rows)), packing.rows, packing.starts), shape)
        with Model(env=self.environment) as model:
            fills = model.addMVar(shape[1], ub=packing.lengths, obj=1.0)
            limits = model.addMConstr(loading.tocsr(), fills, GRB.LESS_EQUAL, packing.room)
            model.ModelSense = GRB.MAXIMIZE
            model.Params.Method = GRB.METHOD_BARRIER if packing.suits_barrier else GRB.METHOD_DUAL
            model.optimize()
            if model.Status != GRB.OPTIMAL:
                raise ArithmeticError(f"Gurobi ended with status {model.Status}")
            return np.array(fills.X), np.array(limits.Pi)
