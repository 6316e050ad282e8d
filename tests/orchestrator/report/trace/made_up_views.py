"""Make views of traces without running an algorithm."""

import numpy as np
import polars as pl

from orchestrator.report.trace.trace_view import TraceCoordinates, TraceView

OPENING_COST = 7.0
WEIGHT = 2.0
FIRST_BATCH = 3


def make_view(
    sizes=(40,),
    *,
    names=("x", "y"),
    demands=None,
    chance=0.2,
    existing=0,
    seed=0,
    is_on_globe=False,
    edges=None,
    **fields,
):
    """Open at a demand by chance, and serve each demand from the latest facility.

    `sizes` has the length of each batch. With `names=None` the view has no coordinates. The seed
    changes the openings alone.
    """
    coins = np.random.default_rng(seed)
    rng = np.random.default_rng(99)
    if demands is None:
        demands = rng.normal(size=(sum(sizes), len(names or "xy")))
    requests, facilities, sites, centers = [], [], [], []
    for batch, points in enumerate(np.split(demands, np.cumsum(sizes)[:-1]), FIRST_BATCH):
        opens = coins.random(len(points)) < chance
        opens[0] = existing == 0
        times = np.concatenate([np.full(existing, -1), np.flatnonzero(opens)])
        sites.append(np.concatenate([points[:existing] + 0.25, points[opens]]))
        facility = existing + np.cumsum(opens) - 1
        distance = np.linalg.norm(points - sites[-1][facility], axis=1)
        columns = {
            "batch": batch,
            "time": np.arange(len(points)),
            "facility": facility,
            "distance": distance,
            "opening_cost": OPENING_COST * opens,
            "assignment_cost": WEIGHT * distance,
            "cost": OPENING_COST * opens + WEIGHT * distance,
            "offline_cost": 1 + rng.random(len(points)),
        }
        requests.append(pl.DataFrame(columns))
        columns = {"batch": batch, "facility": np.arange(len(times)), "time": times}
        facilities.append(pl.DataFrame(columns | {"cost": OPENING_COST * (times >= 0)}))
        centers.append(points[-3:])

    requests = pl.concat(requests)
    coordinates = None
    if names:
        coordinates = TraceCoordinates(
            names=names,
            is_on_globe=is_on_globe,
            demands=demands,
            predictions=demands + 0.2 * rng.normal(size=demands.shape),
            facilities=np.concatenate(sites),
            centers=centers,
            edges=edges,
        )
    labels = {"algorithm": "predofl", "contender": "predofl, previous", "scenario": "made up"}
    return TraceView(
        **labels | fields,
        seed=seed,
        requests=requests,
        facilities=pl.concat(facilities),
        optima=requests.group_by("batch", maintain_order=True).agg(
            lower_bound=0.9 * pl.sum("offline_cost")
        ),
        coordinates=coordinates,
    )
