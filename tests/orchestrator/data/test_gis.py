"""GIS files through GDAL, coordinate systems through PROJ, and what a file cannot make them do."""

import os
import shutil
import sqlite3
import subprocess
import sys
import zipfile

import geopandas as gpd
import pyproj
import pytest
import shapely

SHOPS = gpd.GeoDataFrame(
    {"name": ["Zürich", "Bern"], "load": [3, 5]},
    geometry=shapely.points([[8.5, 47.25], [7.5, 47.0]]),
    crs=4326,
)
PLACES = [[47.25, 8.5], [47.0, 7.5]]
KML = (
    '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{}'
    "<Placemark><Point><coordinates>8.5,47.25</coordinates></Point></Placemark>"
    "<Placemark><Point><coordinates>7.5,47</coordinates></Point></Placemark></Document></kml>"
)
GPX = '<gpx version="1.1">{}<wpt lat="47.25" lon="8.5"/><wpt lat="47" lon="7.5"/></gpx>'
TRACK = GPX.replace("wpt", "trkpt").format("<trk><trkseg>").replace("</gpx", "</trkseg></trk></gpx")


@pytest.mark.parametrize("suffix", ["shp", "shp.zip", "gpkg"])
@pytest.mark.parametrize("crs", [4326, 6706, 2056])
def test_a_layer_gives_its_points_columns_and_system(read, tmp_path, suffix, crs):
    shops = SHOPS.to_crs(crs)
    shops.to_file(path := tmp_path / f"shops [1].{suffix}")
    data = read(path, weight="load", sites=shops, sort_by="name")
    points = shapely.get_coordinates(shops.geometry)[:, :: 1 if crs == 2056 else -1]
    assert data.instance.space.name == ("euclidean" if crs == 2056 else "haversine")
    assert data.coordinates.tolist() == data.instance.sites.locations.tolist() == points.tolist()
    assert (data.instance.weights.tolist(), data.sorted_order.tolist()) == ([3, 5], [1, 0])


@pytest.mark.parametrize(
    "text",
    [KML.format(""), KML.format("").encode("utf-16"), GPX.format(""), TRACK],
    ids=["kml", "utf-16", "waypoints", "track"],
)
def test_kml_and_gpx_are_known_by_their_content(read, text):
    assert read(text, name="points.txt").coordinates.tolist() == PLACES


def test_a_kmz_is_read_beside_its_icons(read, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "map.kmz", "w") as archive:
        archive.writestr("doc.kml", KML.format(""))
        archive.writestr("images/icon-1.png", "")
    assert read(path).coordinates.tolist() == PLACES


def test_a_layer_is_chosen_by_its_geometry_its_name_or_sheet(read, refusal, tmp_path):
    SHOPS.to_file(path := tmp_path / "all.gpkg", layer="shops")
    SHOPS.set_geometry(SHOPS.to_crs(2056).buffer(9)).to_file(path, layer="outlines")
    assert read(path).coordinates.tolist() == PLACES
    SHOPS[:1].to_file(path, layer="sites")
    assert "has tables on layers shops, sites; set sheet to one" in refusal(path)
    assert read(path, sheet="Shops", sites=path).instance.sites.locations.tolist() == PLACES[:1]
    assert "the geometry is a Polygon" in refusal(path, sheet="outlines")


def test_a_shapefile_needs_its_parts(refusal, tmp_path):
    SHOPS.to_file(path := tmp_path / "shops.shp")
    path.write_bytes(path.read_bytes()[:-20])
    assert "feature 1 (from 0)" in refusal(path) or "GDAL cannot read" in refusal(path)
    path.with_suffix(".shx").unlink()
    assert "is not a whole shapefile" in refusal(path)


def test_sites_in_another_system_are_refused_unless_it_is_the_same_in_effect(read, refusal):
    for ours, theirs in [(4326, 4258), (32632, 25832)]:
        assert len(read(SHOPS.to_crs(ours), sites=SHOPS.to_crs(theirs)).site_rows) == 2
    for ours, theirs in [(4326, 4230), (32632, 32633), (2056, 4326)]:
        message = refusal(SHOPS.to_crs(ours), sites=SHOPS.to_crs(theirs))
        assert f"EPSG:{ours}" in message and f"EPSG:{theirs}" in message
    assert "in grads" in refusal(SHOPS.to_crs(4807))


