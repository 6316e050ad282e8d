"""A run that is saved and loaded goes on exactly as an unbroken one."""

import errno
import json
import os
import signal
import subprocess
import sys
import zipfile

import networkx as nx
import numpy as np
import pytest

from algorithms.catalog import ALGORITHMS
from algorithms.online.running.live_run import LiveRun
from orchestrator import InputError, Online, WorkError
from tests.orchestrator.commands import ROOT

SPACES = ["euclidean", "manhattan", "haversine", "sites", "named nodes", "numbered nodes", "costs"]
COUNT = 60


def example(space):
    """Return the keywords of `Online` for a space, and some requests."""
    rng = np.random.default_rng(1)
    if space == "costs":
        keywords = {"costs": rng.uniform(1, 30, (12, 30)), "site_cost": rng.uniform(1, 3, 12)}
        demands, predictions = rng.integers(30, size=COUNT), rng.integers(12, size=COUNT)
    elif space.endswith("nodes"):
        ids = [f"né{i}" if space == "named nodes" else 7 * i - 20 for i in range(40)]
        graph = nx.relabel_nodes(nx.circular_ladder_graph(20), dict(enumerate(ids)))
        for edge in graph.edges:
            graph.edges[edge]["weight"] = float(rng.integers(1, 4))
        keywords = {"graph": graph}
        if space == "numbered nodes":
            keywords |= {"sites": ids[::2], "site_cost": rng.uniform(1, 3, 20)}
        demands, predictions = rng.choice(ids, (2, COUNT))
    else:
        demands = rng.uniform(40, 50, (COUNT, 2))
        predictions = demands + rng.normal(0, 1, demands.shape)
        keywords = {"metric": space}
        if space == "sites":
            keywords = {"sites": rng.uniform(40, 50, (20, 2)), "site_cost": rng.uniform(1, 3, 20)}
    keywords["facility_cost"] = 510.3 if space == "haversine" else 5.1
    keywords["advice"] = [predictions[:5].tolist(), predictions[5:8].tolist()]
    weights = rng.uniform(0, 2, COUNT)
    return keywords, list(zip(demands.tolist(), predictions.tolist(), weights, strict=True))


def serve(online, requests):
    decisions = [online.serve(*request) for request in requests]
    return [(each.opened.tolist(), each.facility.tolist(), each.distance) for each in decisions]


def assert_continues(start, requests, path, stops=(0, 1, 25, 40)):
    """Save and load after each number of requests in `stops`."""
    unbroken = start()
    expected = serve(unbroken, requests)
    online = start()
    decisions = []
    for stop in stops:
        decisions += serve(online, requests[len(decisions) : stop])
        online.save(path)
        before = online.cost, online.facilities.tolist()
        online = Online.load(path)
        assert (online.cost, online.facilities.tolist()) == before
    decisions += serve(online, requests[len(decisions) :])
    assert decisions == expected
    assert online.cost == unbroken.cost


def edit(path, header=None, **arrays):
    """Write a saved file again, with other entries in its header or other arrays."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            with archive.open(name, "w") as member:
                if name.endswith(".json"):
                    member.write(json.dumps(json.loads(content) | (header or {})).encode())
                elif name.removesuffix(".npy") in arrays:
                    np.save(member, arrays[name.removesuffix(".npy")])
                else:
                    member.write(content)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.predofl"


@pytest.fixture
def requests():
    return example("euclidean")[1]


@pytest.fixture
def saved(path, requests):
    online = Online("meyerson", 5)
    serve(online, requests)
    online.save(path)
    return online


@pytest.mark.parametrize("space", SPACES)
def test_every_algorithm_continues_in_every_space(space, path):
    keywords, requests = example(space)
    for algorithm in ALGORITHMS:
        assert_continues(
            lambda name=algorithm.name: Online(name, seed=3, **keywords), requests, path, (0, 25)
        )


@pytest.mark.parametrize("space", ["haversine", "sites", "numbered nodes", "costs"])
def test_existing_facilities_are_kept(space, path):
    keywords, requests = example(space)
    keywords["existing"] = [prediction for _, prediction, _ in requests[10:13]]
    for name in ("fotakis", "advised", "min", "mix"):
        assert_continues(lambda name=name: Online(name, **keywords), requests, path, (0, 25))


def test_n_the_seed_and_the_parameters_of_nested_sides_are_kept(path):
    keywords, requests = example("sites")
    inner = {"name": "min", "sides": ["paced", {"name": "scaled-meyerson", "q": 0.3}]}
    keywords |= {"sides": [inner, "advised"], "gamma": 2.1, "n": np.int64(COUNT), "seed": 2**70}
    without_predictions = [(demand, None, weight) for demand, _, weight in requests]
    assert_continues(lambda: Online("mix", **keywords), without_predictions, path)

    online = Online.load(path)
    serve(online, requests[40:])
    with pytest.raises(InputError, match="all n = 60 requests"):
        online.serve(*requests[0])


def test_neither_a_refused_request_nor_a_changed_array_reaches_the_file(path):
    sites, site_costs, demand = np.array([[0.0, 0], [9, 0]]), np.array([1.0, 2]), np.array([1.0, 0])
    online = Online("follow", sites=sites, site_cost=site_costs, seed=np.int64(1))
    online.serve(demand, demand).facility[:] = 5
    with pytest.raises(InputError):
        online.serve([1, 2], [np.nan, 2])
    for array in (sites, site_costs, demand):
        array += 100
    online.save(path)
    loaded = Online.load(path)
    assert loaded.serve([9, 3], [9, 3]).distance == 3 and loaded.cost == 1 + 1 + 2 + 3


def test_a_loaded_run_knows_its_number_of_coordinates(saved, path):
    with pytest.raises(InputError, match="shape"):
        Online.load(path).serve([1, 2, 3])


def test_a_graph_needs_its_file_no_more(tmp_path, path):
    (roads := tmp_path / "roads.csv").write_text("from,to,length\na,b,2\nb,c,0\nx,y,4\n")
    online = Online("meyerson", 1e9, graph=roads)
    online.serve("a")
    online.save(path)
    roads.unlink()
    loaded = Online.load(path)
    assert [loaded.serve(node).distance for node in "cxy"] == [2, 0, 4]


KILLED_WHILE_SAVING = """
import json, os, random, signal, sys
import predofl

