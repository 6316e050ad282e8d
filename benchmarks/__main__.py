"""`make bench`. Name benchmarks to run only those."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from benchmarks import growth, optima, streams, sweeps
from benchmarks.bench import Bench
from benchmarks.brackets import brackets
from benchmarks.cells import cells
from benchmarks.driver import driver
from benchmarks.dry_run import dry_run
from benchmarks.kernel import kernel
from benchmarks.roads import roads
from benchmarks.study import study
from benchmarks.worst import worst
from orchestrator.errors import InputError, WorkError, suggest
from orchestrator.work.machine_info import hardware
from orchestrator.work.warm_up import warm_up

BENCHMARKS = {
    "kernel": kernel,
    "lp": optima.lp,
    "ties": optima.ties,
    "brackets": brackets,
    "cells": cells,
    "study": study,
    "streams": streams.streams,
    "advice": streams.advice,
    "grid": sweeps.grid,
    "cores": sweeps.cores,
    "paper": sweeps.paper,
    "compile": sweeps.compiling,
    "points": growth.points,
    "roads": roads,
    "dry-run": dry_run,
    "many-cells": growth.many_cells,
    "driver": driver,
    "worst": worst,
}

parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
parser.add_argument("names", nargs="*", help=", ".join(BENCHMARKS))
parser.add_argument("--data-dir", type=Path, default=os.environ.get("PREDOFL_DATA_DIR", "datasets"))
parser.add_argument("--offline", action="store_true", help="download nothing")
arguments = parser.parse_args()
for name in set(arguments.names) - set(BENCHMARKS):
    parser.error(f"there is no benchmark {name}; {suggest(name, BENCHMARKS)}")

print("{processor}, {cores} cores, {system}".format_map(hardware()))
warm_up()
with tempfile.TemporaryDirectory() as scratch:
    bench = Bench(arguments.data_dir, arguments.offline, Path(scratch))
    try:
        for name in arguments.names or BENCHMARKS:
            BENCHMARKS[name](bench)
    except (InputError, WorkError) as error:
        sys.exit(f"bench: {error}")
