"""Find the folder in which the public data sets are kept."""

import os
from pathlib import Path


def data_folder(given: str | Path | None) -> Path:
    return Path(given or os.environ.get("PREDOFL_DATA_DIR") or "datasets").expanduser()