class Dice:
    name = "dice"

    def __init__(self):
        self.rng = random.Random(5)

    def serve(self, request, facilities):
        if self.rng.random() < facilities.distance(request.demand) / facilities.cost:
            facilities.open(request.prediction)

def start():
    sides = ["dice", "cautious"]
    return predofl.Online("min", 5, sides=sides, plugins=[Dice, "examples/cautious.py"])

requests = json.load(sys.stdin)
unbroken = start()
for request in requests:
    unbroken.serve(*request)
print(unbroken.cost, flush=True)

online = start()
for time, request in enumerate(requests):
    if time == 40:
        os.fsync = lambda file: os.kill(os.getpid(), signal.SIGKILL)
    if time in (30, 40):
        online.save(sys.argv[1])
    online.serve(*request)
"""


def test_a_run_that_is_killed_while_it_saves_ends_with_the_cost_of_an_unbroken_one(path, requests):
    command = [sys.executable, "-c", KILLED_WHILE_SAVING, path]
    killed = subprocess.run(
        command, input=json.dumps(requests), capture_output=True, text=True, cwd=ROOT
    )
    assert killed.returncode == -signal.SIGKILL, killed.stderr
    online = Online.load(path)
    serve(online, requests[30:])
    assert online.cost == float(killed.stdout)

    [abandoned] = set(path.parent.iterdir()) - {path}
    os.utime(abandoned, (0, 0))
    online.save(path)
    assert list(path.parent.iterdir()) == [path]


def test_a_full_disk_leaves_the_earlier_file(saved, path, monkeypatch):
    def fail(file):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = path.read_bytes()
    saved.serve([0, 0])
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(WorkError, match="No space left"):
        saved.save(path)
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]


def test_a_half_served_request_is_not_saved(saved, path, monkeypatch):
    before = path.read_bytes()
    monkeypatch.setattr(LiveRun, "serve", lambda run, request: saved.save(path))
    with pytest.raises(InputError, match="between two requests"):
        saved.serve([0, 0])
    assert path.read_bytes() == before


def test_a_missing_folder_is_created_and_a_link_is_followed(saved, tmp_path):
    (link := tmp_path / "link").symlink_to(tmp_path / "a/b/run")
    saved.save(str(link))
    assert link.is_symlink() and Online.load(tmp_path / "a/b/run").cost == saved.cost


def test_a_path_that_cannot_be_the_file_is_refused(saved, path):
    for wrong, words in [
        (path.parent, "is a folder"),
        (path / "run", "is not a folder"),
        ("s3://bucket/run", "local file"),
        (None, "local file"),
    ]:
        with pytest.raises(InputError, match=words):
            saved.save(wrong)
    with pytest.raises(InputError, match="No such file"):
        Online.load(path.with_name("missing"))


def test_a_damaged_or_foreign_file_is_refused(saved, path):
    whole = path.read_bytes()
    position = whole.index(saved.facilities[0].tobytes())
    flipped = whole[:position] + bytes([whole[position] ^ 1]) + whole[position + 1 :]
    np.savez(foreign := path.with_suffix(".npz"), demands=np.zeros(3))
    for content in (b"", b"x,y\n1,2\n", whole[:-30], flipped, foreign.read_bytes()):
        path.write_bytes(content)
        with pytest.raises(InputError, match="is damaged, or is not a file"):
            Online.load(path)


def test_a_later_format_is_refused(saved, path):
    edit(path, {"format": 99})
    with pytest.raises(InputError, match=r"format 99.*upgrade predofl"):
        Online.load(path)


def test_the_last_bits_of_floats_may_differ_and_no_more(saved, path):
    cost, locations = np.array([saved.cost]), saved.facilities
    edit(path, total_costs=np.nextafter(cost, 0), opening_locations=np.nextafter(locations, 0))
    assert Online.load(path).cost == saved.cost
    edit(path, total_costs=cost + 1e-4)
    with pytest.raises(InputError, match="its cost is"):
        Online.load(path)
    edit(path, total_costs=cost, opening_locations=locations + 1e-8)
    with pytest.raises(InputError, match="other facilities at request 0"):
        Online.load(path)
