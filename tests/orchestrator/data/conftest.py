import hashlib
import threading
from dataclasses import replace
from http.server import ThreadingHTTPServer

import pytest

from orchestrator.data.fetch import download
from orchestrator.data.fetch.public import PUBLIC_DATASETS
from orchestrator.data.read import read_data
from orchestrator.data.settings import DataSettings
from orchestrator.errors import InputError
from tests.orchestrator.data.publisher import OFFICIAL, STREAMS, Handler


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file, or any other source as it is."""

    def read(source, name="points.csv", **settings):
        if isinstance(source, str | bytes):
            content = source.encode() if isinstance(source, str) else source
            source = tmp_path / name
            source.write_bytes(content)
        return read_data(source, DataSettings(**settings))

    return read


@pytest.fixture
def refusal(read):
    """The message with which `read` refuses."""

    def refusal(source, **settings):
        with pytest.raises(InputError) as error:
            read(source, **settings)
        return str(error.value)

    return refusal


@pytest.fixture
def publish(monkeypatch):
    """Stand small files in for the official ones, with two addresses on a loopback port."""

    def publish(port, scheme="http"):
        addresses = tuple(f"{scheme}://127.0.0.1:{port}/{path}" for path in ("main", "mirror"))
        for name, (content, rows) in (OFFICIAL | STREAMS).items():
            pins = {"sha256": hashlib.sha256(content).hexdigest(), "size": len(content)}
            source = replace(PUBLIC_DATASETS[name], addresses=addresses, rows=rows, **pins)
            monkeypatch.setitem(PUBLIC_DATASETS, name, source)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return publish


@pytest.fixture
def server(publish, monkeypatch):
    monkeypatch.setattr(download, "RETRY_PAUSE_SECONDS", (0, 0, 0))
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.paths, server.replies = [], [{"status": 404}]
        publish(server.server_port)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
