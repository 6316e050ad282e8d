"""Measure half the diameter of the demands, which is the paper's facility cost."""

from algorithms.instances.instance import Instance
from orchestrator.console import progress
from orchestrator.errors import InputError

MAX_VALUES_WITHOUT_PROGRESS = 20_000_000
"""Progress is shown for demands that have more coordinates than this in all."""


def half_diameter(instance: Instance, name: str, setting: str = "facility_cost") -> float:
    """Return half the diameter. Messages call the data `name`, and the facility cost `setting`."""
    space = instance.space
    if instance.demands.size > MAX_VALUES_WITHOUT_PROGRESS:
        half = _diameter_with_progress(instance, name) / 2
    else:
        half = space.diameter(space.embed(instance.demands), lambda share_done: None) / 2
    if half == 0:
        raise InputError(
            f"all points of {name} lie at one spot, so half their diameter is 0 and no facility "
            f"cost; give {setting} a number"
        )
    return half


def _diameter_with_progress(instance: Instance, name: str) -> float:
    label = f"diameter of {name}, per cent"
    percent_shown = 0
    with progress({label: 100}) as advance:

        def show_progress(share_done: float) -> None:
            nonlocal percent_shown
            percent = int(100 * share_done)
            if percent > percent_shown:
                advance(label, percent - percent_shown)
                percent_shown = percent

        diameter = instance.space.diameter(instance.space.embed(instance.demands), show_progress)
        show_progress(1)
    return diameter
