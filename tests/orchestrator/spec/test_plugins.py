"""Plugins as files and as classes in memory: what they can do, and when their rows are reused."""

import sys
import textwrap

import networkx as nx
import numpy as np
import polars as pl
import pytest

import predofl
from orchestrator.api.check_plugin import faults, limits
from orchestrator.spec.registry import load_registry
from tests.orchestrator.in_process import prepare, sweep_here, to_do

SMALL = {"seeds": 1, "datasets": {"name": "synthetic", "rows": 30}, "predictors": "alpha"}

NOTEBOOK = """
import dataclasses, functools, numpy as np

SCALE, TABLE, UNUSED = 1.0, np.ones(3000), 1

@functools.cache
def eagerness(more=1.0):
    return more * SCALE * TABLE[1500]

class Base:
    def chance(self, distance):
        return distance

@dataclasses.dataclass
class Mine(Base):
    name: str = "mine"
    q: float = 1.0
    uses_predictions = False

    def serve(self, request, facilities):
        gap = facilities.distance(request.demand)
        if request.coin < self.chance(self.q * eagerness() * gap / facilities.cost):
            facilities.open(request.demand)
"""


def in_a_notebook(code=NOTEBOOK, cell="<cell 1>"):
    scope = {"__name__": "__main__"}
    exec(compile(code, cell, "exec"), scope)
    return scope["Mine"]


def with_plugin(plugin, **more):
    return SMALL | {"plugins": [plugin], "algorithms": ["mine", "meyerson"]} | more


def write(folder, code, name="mine.py"):
    (folder / name).write_text(textwrap.dedent(code))
    return folder / name


def test_a_class_from_a_notebook_is_swept_and_served_like_the_rule_that_it_copies(tmp_path):
    runs = sweep_here(with_plugin(mine := in_a_notebook()), tmp_path).runs
    assert runs["cost"].n_unique() == 1 and runs["q"].to_list() == [None, 1.0]
    points = np.random.default_rng(0).random((50, 2))
    served = [predofl.Online(mine, 0.5), predofl.Online("mine", 0.5, plugins=mine)]
    served.append(predofl.Online("meyerson", 0.5))
    assert len({tuple(online.serve(p).distance for p in points) for online in served}) == 1


@pytest.mark.parametrize(
    ("edit", "matters"),
    [
        (("import data", "# A comment.\n\nimport data"), False),
        (("        gap =", '        "Words."\n        gap ='), False),
        (("np.ones(3000), 1", "np.ones(3000), 2"), False),
        (("= 1.0, np", "= 2.0, np"), True),
        (("np.ones(3000)", "np.ones(3000) + (np.arange(3000) == 1500)"), True),
        (("more=1.0", "more=2.0"), True),
        (("return distance", "return distance**2"), True),
        (("coin <", "coin >"), True),
    ],
)
def test_its_key_covers_all_that_it_reaches_and_nothing_else(edit, matters):
    codes = in_a_notebook(), in_a_notebook(NOTEBOOK.replace(*edit), "<cell 9>")
    first, second = (load_registry([cls])["algorithm"]["mine"].version for cls in codes)
    assert (first != second) == matters


def test_its_key_covers_a_module_of_the_users_own(tmp_path, monkeypatch):
    write(tmp_path, "def rate():\n    return RATE\nRATE = 1.0", "my_rates.py")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(predofl.InputError, match="imports my_rates inside a function"):
        load_registry([in_a_notebook(NOTEBOOK.replace("return d", "import my_rates; return d"))])
    code = "import my_rates" + NOTEBOOK.replace("* SCALE", "* my_rates.rate()")
    before = sweep_here(with_plugin(in_a_notebook(code)), tmp_path / "out").runs
    assert to_do(with_plugin(in_a_notebook(code)), tmp_path / "out") == (0, 0)
    sys.modules["my_rates"].RATE = 0.1
    after = sweep_here(with_plugin(in_a_notebook(code)), tmp_path / "out").runs
    assert after["facilities"][1] < before["facilities"][1] == before["facilities"][0]
    del sys.modules["my_rates"]


def test_a_class_that_cannot_travel_or_is_no_plugin_is_refused(tmp_path):
    locked = in_a_notebook(
        NOTEBOOK.replace(
            "SCALE, TABLE, UNUSED = 1.0",
            "import threading\nSCALE, TABLE, UNUSED = threading.Lock()",
        )
    )
    for cls, words in [(locked, "cannot be sent to workers"), (dict, "is no plugin")]:
        with pytest.raises(predofl.InputError, match=words):
            prepare(with_plugin(cls), tmp_path)


