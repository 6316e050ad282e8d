import networkx as nx
import numpy as np
import pytest

from algorithms.catalog import ALGORITHMS as BUILT_IN
from orchestrator import InputError, Online
from tests.orchestrator.commands import ROOT
from tests.orchestrator.in_process import sweep_here

ALGORITHMS = [*(algorithm.name for algorithm in BUILT_IN), "cautious"]
PLUGINS = [ROOT / "examples/cautious.py"]


def assert_serves_as_swept(results, requests, **where):
    """The advice is the history's solution, and the requests are those after it."""
    runs = results.runs
    assert set(runs["algorithm"]) == set(ALGORITHMS)
    for row in runs.iter_rows(named=True):
        told = {"n": len(requests), **where}
        if row["predictor"] != "previous":
            del told["advice"]
        online = Online(row["algorithm"], row["facility_cost"], seed=7, plugins=PLUGINS, **told)
        decisions = [
            online.serve(demand, prediction if row["predictor"] == "own" else None, weight)
            for demand, prediction, weight in requests
        ]
        assert len(online.facilities) == sum(len(d.opened) for d in decisions) == row["facilities"]
        assert online.cost == pytest.approx(row["cost"], rel=1e-12)
    return online


def swept(out, **dataset):
    spec = {"seeds": [7], "algorithms": ALGORITHMS, "plugins": PLUGINS, "predictors": "previous"}
    return sweep_here(spec | {"datasets": dataset | {"name": "d", "history": 0.25}}, out)


@pytest.mark.parametrize(("metric", "cost"), [("euclidean", 5), ("haversine", 500)])
@pytest.mark.parametrize("has_sites", [False, True])
def test_live_requests_cost_what_they_do_in_a_sweep(metric, cost, has_sites, tmp_path):
    rng = np.random.default_rng(0)
    demands, sites, weights = (
        rng.uniform(40, 50, (80, 2)),
        rng.uniform(40, 50, (20, 2)),
        rng.random(80),
    )
    predictions = demands + rng.normal(0, 1, demands.shape)
    where = {"metric": metric} | (
        {"sites": sites, "site_cost": 1 + rng.random(20)} if has_sites else {}
    )
    table = {"data": np.hstack([demands, predictions]), "columns": [0, 1], "predictions": [2, 3]}
    results = swept(tmp_path, **table, **where, weight=weights, facility_cost=cost)
    advice = (sites if has_sites else demands)[results.optima["centers"][0]]
    requests = list(zip(demands, predictions, weights, strict=True))[20:]
    assert_serves_as_swept(results, requests, advice=[advice], **where)


def test_a_graph_is_served_by_its_node_ids(tmp_path):
    graph = nx.relabel_nodes(nx.cycle_graph(40), "n{:02}".format)
    demands = np.random.default_rng(0).choice(sorted(graph), 60).tolist()
    results = swept(tmp_path, data=graph, demands=demands, facility_cost=4.5)
    advice = [sorted(graph)[position] for position in results.optima["centers"][0]]
    requests = [(demand, None, 1) for demand in demands[15:]]
    online = assert_serves_as_swept(results, requests, graph=graph, advice=advice)
    assert set(online.facilities) <= set(graph)
    assert Online("meyerson", 1, graph=graph).serve("n07").facility == "n07"
    with pytest.raises(InputError, match="the demand names 'n40'"):
        Online("meyerson", 1, graph=graph).serve("n40")


def test_a_cost_matrix_is_served_by_the_numbers_of_its_clients_and_sites(tmp_path):
    costs, rents = np.random.default_rng(0).uniform(1, 9, (10, 40)), np.arange(5.0, 15)
    results = swept(tmp_path, data=costs, kind="costs", site_cost=rents)
    where = {"costs": costs, "site_cost": rents, "advice": [results.optima["centers"][0].to_list()]}
    assert_serves_as_swept(results, [(client, None, 1) for client in range(10, 40)], **where)
    decision = Online("meyerson", 1, costs=costs, site_cost=rents).serve(3)
    assert (decision.facility, decision.distance) == (costs[:, 3].argmin(), costs[:, 3].min())


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        (([1, 2],), "needs a prediction"),
        (([1, 2, 3], [1, 2, 3]), "shape"),
        (([1, 2], [np.nan, 2]), "finite"),
        ((["a", "b"], [1, 2]), "must be numbers"),
        (([91, 2], [1, 2]), "latitude"),
        (([1, 2], [1, 2], -1), "weight"),
    ],
)
def test_a_bad_request_is_named_and_changes_nothing(request_, words):
    online = Online("predofl", 10, metric="haversine")
    with pytest.raises(InputError, match=words):
        online.serve(*request_)
    assert online.serve([1, 2], [1, 2]).distance == 0 and online.cost == 10


