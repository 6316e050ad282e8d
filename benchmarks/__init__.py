"""predofl against the script that a researcher would write. HiGHS is on both sides."""

import os

from orchestrator.engine.startup.environment import ONE_THREAD

USERS_ENVIRONMENT = dict(os.environ)
os.environ.update(ONE_THREAD)  # Before NumPy loads.
