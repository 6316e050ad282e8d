import os
import signal
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real data sets and published optima."""
    if not (folder := os.environ.get("PREDOFL_DATA_DIR")):
        pytest.skip("set PREDOFL_DATA_DIR to a folder with the real data")
    return Path(folder).resolve()


@pytest.fixture(scope="session", autouse=True)
def heed_ctrl_c():
    """A shell starts a background job with SIGINT ignored, and sweeps would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
