"""Say in a few plain lines what an instance is, and what happens on it."""

from string import ascii_uppercase

from algorithms.adversary.challenge import Challenge
from algorithms.adversary.finding import Finding
from algorithms.adversary.pattern import Pattern, Phase
from orchestrator.report.text.names_and_numbers import join_with_and, printable

NODE_NAMES = ascii_uppercase
"""The names of a pattern's nodes, from its root on."""


def node_ids(pattern: Pattern) -> list[str]:
    """Name each node of the whole tree, such as A, B01, B02. The names sort in the nodes' order."""
    ids = []
    for name, copies in zip(NODE_NAMES, pattern.total_copies, strict=False):
        if copies == 1:
            ids.append(name)
        else:
            ids += [f"{name}{number:0{len(str(copies))}}" for number in range(1, copies + 1)]
    return ids


def heading(algorithm: str, challenge: Challenge, finding: Finding) -> str:
    conditions = [printable(algorithm), _counted(challenge.requests, "request")]
    if challenge.uses_predictions:
        conditions.append(predictions_label(challenge.max_error))
    if challenge.is_shuffled:
        conditions.append("random order")
    return f"{', '.join(conditions)}: worst found {finding.ratio:,.3f}"


def predictions_label(max_error: float | None) -> str:
    if max_error is None:
        return "any predictions"
    if max_error == 0:
        return "perfect predictions"
    return f"error up to {max_error:g} OPT"


def describe(challenge: Challenge, finding: Finding) -> list[str]:
    pattern = finding.pattern
    lines = [_describe_tree(pattern), _describe_requests(challenge, pattern)]
    if challenge.gets_advice:
        lines.append("The advice is the set of all predicted nodes.")
    return [*lines, *describe_costs(finding)]


def describe_costs(finding: Finding) -> list[str]:
    optimum = finding.optimum
    centers = [
        _some_copies(finding.pattern, node, count)
        for node, count in enumerate(optimum.open_copies)
        if count
    ]
    on_average = " on average" if len(set(finding.ratios)) > 1 else ""
    cost = finding.ratio * optimum.cost
    facilities = "1 facility"
    if finding.facilities != 1:
        facilities = f"{format_amount(finding.facilities)} facilities"
    return [
        f"The optimum opens {join_with_and(centers)}, and pays {format_amount(optimum.cost)}.",
        f"The algorithm opens {facilities}, and pays {format_amount(cost)}{on_average}.",
    ]


def format_amount(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def _describe_tree(pattern: Pattern) -> str:
    edges = []
    for index, (parent, length, copies) in enumerate(pattern.nodes[1:], start=1):
        name = NODE_NAMES[index]
        if pattern.total_copies[parent] > 1:
            own = f"a {name}" if copies == 1 else f"{copies:,} copies of {name}"
            edges.append(f"each {NODE_NAMES[parent]} has {own} at {length:g}")
        elif copies > 1:
            edges.append(f"{copies:,} copies of {name} are {length:g} from {NODE_NAMES[parent]}")
        else:
            edges.append(f"{name} is {length:g} from {NODE_NAMES[parent]}")
    return f"Tree: {'; '.join(edges) or 'the one node A'}. A facility costs 1 at any node."


def _describe_requests(challenge: Challenge, pattern: Pattern) -> str:
    phases = [_describe_phase(challenge, pattern, phase) for phase in pattern.phases]
    if challenge.is_shuffled:
        text = f"Demands, in random order: {'; '.join(phases)}."
    else:
        text = f"Demands, in order: {'; '.join(phases)}."
    predictions = [phase.prediction for phase in pattern.phases]
    if challenge.uses_predictions and None in predictions:
        who = "Each" if set(predictions) == {None} else "Each other demand"
        text += f" {who} predicts its optimal center."
    return text


def _describe_phase(challenge: Challenge, pattern: Pattern, phase: Phase) -> str:
    each = "each " if pattern.total_copies[phase.node] > 1 else ""
    text = f"{phase.repeats:,} at {each}{NODE_NAMES[phase.node]}"
    if not challenge.uses_predictions or phase.prediction is None:
        return text
    name = NODE_NAMES[phase.prediction]
    if pattern.total_copies[phase.prediction] > 1:
        return f"{text}, predicting the copies of {name} in turn"
    return f"{text}, predicting {name}"


def _some_copies(pattern: Pattern, node: int, count: int) -> str:
    name = NODE_NAMES[node]
    if pattern.total_copies[node] == 1:
        return name
    if count == pattern.total_copies[node]:
        return f"every {name}"
    return f"{count:,} of the copies of {name}"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
