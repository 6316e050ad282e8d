"""Public data sets from a server on loopback."""

import hashlib
import io
import shutil
import socket
import ssl
import subprocess
import threading
import zipfile
from dataclasses import replace
from http.server import ThreadingHTTPServer
from types import SimpleNamespace

import numpy as np
import pytest

from orchestrator.data.fetch import download
from orchestrator.data.fetch.public import PUBLIC_DATASETS, Unavailable
from orchestrator.errors import InputError
from tests.orchestrator.data.publisher import (
    CENSUS,
    COVTYPE,
    COVTYPE_GZ,
    FEATURES,
    HEADER,
    OFFICIAL,
    UBER,
    Handler,
    load,
)


@pytest.mark.parametrize("headers", [{}, {"Content-Encoding": "gzip"}])
def test_a_download_is_verified_and_kept(server, tmp_path, headers):
    server.replies = [{"body": COVTYPE_GZ, "headers": headers}]
    for _ in range(2):
        assert load("covertype", tmp_path / "new").official
    assert server.paths == ["/main"]
    assert [path.read_bytes() for path in (tmp_path / "new").iterdir()] == [COVTYPE_GZ]


def test_census_is_fetched_only_as_far_as_needed(server, tmp_path):
    server.replies = [{"body": CENSUS}]
    for rows, requests, kept in [(40, 1, 40), (10, 1, 40), (41, 2, 41), (900, 3, 900)]:
        points = load("census", tmp_path, rows)
        assert np.array_equal(points.coordinates, FEATURES[:rows])
        assert (points.official, len(server.paths)) == (False, requests)
        assert [path.read_text().count("\n") - 1 for path in tmp_path.iterdir()] == [kept]
    with pytest.raises(Unavailable):
        load("census", tmp_path, 901, offline=True)
    assert load("census", tmp_path, 5000).official


FAILURES = {
    "not found": ({"status": 404}, "answered HTTP 404", 2),
    "busy": ({"status": 503}, "answered HTTP 503", 6),
    "web page": ({"body": b"\n<html>Sign in</html>\n"}, "a web page", 2),
    "cut off": ({"headers": {"Content-Length": 999}}, "stopped answering", 6),
    "stalled": ({"headers": {"Content-Length": 999}, "stall": 1}, "stopped answering", 6),
    "empty": ({}, "only a part", 6),
}


@pytest.mark.parametrize("name", OFFICIAL)
@pytest.mark.parametrize("failure", FAILURES)
def test_a_failure_is_named_and_leaves_nothing(server, tmp_path, monkeypatch, name, failure):
    reply, message, attempts = FAILURES[failure]
    if "stall" in reply:
        monkeypatch.setattr(download, "READ_SECONDS", 0.05)
    server.replies = [reply]
    with pytest.raises(Unavailable, match=message):
        load(name, tmp_path)
    assert (len(server.paths), list(tmp_path.iterdir())) == (attempts, [])


@pytest.mark.parametrize(
    ("name", "wrong", "message"),
    [
        ("covertype", bytes(len(COVTYPE_GZ)), "wrong checksum"),
        ("covertype", COVTYPE_GZ + b"!", "too long"),
        ("covertype", COVTYPE_GZ[:99], "only a part"),
        ("census", HEADER.encode() + COVTYPE, "rows of 69 integers"),
        ("census", CENSUS[:2000], "only a part"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_wrong_content_is_refused_and_the_mirror_tried(server, tmp_path, name, wrong, message):
    server.replies = [{"body": wrong}]
    with pytest.raises(Unavailable, match=message):
        load(name, tmp_path)
    server.paths, server.replies = [], [{"body": wrong}, {"body": OFFICIAL[name][0]}]
    assert np.array_equal(load(name, tmp_path).coordinates[:, :54], FEATURES[:40, :54])
    assert server.paths == ["/main", "/mirror"]


def test_a_passing_failure_is_retried(server, tmp_path):
    server.replies = [{"status": 503}, {"status": 404}, {"body": COVTYPE_GZ}]
    assert load("covertype", tmp_path).official
    assert server.paths == ["/main", "/mirror", "/main"]


def test_a_refused_connection_is_retried(publish, tmp_path, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler, bind_and_activate=False) as late:
        late.paths, late.replies = [], [{"body": COVTYPE_GZ}]
        late.server_bind()
        publish(late.server_port)
        monkeypatch.setattr(download, "RETRY_PAUSE_SECONDS", (0,))
        with pytest.raises(Unavailable, match="cannot be reached: Connection refused"):
            load("covertype", tmp_path)

        def pause(seconds):
            if seconds:
                late.server_activate()
                threading.Thread(target=late.handle_request, daemon=True).start()

        monkeypatch.setattr(download, "RETRY_PAUSE_SECONDS", (0, 1))
        monkeypatch.setattr(download, "time", SimpleNamespace(sleep=pause))
        assert load("covertype", tmp_path).official


def test_with_no_network_it_gives_up_at_once(server, tmp_path, monkeypatch):
    def fail(*_):
        raise socket.gaierror(socket.EAI_AGAIN, "No name service")

    monkeypatch.setattr(socket, "getaddrinfo", fail)
    monkeypatch.setattr(download, "RETRY_PAUSE_SECONDS", (0, 1, 3))
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=(pauses := []).append))
    with pytest.raises(Unavailable, match="cannot be reached: No name service"):
        load("covertype", tmp_path)
    assert not any(pauses)


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_a_tls_failure_shows_its_reason(publish, tmp_path):
    request = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=127.0.0.1 -keyout key -out crt"
    subprocess.run(request.split(), cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "crt", tmp_path / "key")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        publish(server.server_port, "https")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        with pytest.raises(Unavailable, match=r"failed the TLS check: self.signed certificate"):
            load("covertype", tmp_path)
        server.shutdown()


def test_a_folder_that_cannot_be_written_is_named(server, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(Unavailable, match="cannot be written to"):
        load("covertype", tmp_path / "file" / "data")


def test_uber_gives_its_earliest_rows_and_may_have_other_line_ends(server, tmp_path, capsys):
    server.replies = [{"body": UBER.replace(b"\n", b"\r\n")}]
    data = load("uber", tmp_path, rows=2)
    assert (data.rows.tolist(), data.sorted_order.tolist()) == ([1, 2], [1, 0])
    assert (data.coordinates[:, 0].tolist(), data.official) == ([40.2, 40.1], False)
    assert "right shape but another checksum" in capsys.readouterr().err
    server.replies = [{"body": UBER.replace(b",", b";")}]
    with pytest.raises(Unavailable, match="wrong checksum"):
        load("uber", tmp_path / "other")


def test_a_zipped_graph_is_downloaded_and_checked(server, tmp_path, monkeypatch):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("power.txt", "About")
        archive.writestr(
            "power.gml", "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]"
        )
    server.replies = [{"body": buffer.getvalue()}]
    pins = {"sha256": hashlib.sha256(buffer.getvalue()).hexdigest(), "rows": 2, "edges": 1}
    dataset = replace(
        PUBLIC_DATASETS["power-grid"], addresses=PUBLIC_DATASETS["census"].addresses, **pins
    )
    monkeypatch.setitem(PUBLIC_DATASETS, "power-grid", dataset)
    assert load("power-grid", tmp_path, None).official
    monkeypatch.setitem(PUBLIC_DATASETS, "power-grid", replace(dataset, edges=2))
    with pytest.raises(InputError, match="has 2 nodes and 1 edges where"):
        load("power-grid", tmp_path, None)
