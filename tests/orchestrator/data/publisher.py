"""Small stand-ins for the public files, and what serves them."""

import gzip
import time
from http.server import BaseHTTPRequestHandler

import numpy as np

from orchestrator.data.fetch.public import load_public
from orchestrator.data.settings import DataSettings

FEATURES = np.random.default_rng(0).integers(0, 99, size=(2000, 68))
HEADER = "caseid," + ",".join(f"f{i}" for i in range(68)) + "\n"


def lines(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows.tolist())


def census(step=1):
    return (HEADER + lines(np.c_[10_000 + step * np.arange(2000), FEATURES])).encode()


COVTYPE = lines(FEATURES[:50, :55]).encode()
COVTYPE_GZ = gzip.compress(COVTYPE)
CENSUS = census()
UBER = b'"Date/Time","Lat","Lon","Base"\n' + b"".join(
    b'"4/%d/2014 0:11:00",40.%d,-73.9,"B0"\n' % (day, day) for day in (13, 2, 1)
)
OFFICIAL = {"covertype": (COVTYPE_GZ, 50), "census": (CENSUS, 2000)}


class Handler(BaseHTTPRequestHandler):
    """Serves the server's `replies` in turn, and then the last one again."""

    def do_GET(self):
        self.server.paths.append(self.path)
        reply = self.server.replies[min(len(self.server.paths), len(self.server.replies)) - 1]
        body = reply.get("body", b"")
        self.send_response(reply.get("status", 200))
        for name, value in {"Content-Length": len(body), **reply.get("headers", {})}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)
        time.sleep(reply.get("stall", 0))

    def log_message(self, *_):
        pass


def load(name, folder, rows=40, offline=False, **settings):
    return load_public(name, DataSettings(rows=rows, **settings), folder, offline)
