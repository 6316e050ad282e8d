"""`predofl.worst`: search for the instances on which algorithms do worst."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import polars as pl

from orchestrator.api.worst_pipeline import WorstPipeline
from orchestrator.engine.options import Options


def worst(
    algorithms: Any,
    *,
    out: str | Path = "worst",
    plugins: Any = (),
    requests: int | Sequence[int] = 1_000,
    predictions: str | Sequence[str] = "any",
    order: str | Sequence[str] = "any",
    error: float | Sequence[float | None] | None = None,
    advice: bool = False,
    evaluations: int | None = None,
    seed: int = 0,
    address: str | None = None,
    cpus: int | None = None,
    figures: bool = True,
) -> pl.DataFrame:
    """Search trees for the instance on which each algorithm does worst, and write it as a spec.

    This is the command `predofl worst`. What it finds bounds a competitive ratio only from below.
    Each of `requests`, `predictions`, `order` and `error` may be a list, and each combination gets
    a search. Ray is used as by `sweep`. After Ctrl-C, the best instances so far are written.

    Args:
        algorithms: One or a list, as in a spec: names, classes, or dicts with a `name` and
            parameters. A name may also have them in brackets, as in "scaled-meyerson(q=0.5)".
        out: The output folder. Nothing in it is replaced.
        plugins: The Python files or classes that define the algorithms.
        requests: The number of requests in an instance.
        predictions: "any" lets the adversary choose them. "perfect" ones are the optimal centers.
        order: "any" lets the adversary choose it. "random" takes the mean over random orders.
        error: A cap on eta_1 / OPT for "any" predictions. None or infinity is no cap.
        advice: Whether every algorithm that uses predictions gets the predicted sites as advice
            too. Otherwise only those get advice that need it.
        evaluations: How many instances each search tries. The default suits the algorithm.
        seed: The seed of the search. One seed gives one instance, on any number of cores.
        address: The HOST:PORT of a Ray cluster to join, or "auto". The default is the environment
            variable RAY_ADDRESS, or else this machine alone.
        cpus: How many CPUs to use. The default is all of them.
        figures: Whether to draw each instance, and the ratios of all.

    Returns:
        A row for each algorithm and setting, with its `ratio`, the 95% confidence interval from
        `ratio_low` to `ratio_high`, a `description` of the instance, and the path of its `spec`.

    Raises:
        InputError: If an argument is wrong, or a file in `out` would be replaced.
        WorkError: If an algorithm failed. What other searches have found is written.

    Example:
        >>> import predofl
        >>> found = predofl.worst("follow", requests=20, evaluations=200, cpus=1, figures=False)
        >>> found["ratio"].item() > 20
        True
    """
    options = Options(address=address, cpus=cpus)
    pipeline = WorstPipeline(
        algorithms,
        out=out,
        plugins=plugins,
        requests=requests,
        predictions=predictions,
        order=order,
        error=error,
        advice=advice,
        evaluations=evaluations,
        seed=seed,
    )
    pipeline.run(options, figures=figures)
    pipeline.raise_failures()
    return pipeline.table
