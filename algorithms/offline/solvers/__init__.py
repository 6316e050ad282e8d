"""The LP solvers. Only these files import Gurobi and HiGHS."""
