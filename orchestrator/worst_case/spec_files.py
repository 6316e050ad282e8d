"""The files of a spec whose sweep gives the ratio that a search has found."""

import base64
import json
import textwrap
from typing import Any
from unittest.mock import patch

from algorithms.adversary.challenge import Challenge
from algorithms.adversary.finding import Finding
from algorithms.adversary.tree_instance import TreeInstance
from algorithms.arrays import Floats
from orchestrator.report.worst.description import node_ids
from orchestrator.work.plugins.class_in_memory import ClassInMemory
from orchestrator.work.plugins.plugin_file import ClassInFile
from orchestrator.work.variant import Variant
from orchestrator.worst_case.effort import parts_of

SPEC_FILE = "spec.toml"

ADVICE_FILE = "advice.py"
ADVICE_PLUGIN = '''\
import numpy as np


class OwnAdvice:
    """The data set's own predictions, with all the predicted sites as advice."""

    name = "own-advice"

    def predict(self, instance, rng):
        return instance.own_predictions

    def advise(self, instance, rng):
        return [np.unique(instance.own_predictions, axis=0)]
'''

CLASS_PLUGIN = '''\
"""An algorithm that was given as a class. Only the same version of Python can load its pickle."""

import base64
import pickle

PICKLED = """
{pickled}
"""


class Algorithm(pickle.loads(base64.b64decode(PICKLED))):
    pass
'''


def spec_files(
    variant: Variant, challenge: Challenge, finding: Finding, description: str
) -> dict[str, str]:
    """Return the text of each file by its path. The spec needs nothing outside its folder."""
    tree = TreeInstance(finding.pattern)
    plugins, files = _plugin_files(variant)
    if challenge.gets_advice:
        plugins.append(ADVICE_FILE)
        files[ADVICE_FILE] = ADVICE_PLUGIN

    top: dict[str, Any] = {"seeds": len(finding.ratios), "algorithms": [_entry(variant)]}
    dataset: dict[str, Any] = {
        "name": "worst",
        "path": "edges.csv",
        "kind": "graph",
        "demands": "demands.csv",
        "facility_cost": 1,
        "batch_size": challenge.requests,
        "order": "shuffled" if challenge.is_shuffled else "given",
    }
    if challenge.uses_predictions:
        top["predictors"] = ["own-advice" if challenge.gets_advice else "own"]
        dataset["predictions"] = ["prediction"]
    if challenge.gets_advice:
        dataset["predictors"] = top["predictors"]
    if plugins:
        top["plugins"] = plugins

    comments = [f"# {line}" for line in description.splitlines()]
    lines = [*comments, "", *_assignments(top), "", "[[datasets]]", *_assignments(dataset)]
    return files | {
        "edges.csv": _edges(tree),
        "demands.csv": _demands(tree, challenge),
        SPEC_FILE: "\n".join(lines) + "\n",
    }


def _edges(tree: TreeInstance) -> str:
    ids = node_ids(tree.pattern)
    edges = zip(*(column.tolist() for column in tree.edges), strict=True)
    rows = [f"{ids[parent]},{ids[child]},{length!r}\n" for parent, child, length in edges]
    return "from,to,length\n" + "".join(rows)


def _demands(tree: TreeInstance, challenge: Challenge) -> str:
    ids = node_ids(tree.pattern)

    def column(name: str, locations: Floats) -> list[str]:
        return [name, *(ids[int(node)] for node in locations[:, 0])]

    columns = [column("node", tree.instance.demands)]
    if challenge.uses_predictions:
        columns.append(column("prediction", tree.predictions))
    return "".join(",".join(row) + "\n" for row in zip(*columns, strict=True))


def _plugin_files(variant: Variant) -> tuple[list[str], dict[str, str]]:
    """Return the paths of the algorithm's plugins, and the text of those and of their imports."""
    sources_by_plugin: list[tuple[str, dict[str, str]]] = []
    for origin in dict.fromkeys(part.component.origin for part in parts_of(variant)):
        if isinstance(origin, ClassInFile):
            sources = origin.plugin.file, origin.plugin.sources
        elif isinstance(origin, ClassInMemory):
            sources = "pickled_class.py", {"pickled_class.py": _class_as_file(origin.load())}
        else:
            continue
        if sources not in sources_by_plugin:
            sources_by_plugin.append(sources)

    paths = []
    files: dict[str, str] = {}
    for number, (main_file, texts) in enumerate(sources_by_plugin, start=1):
        paths.append(f"plugin-{number}/{main_file}")
        files |= {f"plugin-{number}/{path}": text for path, text in texts.items()}
    return paths, files


def _class_as_file(cls: type) -> str:
    # With its usual id, loading the pickle in this process would overwrite the user's own class.
    with patch("cloudpickle.cloudpickle._get_or_create_tracker_id", return_value=None):
        pickled = ClassInMemory(cls).pickled
    return CLASS_PLUGIN.format(pickled=textwrap.fill(base64.b64encode(pickled).decode(), 96))


def _entry(variant: Variant) -> str | dict[str, Any]:
    entry: dict[str, Any] = dict(variant.parameters)
    if variant.sides:
        entry["sides"] = [_entry(side) for side in variant.sides]
    if not entry:
        return variant.component.name
    return {"name": variant.component.name} | entry


def _assignments(table: dict[str, Any]) -> list[str]:
    return [f"{key if key.isascii() else _toml(key)} = {_toml(table[key])}" for key in table]


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_assignments(value))} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, float):
        return repr(value)  # TOML spells infinity as Python does.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
