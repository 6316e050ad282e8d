"""A workbench for online facility location with predictions.

`sweep` runs algorithms on data sets, and `Results` opens what it stored. A `Study` runs them in
this process, and gives a `Trace` of any run. `worst` searches for an algorithm's worst instance.
`solve` finds an offline solution, and `Online` serves live requests. A plugin's algorithm is given
a `Request` and the `Facilities`, and its predictor an `Instance`. Each name is loaded when it is
first used.
"""

from typing import TYPE_CHECKING

import orchestrator

if TYPE_CHECKING:
    from orchestrator import (
        Decision,
        Facilities,
        History,
        InputError,
        Instance,
        Online,
        Request,
        Results,
        Sites,
        Solution,
        Study,
        Trace,
        WorkError,
        solve,
        sweep,
        worst,
    )
else:
    __getattr__ = orchestrator.__getattr__

__all__ = [
    "Decision",
    "Facilities",
    "History",
    "InputError",
    "Instance",
    "Online",
    "Request",
    "Results",
    "Sites",
    "Solution",
    "Study",
    "Trace",
    "WorkError",
    "solve",
    "sweep",
    "worst",
]


def __dir__() -> list[str]:
    return list(__all__)
