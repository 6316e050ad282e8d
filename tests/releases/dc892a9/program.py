"""A program written against the release dc892a9. It prints what it finds as JSON."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl

import orchestrator as predofl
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
points = np.random.default_rng(0).random((30, 2))
for source in (points, points.tolist(), pl.DataFrame(points, ["x", "y"]), pd.DataFrame(points)):
    found[str(type(source))] = solved(source, facility_cost=0.5)
found["map"] = "layer" in predofl.solve(points, 0.5, solver="highs").map().to_dict()

results = predofl.sweep(
    "spec.toml",
    out="out",
    data_dir="none",
    offline=True,
    strict=True,
    address=None,
    cpus=1,
    solver="highs",
    figures=False,
    gurobi_sessions=1,
    time_limit=600,
    wait=120,
)
found["tables"] = [len(results.runs), len(results.optima), len(predofl.Results("out").summary)]
found["query"] = results.query("SELECT SUM(cost) FROM runs").item()
found["figures"] = dict.fromkeys(results.figures(), True)
found["claims"] = dict.fromkeys(results.claims().columns, True)
found["manifest"] = dict.fromkeys(results.manifest, True)
found["caveats"] = results.caveats
results.write_report()
found["report"] = Path("out/report.html").is_file()

online = predofl.Online(
    "min", 0.5, metric="manhattan", seed=2, plugins=["mine.py"], sides=["midway", "meyerson"]
)
for demand in points:
    decision = online.serve(demand, prediction=demand.round(1))
found["decision"] = [decision.opened.tolist(), decision.facility.tolist(), decision.distance]
found["online"] = [online.cost, online.facilities.tolist()]

try:
    predofl.sweep({"datasets": [{"name": "mine", "data": points, "rowz": 3}]}, out="unused")
except predofl.InputError:
    found["errors"] = issubclass(predofl.WorkError, Exception)
given = {"n": 10_000, "eta_inf": 0.5, "opt": 50.0}
found["bounds"] = [
    bounds.theorem_1(**given),
    bounds.theorem_3(**given),
    bounds.theorem_1_growth(eta_1=20.0, **given),
    bounds.theorem_4_growth(eta_1=20.0, **given),
    bounds.theorem_6_growth(n=10_000, alpha=0.3, beta=1.0),
    bounds.corollary_2(eta_1=20.0, opening_cost=10.0, **given),
]

options = "--out out --data-dir none --offline --strict --solver highs --cpus 1 --no-figures"
command(f"sweep spec.toml {options} --time-limit 600 --gurobi-sessions 1 --wait 120")
found["dry run"] = command(f"sweep spec.toml {options} --dry-run")
command("figures out")
found["csv"] = command("query out 'SELECT COUNT(*) AS cells FROM runs' --format csv")
found["status"] = "complete" in command("status out")
found["list"] = "midway" in command("list mine.py")
found["check"] = "midway" in command("check mine.py")
options = "--columns lat,lon --metric manhattan --rows 20 --standardize --drop-invalid --header"
options += " --delimiter , --decimal . --encoding utf-8 --map map.svg"
found["solve"] = json.loads(
    command(f"solve orders.csv --facility-cost 2 --solver highs {options} --json")
)
print(json.dumps(found, indent=1))
