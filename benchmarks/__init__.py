"""Benchmarks of predofl against the script that a researcher would write. Both use HiGHS."""

import os

from orchestrator.engine.startup.environment import ONE_THREAD

USERS_ENVIRONMENT = dict(os.environ)
"""The environment without the limit of one thread, for the commands that are timed."""

os.environ.update(ONE_THREAD)  # This must happen before NumPy loads.
