"""deploy/slurm.sbatch, with programs that only note their arguments.

tests/cluster runs it on real SLURM.
"""

import os
import shutil
import subprocess

import pytest

from tests.orchestrator.commands import ROOT

GIB = 2**30
OF_8_GIB = {f"--memory={6 * GIB}", f"--object-store-memory={GIB}"}

PROGRAMS = {
    "python": "echo token",
    "ray": """
        printf '%s\\n' "$@" >"$PREDOFL_BIN/ray-arguments"
        mkdir "$RAY_TMPDIR/ray" && touch "$RAY_TMPDIR/ray/ray_current_cluster" && sleep 60
    """,
    "srun": """printf '%s\\n' "$@" >"$PREDOFL_BIN/srun-arguments" """,
    "predofl": 'echo "$@"',
}


@pytest.mark.skipif(not shutil.which("setsid"), reason="needs Linux's setsid")
@pytest.mark.parametrize(
    ("given", "share"),
    [
        ({"CPUS_PER_TASK": "4", "MEM_PER_CPU": "2048"}, {"--num-cpus=4", *OF_8_GIB}),
        ({"CPUS_PER_TASK": "4", "MEM_PER_NODE": "8192"}, {"--num-cpus=4", *OF_8_GIB}),
        ({"CPUS_PER_TASK": "4", "MEM_PER_NODE": "0"}, {"--num-cpus=4"}),
        ({"CPUS_ON_NODE": "6"}, {"--num-cpus=6"}),
    ],
    ids=["--mem-per-cpu", "--mem", "--mem=0", "no option"],
)
def test_ray_gets_the_jobs_share_however_it_was_asked_for(given, share, tmp_path):
    for program, script in PROGRAMS.items():
        (tmp_path / program).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / program).chmod(0o755)
    variables = given | {"JOB_ID": f"{os.getpid()}0007", "JOB_NUM_NODES": "2"}
    job = {f"SLURM_{name}": value for name, value in variables.items()}
    own = {"PREDOFL_BIN": str(tmp_path), "PREDOFL_HEAD": "a", "SLURMD_NODENAME": "a"}
    printed = subprocess.check_output(
        ["bash", ROOT / "deploy/slurm.sbatch", "quick"],
        env=job | own | {"PATH": f"{tmp_path}:{os.defpath}"},
        text=True,
    )
    for program in ("ray", "srun"):
        words = (tmp_path / f"{program}-arguments").read_text().splitlines()
        assert {word for word in words if "memory" in word or "num-cpus" in word} == share
    assert printed == "sweep quick --address a:20007\n"
