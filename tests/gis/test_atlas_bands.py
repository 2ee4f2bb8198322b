"""Simulated atlases that state their own heights and units."""

from pathlib import Path

import numpy as np
import pytest
import rasterio
import xarray as xr
from rasterio.transform import from_origin

from windsite.errors import InputError
from windsite.gis.area import Area, Workspace
from windsite.gis.atlas import AtlasLayers
from windsite.gis.boundary import read_boundary
from windsite.study import load_study
from windsite.study.mapping import Atlas

CASE = Path(__file__).parent / "cases" / "p-netcdf-heights"
STUDY = load_study(CASE / "study.toml")
BOUNDARY = read_boundary(STUDY.map)
AREA = Area.of(BOUNDARY, np.empty(0), np.empty(0), STUDY.map, STUDY.file)
WEST, NORTH = BOUNDARY.bounds[0] - 1, BOUNDARY.bounds[3] + 1


def layers(scratch, path, height_m=100, **keys):
    said = {}
    atlas = Atlas(path=path, height_m=height_m, **{"crs": "EPSG:4326"} | keys)
    return AtlasLayers(Workspace(AREA, scratch, said.__setitem__), atlas), said


def speed_ms(*given, **keys):
    speed = layers(*given, **keys)[0].speed
    assert speed.at(AREA.centres()[:1]) == pytest.approx(speed.in_cells[0])
    return float(np.mean(speed.in_cells))


def geotiff(path, values, descriptions=(), unit=None, crs="EPSG:4326"):
    with rasterio.open(
        path, "w", "GTiff", 6, 6, len(values), crs, from_origin(WEST, NORTH, 0.5, 0.5), "float32"
    ) as file:
        file.write(np.ones((len(values), 6, 6), "float32") * np.reshape(values, (-1, 1, 1)))
        for number, text in enumerate(descriptions, 1):
            file.set_band_description(number, text)
        file.units = [unit] * len(values)
    return path


def netcdf(path, axes, **scalars):
    """Speeds of 6, 7 and so on along the last of some axes."""
    lat = ("lat", NORTH - np.arange(6) / 2, {"units": "degrees_north"})
    lon = ("lon", WEST + np.arange(6) / 2, {"units": "degrees_east"})
    shape = [len(values) for values in axes.values()]
    speeds = np.ones([*shape, 6, 6]) * (6 + np.arange(shape[-1] if shape else 1))[:, None, None].squeeze(
        () if shape else 0
    )
    xr.Dataset(
        {"wind": ([*axes, "lat", "lon"], speeds)}, axes | scalars | {"lat": lat, "lon": lon}
    ).to_netcdf(path)
    return path


def test_the_level_for_the_studys_height_is_read(tmp_path):
    assert speed_ms(tmp_path, CASE / "atlas.nc") == pytest.approx(7)
    tif = geotiff(tmp_path / "a.tif", [6, 7, 8], ["wind speed at 50 m", "wind_speed_100m", "WS150"])
    assert [speed_ms(tmp_path, tif, height) for height in (50, 100, 150)] == pytest.approx([6, 7, 8])


def test_another_height_than_the_files_is_refused(tmp_path):
    for path, keys, message in (
        (CASE / "atlas.nc", {"height_m": 80}, "bands are for 50, 100, 200 m"),
        (CASE / "atlas.nc", {"band": 1}, "band 1 is for 50 m"),
        (geotiff(tmp_path / "a.tif", [6], ["Mean wind speed at 50m"]), {}, "is for 50 m"),
        (netcdf(tmp_path / "a.nc", {}, height=10.0), {}, "is for 10 m"),
    ):
        with pytest.raises(InputError, match=message):
            layers(tmp_path, path, **keys)


def test_one_month_is_not_taken_for_the_year(tmp_path):
    path = netcdf(tmp_path / "a.nc", {"month": [1, 2, 3], "height": [50, 100]})
    with pytest.raises(InputError, match="3 bands, one for each month"):
        layers(tmp_path, path)
    assert speed_ms(tmp_path, path, band=4) == pytest.approx(7)
    unnamed = geotiff(tmp_path / "a.tif", [6, 7], ["Wind atlas, 250 m resolution"])
    assert "band 1 was read" in layers(tmp_path, unnamed)[1]["atlas_band"]
    assert layers(tmp_path, unnamed, band=1)[1] == {}


@pytest.mark.parametrize(
    ("unit", "value"),
    [("km/h", 18), ("ft s-1", 5 / 0.3048), ("knots", 5 * 3600 / 1852), ("mph", 5 / 0.44704)],
)
def test_the_files_own_unit_is_converted(tmp_path, unit, value):
    assert speed_ms(tmp_path, geotiff(tmp_path / "a.tif", [value], unit=unit)) == pytest.approx(5)


def test_a_power_density_is_no_speed(tmp_path):
    with pytest.raises(InputError, match="is no speed"):
        layers(tmp_path, geotiff(tmp_path / "a.tif", [15], unit="W/m2"))


def test_the_global_atlass_weibull_layers_are_in_degrees_without_saying_so(tmp_path):
    k = geotiff(tmp_path / "IRN_combined-Weibull-k_100m.tif", [2], crs=None)
    found, _ = layers(tmp_path, geotiff(tmp_path / "a.tif", [7]), weibull_k=k, crs=None)
    assert found.shape.in_cells == pytest.approx(2)


@pytest.mark.parametrize(
    "words",
    ["WS {} m (km/h)", "Mean wind speed ({} m) [km/h]", "Speed, {} m a.g.l. (km/h)", "at {} meters (km/h)"],
)
def test_a_description_gives_the_height_and_the_unit(tmp_path, words):
    path = geotiff(tmp_path / "a.tif", [14.4, 18], [words.format(50), words.format(100)])
    assert speed_ms(tmp_path, path) == pytest.approx(5)


def test_a_height_in_a_tag_or_on_an_axis_of_hub_heights_is_heeded(tmp_path):
    axis = {"hub_height": [50, 100]}
    assert speed_ms(tmp_path, netcdf(tmp_path / "a.nc", axis)) == pytest.approx(7)
    with rasterio.open(geotiff(tmp_path / "a.tif", [6], ["wind speed (250 m)"]), "r+") as file:
        file.update_tags(HEIGHT="50 m")
    with pytest.raises(InputError, match="is for 50 m"):
        layers(tmp_path, tmp_path / "a.tif")