def test_parameters_are_checked_as_in_a_spec():
    with pytest.raises(InputError, match="q must be above 0"):
        Online("scaled-meyerson", 1, q=-1)
    with pytest.raises(InputError, match="one value"):
        Online("scaled-meyerson", 1, q=[1, 2])
    with pytest.raises(InputError, match="positive"):
        Online("meyerson", 0)
    with pytest.raises(InputError, match="needs advice"):
        Online("take-heed", 1)
    with pytest.raises(InputError, match="advice must be sets of sites"):
        Online("take-heed", 1, advice=[[[1, 2]], [[1, 2, 3]]])
    (once := Online("meyerson", 1, n=1)).serve([0])
    with pytest.raises(InputError, match="all n = 1 requests"):
        once.serve([0])


def test_a_graph_in_parts_refuses_only_the_requests_that_cannot_be_served(capsys):
    graph = nx.disjoint_union(nx.path_graph(3), nx.path_graph(3))
    online = Online("predofl", graph=graph, sites=[0, 2], site_cost=[4, 6])
    assert "demand" not in capsys.readouterr().err
    with pytest.raises(InputError, match="the demand 4 can reach no site"):
        online.serve(4, 0)
    with pytest.raises(InputError, match="no path leads from the demand 1 to its prediction 5"):
        online.serve(1, 5)
    assert online.serve(1, 2).facility == 2 and online.cost == 6 + 1


@pytest.mark.parametrize("where", [{}, {"graph": nx.path_graph(3)}])
def test_empty_advice_and_a_missing_cost_are_refused(where):
    with pytest.raises(InputError, match="at least one site"):
        Online("take-heed", 1, advice=[[]], **where)
    with pytest.raises(InputError, match="needs a facility_cost"):
        Online("meyerson", **where)


@pytest.mark.parametrize(
    ("where", "existing", "near", "far"),
    [
        ({}, [[9.0], [0.0]], [1], [50]),
        ({"sites": [[1.0], [50.0]]}, [[9.0], [0.0]], [1], [50]),
        ({"graph": nx.path_graph(51)}, [9, 0], 1, 50),
        ({"costs": [[1, 50], [8, 41], [50, 0]]}, [1, 0], 0, 1),
    ],
    ids=["anywhere", "sites", "graph", "costs"],
)
def test_existing_facilities_come_first_and_are_free(where, existing, near, far):
    online = Online("fotakis", 10, existing=[*existing, existing[0]], **where)
    assert online.facilities.tolist() == existing and online.cost == 0
    decision = online.serve(near)
    assert len(decision.opened) == 0 and decision.facility.tolist() == existing[1]
    assert online.cost == 1
    [opened] = online.serve(far).opened.tolist()
    assert online.facilities.tolist() == [*existing, opened] and online.cost == 1 + 10


def test_existing_facilities_are_read_from_a_file_and_fix_the_number_of_coordinates(tmp_path):
    (depots := tmp_path / "depots.csv").write_text("name,lon,lat\nParis,2.35,48.85\n")
    online = Online("meyerson", 1e9, metric="haversine", existing=depots)
    assert online.serve([49.85, 2.35]).distance == pytest.approx(111.2, abs=0.1)
    with pytest.raises(InputError, match="shape"):
        Online("meyerson", 1, existing=[[0, 0]]).serve([1, 2, 3])


def test_the_keyword_existing_goes_to_a_plugin_with_a_parameter_of_that_name():
    class Shifted:
        name = "shifted"
        uses_predictions = False

        def __init__(self, existing=0):
            self.shift = existing

        def serve(self, request, facilities):
            facilities.open(request.demand + self.shift)

    assert Online(Shifted, 1, existing=3).serve([0]).distance == 3
