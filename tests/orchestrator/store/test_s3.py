import io
import json
import signal
import sys

import boto3
import polars as pl
import pytest
from moto.s3.models import S3Backend
from moto.server import ThreadedMotoServer
from polars.testing import assert_frame_equal

WRITE_MANIFEST = """
import signal
from orchestrator.store.folder import Folder
from orchestrator.store.manifest import write_manifest

signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    write_manifest(Folder("s3://bucket/interrupted"), {"turn": 2})
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.fixture(scope="module")
def server():
    """A client of a server with one bucket, and the variables that lead to it."""
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    endpoint = "http://{}:{}".format(*server.get_host_and_port())
    keys = {"aws_access_key_id": "test", "aws_secret_access_key": "test"}
    variables = {name.upper(): value for name, value in keys.items()} | {
        "AWS_ENDPOINT_URL": endpoint,
        "AWS_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
    }
    client = boto3.client("s3", "us-east-1", endpoint_url=endpoint, **keys)
    client.create_bucket(Bucket="bucket")
    yield client, variables
    server.stop()


@pytest.fixture
def s3(swept, server):
    client, variables = server
    swept.env |= variables
    return client


def test_ctrl_c_while_the_manifest_is_uploaded_leaves_a_whole_one(project, server, monkeypatch):
    client, variables = server
    project.env |= variables
    begin_upload = S3Backend.create_multipart_upload

    def interrupt(*arguments, **options):
        project.started[-1].send_signal(signal.SIGINT)
        return begin_upload(*arguments, **options)

    client.put_object(Bucket="bucket", Key="interrupted/manifest.json", Body=b'{"turn": 1}')
    monkeypatch.setattr(S3Backend, "create_multipart_upload", interrupt)
    assert project.run("-c", WRITE_MANIFEST, program=sys.executable).stdout == "interrupted\n"
    stored = client.get_object(Bucket="bucket", Key="interrupted/manifest.json")["Body"].read()
    assert json.loads(stored)["turn"] in (1, 2)


def test_sweep_query_and_figures_work_on_s3(swept, s3):
    out = "s3://bucket/my sweep [é]"

    def stored(name):
        return s3.get_object(Bucket="bucket", Key=f"my sweep [é]/{name}")["Body"].read()

    swept.sweep(out=out)
    assert_frame_equal(pl.read_parquet(io.BytesIO(stored("runs.parquet"))), swept.table())
    assert_frame_equal(pl.read_parquet(stored("batches.parquet")), swept.table("batches"))
    assert swept.to_do(out=out) == (0, 0)
    assert swept.run("query", out, "SELECT COUNT(*) FROM runs").stdout.split()[-1] == "138"
    swept.run("figures", out)
    assert stored("figures/batches.png").startswith(b"\x89PNG")
    assert stored("figures/fig3.png").startswith(b"\x89PNG")


def test_someone_elses_prefix_and_a_missing_bucket_are_named(swept, s3):
    s3.put_object(Bucket="bucket", Key="theirs/notes.txt", Body=b"mine")
    assert "not a predofl folder" in swept.sweep(out="s3://bucket/theirs", status=2).stderr
    refused = swept.sweep(out="s3://absent/x", status=None)
    assert refused.returncode in (1, 2) and "s3://absent/x" in refused.stderr
    assert "Starting Ray" not in refused.stderr