READ_ALL = """
import pathlib, sys
from orchestrator.data.settings import DataSettings
from orchestrator.data.read import read_data
from orchestrator.errors import InputError
for path in sys.argv[2:]:
    try:
        read_data(path, DataSettings(sites=sys.argv[1]))
        print("read")
    except InputError:
        print("refused")
"""


@pytest.mark.skipif(not shutil.which("strace"), reason="needs strace")
def test_no_file_makes_gdal_or_proj_open_another_path_or_an_address(tmp_path, server, pytestconfig):
    (secret := tmp_path / "secret.csv").write_text("x,y\n1,2\n")
    address = f"http://127.0.0.1:{server.server_port}/a"
    files = {}
    for at, target in enumerate([secret, f"/vsicurl/{address}", address]):
        layer = f"<OGRVRTLayer name='secret'><SrcDataSource>{target}</SrcDataSource></OGRVRTLayer>"
        vrt = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
        wfs = f"<OGRWFSDataSource><URL>{target}</URL></OGRWFSDataSource>"
        link = f"<NetworkLink><Link><href>{target}</href></Link></NetworkLink>"
        style = f"<Placemark><styleUrl>{target}#a</styleUrl></Placemark>"
        entity = f'<!DOCTYPE kml [<!ENTITY a SYSTEM "{target}">]>'
        crs = f'{{"crs": {{"type": "link", "properties": {{"href": "{target}"}}}},'
        files |= {f"{at}.vrt": vrt, f"{at}.shp": vrt, f"{at}.json": crs + SHOPS.to_json()[1:]}
        files[f"{at}-entity.kml"] = entity + KML.format("<name>&a;</name>")
        files[f"{at}-beside.kml"] = f"<kml></kml>{vrt}"
        for kind, inner in enumerate([vrt, wfs, link, style]):
            files |= {f"{at}-{kind}.kml": KML.format(inner), f"{at}-{kind}.gpx": GPX.format(inner)}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    paths = [tmp_path / name for name in files]
    extended = SHOPS.to_crs(3857).crs.to_wkt("WKT1_GDAL").partition(",EXTENSION")[0]
    definitions = [f"+init={secret}:1", f"+proj=merc +ellps=GRS80 +nadgrids={secret}"]
    definitions += [f'{extended},EXTENSION["PROJ4","{each}"]]' for each in definitions]
    definitions.append(pyproj.CRS(definitions[1]).to_wkt())
    for at, wkt in enumerate(definitions):
        for suffix in ("shp", "gpkg"):
            paths.append(tmp_path / f"crs-{at}.{suffix}")
            SHOPS.to_crs(3857).to_file(paths[-1])
        (tmp_path / f"crs-{at}.prj").write_text(wkt)
        with sqlite3.connect(paths[-1]) as database:
            database.execute(
                "UPDATE gpkg_spatial_ref_sys SET definition = ?, organization = 'NONE' "
                "WHERE srs_id = 3857",
                [wkt],
            )
    SHOPS.to_file(sites := tmp_path / "sites.gpkg")

    trace = ["strace", "-f", "-qq", "-e", "trace=file,connect", "-o", tmp_path / "trace"]
    command = [*trace, sys.executable, "-c", READ_ALL, sites, *paths]
    environment = os.environ | {"PROJ_NETWORK": "ON", "PROJ_NETWORK_ENDPOINT": address}
    outcomes = subprocess.check_output(command, cwd=pytestconfig.rootpath, env=environment).split()
    assert len(outcomes) == len(paths) and b"read" in outcomes
    calls = (tmp_path / "trace").read_text().splitlines()
    assert [call for call in calls if "secret.csv" in call or "AF_INET" in call] == []
    assert server.paths == []
