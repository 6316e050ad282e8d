"""The paper's facility cost."""

from contextlib import nullcontext

from algorithms.instances.instance import Instance
from orchestrator.console import progress
from orchestrator.errors import InputError

VALUES_WORTH_PROGRESS = 20_000_000


def half_diameter(instance: Instance, name: str, setting: str = "facility_cost") -> float:
    label, done = f"diameter of {name}, per cent", 0
    is_large = instance.demands.size > VALUES_WORTH_PROGRESS
    with progress({label: 100}) if is_large else nullcontext() as advance:

        def report(share: float) -> None:
            nonlocal done
            if advance and (step := int(100 * share) - done) > 0:
                advance(label, step)
                done += step

        half = instance.space.diameter(instance.space.embed(instance.demands), report) / 2
        report(1)
    if half == 0:
        raise InputError(
            f"all points of {name} lie at one spot, so half their diameter is 0 and no facility "
            f"cost; give {setting} a number"
        )
    return half
