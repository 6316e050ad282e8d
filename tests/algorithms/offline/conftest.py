import pytest

from algorithms.offline.solvers.gurobi import GurobiUnavailable, gurobi_session
from algorithms.offline.solvers.highs import Highs


@pytest.fixture(scope="session")
def licensed_gurobi():
    try:
        with gurobi_session() as solver:
            yield solver
    except GurobiUnavailable as refusal:
        pytest.skip(str(refusal))


@pytest.fixture(params=["highs", "gurobi"])
def solver(request):
    return Highs() if request.param == "highs" else request.getfixturevalue("licensed_gurobi")
