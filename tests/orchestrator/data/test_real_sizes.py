"""Every format at a real size, written by the library that users write it with, if there is one."""

import gzip
import zipfile
from functools import cache

import duckdb
import geopandas as gpd
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest
import shapely
from scipy import io as scipy_io
from scipy import sparse

from tests.orchestrator.data import writers

ROWS = 100_000
RNG = np.random.default_rng(0)
POINTS = RNG.uniform(-80, 80, (ROWS, 2)).round(4)
FRAME = pl.DataFrame(POINTS, ["x", "y"], orient="row").with_columns(town=pl.lit("Bern"))

TAILS = np.arange(2, ROWS + 2)
HEADS = RNG.integers(1, TAILS)
LENGTHS = RNG.integers(1, 400, ROWS) / 4
EDGES = list(zip(TAILS.tolist(), HEADS.tolist(), LENGTHS.tolist(), strict=True))

COSTS, OPENING_COSTS = RNG.uniform(1, 99, (100, 1000)).round(2), RNG.uniform(9, 99, 100).round(2)


def zipped(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("points.csv", FRAME.write_csv())


TABLE_WRITERS = {
    "polars.parquet": FRAME.write_parquet,
    "pandas.parquet": lambda path: FRAME.to_pandas().to_parquet(path),
    "pyarrow.parquet": lambda path: pq.write_table(FRAME.to_arrow(), path, row_group_size=30_000),
    "duckdb.parquet": lambda path: duckdb.from_arrow(FRAME.to_arrow()).write_parquet(str(path)),
    "wide-integers.parquet": FRAME.with_columns(id=pl.lit(1, pl.Int128)).write_parquet,
    "parquet.gz": lambda path: path.write_bytes(gzip.compress(writers.saved(FRAME.write_parquet))),
    "pandas.csv": lambda path: FRAME.to_pandas().to_csv(path),
    "pandas.csv.gz": lambda path: FRAME.to_pandas().to_csv(path, sep=";", decimal=","),
    "polars.tsv": lambda path: FRAME.write_csv(path, separator="\t"),
    "csv.zip": zipped,
    "numpy.txt": lambda path: np.savetxt(path, POINTS),
    "numpy.npy": lambda path: np.save(path, POINTS),
    "xlsxwriter.xlsx": FRAME.write_excel,
    "openpyxl.xlsx": lambda path: FRAME.to_pandas().to_excel(path, engine="openpyxl"),
}


@pytest.mark.parametrize("name", TABLE_WRITERS)
def test_a_table_of_points(read, tmp_path, name):
    TABLE_WRITERS[name](tmp_path / name)
    assert np.array_equal(read(tmp_path / name).coordinates, POINTS)
    assert np.array_equal(read(tmp_path / name, rows=70_000).coordinates, POINTS[:70_000])


POINT_TEXTS = {
    "arff": lambda rows: (
        "@relation r\n@attribute a real\n@attribute b real\n@data\n" + writers.lines("{},{}", rows)
    ),
    "libsvm": lambda rows: writers.lines("1 1:{} 2:{}", rows),
    "tsplib": lambda rows: writers.plane_forms(RNG, POINTS)["tsplib"][0],
    "solomon": lambda rows: writers.plane_forms(RNG, POINTS)["solomon"][0],
    "matrix market": lambda rows: writers.saved(lambda file: scipy_io.mmwrite(file, POINTS)),
}


@pytest.mark.parametrize("name", POINT_TEXTS)
def test_a_text_format_of_points(read, name):
    data = read(POINT_TEXTS[name](POINTS.tolist()), kind="points")
    assert np.array_equal(data.coordinates, POINTS)


@pytest.mark.parametrize(
    "suffix", ["parquet", "geojson", "geojsonl", "shp", "shp.zip", "gpkg", "fgb", "kml", "gpx"]
)
def test_places_from_geopandas(read, tmp_path, suffix):
    frame = gpd.GeoDataFrame({"name": ["Bern"] * ROWS}, geometry=shapely.points(POINTS), crs=4326)
    path = tmp_path / f"places.{suffix}"
    if suffix == "parquet":
        frame.to_parquet(path)
    else:
        options = {"fgb": {"SPATIAL_INDEX": "NO"}, "kml": {"driver": "KML"}}
        frame.to_file(path, **options.get(suffix, {}))
    data = read(path)
    assert data.instance.space.name == "haversine"
    np.testing.assert_allclose(data.coordinates, POINTS[:, ::-1], rtol=0, atol=1e-9)


@cache
def network():
    graph = nx.Graph()
    graph.add_weighted_edges_from(EDGES)
    return graph


def by_igraph(path):
    graph = igraph.Graph(np.c_[TAILS, HEADS] - 1, edge_attrs={"weight": LENGTHS.tolist()})
    graph.write_pajek(str(path))


def as_lines(path):
    lines = shapely.linestrings(np.stack([POINTS, np.roll(POINTS, 1, axis=0)], axis=1))
    gpd.GeoDataFrame({"u": TAILS, "v": HEADS, "length": LENGTHS}, geometry=lines, crs=4326).to_file(
        path
    )


def as_text(top, form):
    return lambda path: path.write_text(top + writers.lines(form, EDGES))


GRAPH_WRITERS = {
    "networkx.gml": lambda path: nx.write_gml(network(), path),
    "networkx.graphml": lambda path: nx.write_graphml(network(), path),
    "networkx.gexf": lambda path: nx.write_gexf(network(), path),
    "networkx.net": lambda path: nx.write_pajek(network(), path),
    "networkx.edgelist": lambda path: nx.write_edgelist(network(), path),
    "igraph.net": by_igraph,
    "pandas.csv": lambda path: nx.to_pandas_edgelist(network()).to_csv(path),
    "geopandas.gpkg": as_lines,
    "scipy.mtx": lambda path: scipy_io.mmwrite(
        path, sparse.coo_array((LENGTHS, (TAILS - 1, HEADS - 1)), shape=(ROWS + 1, ROWS + 1))
    ),
    "dimacs.gr": as_text(f"p sp {ROWS + 1} {ROWS}\n", "a {} {} {}"),
    "median.txt": as_text(f"{ROWS + 1} {ROWS} 5\n", "{} {} {}"),
    "net.tntp": as_text(f"<NUMBER OF LINKS> {ROWS}\n<END OF METADATA>\n", "\t{}\t{}\t9\t{}\t1\t;"),
}


@pytest.mark.parametrize("name", GRAPH_WRITERS)
def test_a_graph(read, tmp_path, name):
    GRAPH_WRITERS[name](tmp_path / name)
    assert writers.content_of(read(tmp_path / name, kind="graph")) == EDGES


@pytest.mark.parametrize("form", ["cap", "ufllib", "cost table"])
def test_a_text_format_of_costs(read, form):
    text, settings = writers.cost_forms(RNG, COSTS, OPENING_COSTS)[form]
    assert writers.content_of(read(text, **settings)) == np.c_[OPENING_COSTS, COSTS].tolist()


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
@pytest.mark.parametrize("form", ["pivot", "long"])
def test_costs_from_pandas(read, tmp_path, form, suffix):
    sites, clients = (
        pd.Index(range(11, 111), name="site"),
        pd.Index(range(2001, 3001), name="client"),
    )
    frame = pd.DataFrame(COSTS, sites, clients)
    frame = frame.stack().to_frame("minutes") if form == "long" else frame.rename(columns=str)
    getattr(frame, f"to_{suffix}")(path := tmp_path / "costs")
    data = read(path, kind="costs")
    assert np.array_equal(data.instance.space.costs, COSTS)
    assert data.site_labels == tuple(map(str, sites))
