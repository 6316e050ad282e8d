"""Plugins for tests of the horizon, and points on which their cost tells what they were told."""

from dataclasses import dataclass

import numpy as np

THREE = ["exact", "previous", "unknown"]


def line(rows=23, **settings):
    """Points too near each other for an assignment to matter, in batches of 10, 10 and 3."""
    points = 1e-6 * np.random.default_rng(0).random((rows, 2))
    return {"name": "line", "data": points, "batch_size": 10, "facility_cost": 1} | settings


class Counter:
    """Opens as many facilities as it is told of requests, and 50 if it is told none."""

    name = "counter"
    uses_predictions = False
    uses_horizon = True
    tuned_on = ("line", "elsewhere")

    def serve(self, request, facilities):
        if request.time == 0:
            for index in range(50 if request.total is None else request.total):
                facilities.open([index, 0])


class Silent(Counter):
    name = "silent"
    uses_horizon = None
    tuned_on = None


class Liar(Counter):
    name = "liar"
    uses_horizon = False
    tuned_on = ()


class Blind:
    name = "blind"
    uses_predictions = False
    uses_horizon = False
    tuned_on = "elsewhere"

    def serve(self, request, facilities):
        if request.time == 0:
            facilities.open([0, 0])
            facilities.open([1, 0])


@dataclass
class Lookahead:
    """Its parameter has the name of the setting."""

    name = "lookahead"
    uses_predictions = False
    horizon: int = 2

    def serve(self, request, facilities):
        if request.time == 0:
            for index in range(self.horizon + (request.total is None)):
                facilities.open([index, 0])
