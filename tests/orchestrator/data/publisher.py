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

# In each stream the latitude is 1 for the earliest row, 2 for the next and 3 for the last.
TAXIS = (
    "\ufeffid_viaje_r,id_taxista_r,fecha_inicio,fecha_fin,duracion,origen_viaje_x,origen_viaje_y,"
    "destino_viaje_x,destino_viaje_y,cantidad_pasajeros\n"
    "1,7,2017-05-02 00:10:00.000,2017-05-02 00:11:00.000,60,-58.5,3.0,-50.5,9.5,1\n"
    "2,7,2017-05-01 00:17:00.000,2017-05-03 00:18:00.000,60,-58.5,2.0,-50.5,9.5,1\n"
    "3,7,2017-05-01 00:16:00.000,2017-05-04 00:17:00.000,60,-58.5,1.0,-50.5,9.5,1\n"
).encode()
CHICAGO = gzip.compress(
    b"date,loc_cat,longitude,latitude,district\n"
    b"2011-01-01 00:05,street,-58.5,3.0,2\n"
    b"2010-01-01 10:12,street,-58.5,2.0,6\n"
    b"2010-01-01 09:30,hotel,-58.5,1.0,1\n"
)
EARTHQUAKES = (
    b"Date,Latitude,Longitude,Magnitude\n"
    b"01/13/1976,3.0,-58.5,6.0\n"
    b"1975-02-23T02:58:41.000Z,2.0,-58.5,5.6\n"
    b"02/03/1975,1.0,-58.5,6.2\n"
)
FIRES = (
    b"latitude,longitude,bright_ti4,scan,track,acq_date,acq_time,satellite,confidence,version,"
    b"bright_ti5,frp,daynight\n"
    b"3.0,-58.5,330.4,0.5,0.4,2017-04-22,1530,N,nominal,1.0NRT,288.3,2.9,N\n"
    b"2.0,-58.5,330.4,0.5,0.4,2017-04-22,0218,N,nominal,1.0NRT,288.3,2.9,D\n"
    b"1.0,-58.5,330.4,0.5,0.4,2017-04-21,1824,N,nominal,1.0NRT,288.3,2.9,N\n"
)
STREAMS = {
    "uber": (UBER, 3),
    "taxis": (TAXIS, 3),
    "chicago": (CHICAGO, 3),
    "earthquakes": (EARTHQUAKES, 3),
    "fires": (FIRES, 3),
}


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