def test_comments_in_a_file_recompute_nothing(tmp_path):
    sweep_here(with_plugin(write(tmp_path, NOTEBOOK)), tmp_path / "out")
    assert to_do(with_plugin(write(tmp_path, '"""Words."""\n' + NOTEBOOK)), tmp_path / "out") == (
        0,
        0,
    )


def test_a_file_may_cache_numba_functions_and_default_to_infinity(tmp_path):
    plugin = write(
        tmp_path,
        """
        import math, numba

        @numba.njit(cache=True)
        def chance(distance, cost, cap):
            return min(distance, cap) / cost

        class Mine:
            name = "mine"
            uses_predictions = False

            def __init__(self, cap=math.inf):
                self.cap = cap

            def serve(self, request, facilities):
                gap = facilities.distance(request.demand)
                if request.coin < chance(gap, facilities.cost, self.cap):
                    facilities.open(request.demand)
        """,
    )
    results = sweep_here(with_plugin(plugin), tmp_path / "out")
    assert results.runs["cost"].n_unique() == 1 and results.runs["cap"].max() == np.inf
    assert not list(faults(load_registry([plugin])["algorithm"]["mine"]))


@pytest.mark.parametrize("name", ["N", "Cost", "RATIO_low", "Alpha", "q: float = 1.0\n    Q"])
def test_a_parameter_that_sql_would_take_for_another_column_is_refused(name, tmp_path):
    plugin = write(tmp_path, NOTEBOOK.replace("    q: float", f"    {name}: float"))
    with pytest.raises(predofl.InputError, match="rename"):
        prepare(with_plugin(plugin), tmp_path / "out")


def test_a_plugin_keeps_a_name_that_a_later_algorithm_has_but_not_one_of_the_papers(tmp_path):
    later = load_registry([write(tmp_path, NOTEBOOK.replace('"mine"', '"jiang"'))])
    assert not later["algorithm"]["jiang"].is_built_in
    with pytest.raises(predofl.InputError, match="another algorithm is named predofl"):
        load_registry([write(tmp_path, NOTEBOOK.replace('"mine"', '"predofl"'))])


class Yesterday:
    name = "yesterday"
    is_honest = needs_history = True

    def advise(self, instance, rng):
        instance.sites.factors[:] = instance.demands[:] = 0  # Its own copies.
        return [instance.history.centers[-1]]


class Trusting:
    name = "trusting"
    needs_advice = True

    def serve(self, request, facilities):
        advised = np.vstack(request.advice)
        site = min(advised, key=lambda site: facilities.between(site, request.demand))
        assert request.total == 10 and facilities.cost_at(site) == facilities.cost
        facilities.open(facilities.site(site))


class Ring:
    name = "ring-road"

    def __init__(self, nodes=30, toll=1.0):
        self.nodes, self.toll = nodes, toll

    def generate(self, rng):
        graph = nx.cycle_graph(self.nodes)
        nx.set_edge_attributes(graph, {edge: rng.uniform(1, 2) for edge in graph.edges}, "weight")
        return {"data": graph, "facility_cost": 4 * self.toll}


def test_plugins_give_advice_take_it_and_generate_data_whose_parameters_are_axes(tmp_path):
    roads = {"name": "ring-road", "nodes": [30, 40], "toll": 2, "batch_size": 10, "history": 1}
    spec = {"seeds": 1, "plugins": [Yesterday, Trusting, Ring], "datasets": roads}
    spec |= {"algorithms": ["trusting", "follow"], "predictors": ["yesterday", "previous", "alpha"]}
    results = sweep_here(spec, tmp_path)
    runs = results.runs.filter(pl.col("predictor") != "alpha")
    assert len(results.runs) == 10 and len(runs) == 8
    assert runs.select("nodes", "toll", "facility_cost", "n").unique().sort("nodes").rows() == [
        (30, 2.0, 8.0, 20),
        (40, 2.0, 8.0, 30),
    ]
    assert runs.n_unique(["nodes", "cost"]) == 2
    assert results.optima["nodes"].to_list() == [30] * 3 + [40] * 4
    assert results.manifest["honest"] == {"yesterday": True, "previous": True, "alpha": False}
    assert results.manifest["parameters"]["nodes"] == "dataset"


def test_check_tries_generators_and_says_where_a_rule_for_points_stops():
    class Careless:
        name = "careless"

        def generate(self):
            return np.random.default_rng().random((9, 2))

    class Midway:
        name = "midway"

        def serve(self, request, facilities):
            facilities.open((request.demand + request.prediction) / 2)

    registry = load_registry([Careless, Midway, Ring])
    assert not list(faults(registry["dataset"]["ring-road"]))
    assert "not deterministic" in next(faults(registry["dataset"]["careless"]))
    assert not list(faults(registry["algorithm"]["midway"]))
    assert "fails on a graph: ValueError: a point must be a location" in next(
        limits(registry["algorithm"]["midway"])
    )
