"""Seeded round trips and mutations of every format. PREDOFL_FUZZ_ROUNDS makes them longer."""

import os
import re
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest

from orchestrator.errors import InputError
from tests.orchestrator.data.writers import content_of, random_forms

ROUNDS = int(os.environ.get("PREDOFL_FUZZ_ROUNDS", "1"))
LIBRARY_READS = "npy", "parquet", "geoparquet", "xlsx", "gzip"
SPLINTERS = [
    *(bytes([byte]) for byte in b"\"'{}[]():,;#%@\\ \t\n\x00\x1f\xff-0"),
    *(b"1e999", b"nan", b"-1", b"9" * 30, b"4000000000", "°²٣".encode(), b"(" * 3000, b"null"),
]


def mutated(rng, content):
    parts = (
        re.findall(rb"[\w.]+|.", content, re.DOTALL)
        if rng.random() < 0.7
        else content.splitlines(True)
    )
    for _ in range(rng.integers(1, 4)):
        at, other = rng.integers(len(parts) or 1, size=2)
        splinter = SPLINTERS[rng.integers(len(SPLINTERS))]
        new = [[], [splinter], [splinter, *parts[at : at + 1]], parts[other : other + 2]]
        parts[at : at + 1 if rng.random() < 0.9 else None] = new[rng.integers(4)]
    return b"".join(parts)


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_random_content_comes_back_from_every_form(read, seed):
    for form, (file, settings, right) in random_forms(seed).items():
        assert content_of(read(file, **settings)) == right, form


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_a_damaged_file_is_refused_or_gives_sound_numbers(read, seed):
    rng = np.random.default_rng(seed)
    for form, (file, settings, _) in random_forms(seed).items():
        for _ in range(2 * (form not in LIBRARY_READS)):
            damaged = mutated(rng, file if isinstance(file, bytes) else file.encode())
            with suppress(InputError):
                content = content_of(read(damaged, drop_invalid=rng.random() < 0.3, **settings))
                assert np.isfinite([row[-1] for row in content]).all(), form


HUGE = 4_000_000_000
CLAIMS = [
    f"p sp {HUGE} 1\na 1 2 3\n",
    f"p sp 2 {HUGE}\na 1 2 3\n",
    f"{HUGE} 1 1\n1 2 3\n",
    f"20 {HUGE} 1\n" + "".join(f"{i} {i + 1} 3\n" for i in range(1, 20)),
    f"1 {HUGE}\n5 5\n1\n2\n",
    f"FILE: a\n{HUGE} {HUGE} 0\n1 2 3\n",
    f"FILE: a\n0 {HUGE} 0\n",
    f"%%MatrixMarket matrix coordinate real general\n{HUGE} {HUGE} 1\n1 2 3\n",
    f"%%MatrixMarket matrix coordinate real general\n2 2 {HUGE}\n1 2 3\n",
    f"%%MatrixMarket matrix array real general\n1000000 {HUGE}\n1\n",
    f"DIMENSION: {HUGE}\nNODE_COORD_SECTION\n1 2 3\n",
    "DIMENSION: 4000000\nNODE_COORD_SECTION\n1 2 3\n",
    f"1 1:1 {HUGE}:1\n",
    "1 1:1 20000:1\n" * 11_000,
    f"@relation r\n@attribute a real\n@data\n{{{HUGE} 1}}\n",
    "\x93NUMPY\x01\x00F\x00"
    + f"{{'descr':'<f8','fortran_order':False,'shape':({HUGE},9)}}".ljust(70),
]
UNDER_A_CAP = """
import pathlib, resource, sys
from orchestrator.data.settings import DataSettings
from orchestrator.data.read import read_data
from orchestrator.errors import InputError
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        read_data(path, DataSettings())
    except InputError:
        print(path.name)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_a_claim_of_a_huge_size_is_refused_within_a_memory_cap(tmp_path, pytestconfig):
    for number, claim in enumerate(CLAIMS):
        (tmp_path / str(number)).write_bytes(claim.encode("latin-1"))
    threads = dict.fromkeys(["POLARS_MAX_THREADS", "OPENBLAS_NUM_THREADS"], "1")
    command = [sys.executable, "-c", UNDER_A_CAP, tmp_path]
    refused = subprocess.check_output(command, cwd=pytestconfig.rootpath, env=os.environ | threads)
    assert sorted(map(int, refused.split())) == list(range(len(CLAIMS)))
