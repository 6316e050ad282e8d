"""HiGHS as the solver of restricted masters."""

import highspy
import numpy as np

from algorithms.arrays import Floats
from algorithms.offline.exact_lp.dual_over_few_sites import SOLVER_TOLERANCE, PackingLP

OPTIONS = {
    "output_flag": False,
    "parallel": "off",
    "presolve": "off",
    "primal_feasibility_tolerance": SOLVER_TOLERANCE,
    "dual_feasibility_tolerance": SOLVER_TOLERANCE,
}


class Highs:
    name = "highs"

    def solve(self, lp: PackingLP) -> tuple[Floats, Floats]:
        highs = highspy.Highs()
        for option, value in OPTIONS.items():
            highs.setOptionValue(option, value)
        highs.setOptionValue("solver", "ipm" if lp.suits_barrier else "simplex")
        _add_empty_rows(highs, lp.capacities)
        _add_columns(highs, lp)
        highs.run()
        status = highs.getModelStatus()
        if status != highspy.HighsModelStatus.kOptimal:
            raise ArithmeticError(f"HiGHS ended with {highs.modelStatusToString(status)}")
        solution = highs.getSolution()
        # HiGHS minimises the negated objective, so the duals of upper limits are at most 0.
        return np.array(solution.col_value), -np.array(solution.row_dual)


def _add_empty_rows(highs: highspy.Highs, capacities: Floats) -> None:
    lower_limits = np.full(len(capacities), -np.inf)
    no_indices = np.zeros(0, np.int32)
    no_values = np.zeros(0)
    highs.addRows(len(capacities), lower_limits, capacities, 0, no_indices, no_indices, no_values)


def _add_columns(highs: highspy.Highs, lp: PackingLP) -> None:
    column_count = len(lp.lengths)
    entry_count = len(lp.rows)
    highs.addCols(
        column_count,
        -np.ones(column_count),  # The objective.
        np.zeros(column_count),  # The lower limits.
        lp.lengths,  # The upper limits.
        entry_count,
        lp.starts[:-1].astype(np.int32),
        lp.rows.astype(np.int32),
        np.ones(entry_count),
    )
