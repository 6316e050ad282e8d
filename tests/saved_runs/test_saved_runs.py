"""Saved runs of every format open, and end with the costs that the unbroken runs had.

Add a folder for each new format, and never write an old one again.
"""

import json
import sys
from pathlib import Path

import pytest

from orchestrator import Online
from orchestrator.api.live.archive import FORMAT

HERE = Path(__file__).parent
FILES = sorted(HERE.glob("format-*/*.predofl"))


class Reach:
    """The class of `class.predofl`, whose stored copy only Python 3.11 can run."""

    name = "reach"
    uses_predictions = False

    def serve(self, request, facilities):
        if facilities.distance(request.demand) > facilities.cost / 2:
            facilities.open(request.demand)


def test_every_format_has_files():
    assert {file.parent.name for file in FILES} == {f"format-{i + 1}" for i in range(FORMAT)}


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parent.name}-{file.stem}")
def test_a_saved_run_continues_to_its_cost(file):
    expected = json.loads(file.with_name("expected.json").read_text())[file.stem]
    online = Online.load(file, plugins=[] if sys.version_info[:2] == (3, 11) else [Reach])
    assert online.cost == pytest.approx(expected["saved_cost"], rel=1e-12)
    for request in expected["later_requests"]:
        online.serve(*request)
    assert online.cost == pytest.approx(expected["final_cost"], rel=1e-12)
    assert len(online.facilities) == expected["final_facilities"]
