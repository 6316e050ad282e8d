import json
import os
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from orchestrator.data.fetch.public import load_public
from orchestrator.data.settings import DataSettings


@pytest.fixture(scope="session")
def reference():
    """Diameters and LP values of the public data sets, computed by another program."""
    if not (path := os.environ.get("PREDOFL_REFERENCE")):
        pytest.skip("set PREDOFL_REFERENCE to a JSON file of reference values")
    return json.loads(Path(path).read_text())


@pytest.fixture(scope="session")
def public_points(data_dir):
    return cache(
        lambda name: (
            load_public(name, DataSettings(rows=20_000), data_dir, offline=True).coordinates
        )
    )


@pytest.fixture(scope="session")
def tsplib_points(data_dir):
    def read(name):
        lines = (data_dir / "tsplib" / f"{name}.tsp").read_text().splitlines()
        return np.array([line.split()[1:] for line in lines if line.strip()[:1].isdigit()], float)

    return read
