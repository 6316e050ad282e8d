"""Gurobi as the solver of restricted masters."""

import atexit
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from algorithms.arrays import Floats
from algorithms.offline.exact_lp.dual_over_few_sites import SOLVER_TOLERANCE, PackingLP
from algorithms.offline.solvers.licence_sessions import SessionPool

PARAMETERS: dict[str, Any] = {
    "OutputFlag": 0,
    "Threads": 1,
    "FeasibilityTol": SOLVER_TOLERANCE,
    "OptimalityTol": SOLVER_TOLERANCE,
}

LOST_LICENCE_ERRORS = (
    10009,  # There is no licence.
    10022,  # The network failed.
    10023,  # The job was rejected.
    10028,  # The cloud failed.
    10030,  # There are too many sessions.
    10032,  # Access was denied.
)

_pools: dict[int, SessionPool] = {}
"""The pool of each process id. A forked process must neither use nor close its parent's."""


class GurobiUnavailable(Exception):
    """Gurobi is not installed, or its licence does not admit this solve."""


@contextmanager
def gurobi_session() -> Iterator["Gurobi"]:
    """Lend a solver that holds a licence session, or raise GurobiUnavailable.

    Threads that solve at the same time each get a session, since Gurobi cannot share one.
    """
    try:
        import gurobipy
    except ImportError as error:
        raise GurobiUnavailable(f"gurobipy cannot be imported: {error}") from None

    def connect() -> Any:
        try:
            return gurobipy.Env(params=PARAMETERS)
        except gurobipy.GurobiError as error:
            raise ConnectionError(error) from None

    pool = _pools.setdefault(os.getpid(), SessionPool())
    try:
        solver = Gurobi(pool.take(connect))
    except ConnectionError as error:
        raise GurobiUnavailable(f"Gurobi has no usable licence: {error}") from None
    try:
        yield solver
    finally:
        if solver.is_licensed:
            pool.put_back(solver.environment)
        else:
            solver.environment.dispose()


@atexit.register
def disconnect() -> None:
    """Give back this process's idle sessions."""
    if pool := _pools.get(os.getpid()):
        pool.close_idle()


@dataclass
class Gurobi:
    environment: Any
    name: str = "gurobi"
    is_licensed: bool = True
    """False once the session has lost its licence, so that it is not used again."""

    def solve(self, lp: PackingLP) -> tuple[Floats, Floats]:
        from gurobipy import GRB, GurobiError

        try:
            return self._optimize(lp)
        except GurobiError as error:
            if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise GurobiUnavailable("Gurobi's licence refuses a model of this size") from None
            if error.errno in LOST_LICENCE_ERRORS:
                self.is_licensed = False
                raise GurobiUnavailable(f"Gurobi lost its licence in mid-solve: {error}") from None
            raise

    def _optimize(self, lp: PackingLP) -> tuple[Floats, Floats]:
        from gurobipy import GRB, Model
        from scipy.sparse import csc_array

        shape = len(lp.capacities), len(lp.lengths)
        matrix = csc_array((np.ones(len(lp.rows)), lp.rows, lp.starts), shape)
        with Model(env=self.environment) as model:
            fills = model.addMVar(len(lp.lengths), ub=lp.lengths, obj=1.0)
            constraints = model.addMConstr(matrix.tocsr(), fills, GRB.LESS_EQUAL, lp.capacities)
            model.ModelSense = GRB.MAXIMIZE
            model.Params.Method = GRB.METHOD_BARRIER if lp.suits_barrier else GRB.METHOD_DUAL
            model.optimize()
            if model.Status != GRB.OPTIMAL:
                raise ArithmeticError(f"Gurobi ended with status {model.Status}")
            return np.array(fills.X), np.array(constraints.Pi)
