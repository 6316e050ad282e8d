import re

from orchestrator import console
from tests.orchestrator.commands import wait_for


def test_a_log_repeats_the_counts_while_nothing_finishes(monkeypatch):
    lines = []
    monkeypatch.setattr(console, "notice", lines.append)
    monkeypatch.setattr(console, "MAX_SILENT_SECONDS", 0.05)
    monkeypatch.setattr("sys.stderr.isatty", lambda: False)
    with console.progress({"optima": 0, "cells": 9}) as advance:
        advance("cells", 4)
        wait_for(lambda: len(lines) >= 3)
    assert re.fullmatch(r"cells 4/9, waiting for \d+ s", lines[-1])
