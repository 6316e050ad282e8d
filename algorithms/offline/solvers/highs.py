"""HiGHS as the solver of masters."""

import highspy
import numpy as np

from algorithms.arrays import Floats
from algorithms.offline.exact_lp.restricted_master import TOLERANCE, Packing

OPTIONS = {
    "output_flag": False,
    "parallel": "off",
    "presolve": "off",
    "primal_feasibility_tolerance": TOLERANCE,
    "dual_feasibility_tolerance": TOLERANCE,
}


class Highs:
    name = "highs"

    def solve(self, packing: Packing) -> tuple[Floats, Floats]:
        highs = highspy.Highs()
        for option, value in OPTIONS.items():
            highs.setOptionValue(option, value)
        rows, columns, none = len(packing.room), len(packing.lengths), np.zeros(0, np.int32)
        highs.setOptionValue("solver", "ipm" if packing.suits_barrier else "simplex")
        highs.addRows(rows, np.full(rows, -np.inf), packing.room, 0, none, none, np.zeros(0))
        highs.addCols(
            columns,
            -np.ones(columns),
            np.zeros(columns),
            packing.lengths,
            len(packing.rows),
            packing.starts[:-1].astype(np.int32),
            packing.rows.astype(np.int32),
            np.ones(len(packing.rows)),
        )
        highs.run()
        if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
            raise ArithmeticError(f"HiGHS ended with {highs.modelStatusToString(status)}")
        solution = highs.getSolution()
        # It minimises the negated objective, so the duals of upper limits are at most 0.
        return np.array(solution.col_value), -np.array(solution.row_dual)
