"""A program written against the release 41e5bed. It prints what it finds as JSON."""

import json
import subprocess
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
from mine import Blobs, Trusting
from scipy import sparse

import predofl
from algorithms import bounds


def command(line):
    return subprocess.check_output(f"predofl {line}", shell=True, text=True)


def solved(source, **settings):
    solution = predofl.solve(source, solver="highs", **settings)
    names = "n", "dimensions", "facility_cost", "lower_bound", "upper_bound", "centers", "solver"
    return {name: getattr(solution, name) for name in names} | {"at": solution.locations.tolist()}


found = {}
for name, settings in json.loads(Path("inputs.json").read_text()).items():
    found[name] = solved(Path("inputs", name), **settings)
rng = np.random.default_rng(0)
points, costs, weights = rng.random((30, 2)), rng.random((4, 30)), rng.random(30)
graph = nx.cycle_graph(30)
nx.set_edge_attributes(graph, dict(zip(graph.edges, rng.random(30), strict=True)), "length")
matrix = sparse.csr_array(nx.to_scipy_sparse_array(graph, weight="length"))
frames = pl.DataFrame(points, ["x", "y"]), pd.DataFrame(points)
for source in (points, points.tolist(), *frames, graph, matrix):
    found[str(type(source))] = solved(source, facility_cost=0.5, weight=pd.Series(weights))
found["sites"] = solved(points, sites=points[:4] / 2, site_cost=[1, 2, 3, 4])
found["costs"] = solved(costs, kind="costs", site_cost=[1, 2, 3, 4], weight=weights, rows=20)
found["map"] = "layer" in predofl.solve(points, 0.5, solver="highs").map().to_dict()

results = predofl.sweep("spec.toml", out="out", offline=True, cpus=1, solver="highs", figures=False)
found["tables"] = [len(results.runs), len(results.optima), len(predofl.Results("out").summary)]
found["query"] = results.query("SELECT SUM(cost) FROM runs").item()
found["compare"] = results.compare("paced").select("ratio", "difference", "rank").sum().row(0)
found["compare's columns"] = dict.fromkeys(results.compare().columns, True)
found["leaderboard"] = r"\toprule" in results.leaderboard("latex", "paced", full=True)
found["figures"] = dict.fromkeys(results.figures(), True)
found["claims"] = dict.fromkeys(results.claims().columns, True)
found["manifest"] = dict.fromkeys(results.manifest, True)
found["caveats"] = [results.caveats, results.partial]
found["report"] = "leaderboard" in results.write_report(cpus=1)
found["paper"] = "leaderboard" in results.write_paper_figures()

live_runs = {
    "points": (points, {"sites": points[:9], "site_cost": weights[:9], "advice": [points[:3]]}),
    "graph": (range(30), {"graph": graph, "facility_cost": 2, "advice": [[3, 20]]}),
    "costs": (range(30), {"costs": costs, "site_cost": [1, 2, 3, 4], "advice": [[1, 2]]}),
}
for name, (demands, keywords) in live_runs.items():
    for algorithm in ("advised", Trusting):
        online = predofl.Online(algorithm, n=30, seed=1, **keywords)
        for demand, weight in zip(demands, weights, strict=True):
            decision = online.serve(demand, weight=weight)
        found[f"{name}, {algorithm}"] = [online.cost, online.facilities.tolist(), decision.distance]

try:
    predofl.sweep({"plugins": [Blobs], "datasets": {"name": "blobs", "rowz": 3}}, out="unused")
except predofl.InputError:
    found["errors"] = issubclass(predofl.WorkError, Exception)
found["bounds"] = bounds.theorem_3(n=1000, eta_inf=0.01, opt=50.0)

found["table"] = len(json.loads(command("compare out --baseline paced --format json --full")))
command("figures out --style paper --cpus 1")
command("prune out")
found["dry run"] = command("sweep spec.toml --out out --offline --solver highs --dry-run")
options = "--kind graph --demands 1,4,9 --sites demands --facility-cost 3"
found["solve a graph"] = json.loads(command(f"solve roads.csv {options} --solver highs --json"))
options = "--columns lat,lon --weight load --sites sites.csv --site-cost rent"
found["solve with sites"] = json.loads(command(f"solve orders.csv {options} --solver highs --json"))
print(json.dumps(found, indent=1))
