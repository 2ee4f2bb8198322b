"""Writes GeoTIFF, GeoPackage and GeoJSON."""

import json
from collections.abc import Mapping
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio
import shapely
from numpy.typing import NDArray
from pyproj import CRS

from windsite.console import Progress
from windsite.disk_space import written_whole
from windsite.gis.area import Area
from windsite.gis.grid import Grid
from windsite.gis.parts import polygons_of

NO_VALUE = -9999.0
NO_CLASS = 255
_OUTLINE_POINTS = 20_000
_DRAWING_PIXELS = 1500
_RASTERS = [
    "mean_speed_10m_ms",
    "mean_speed_ms",
    "mean_speed_se_ms",
    "mean_speed_low_ms",
    "mean_speed_high_ms",
    "stations_level_speed_ms",
    "atlas_level_speed_ms",
    "power_density_wm2",
    "power_density_se_wm2",
    "hours_operating",
    "hours_operating_se",
    "hours_strong",
    "hours_strong_se",
    "score",
]
_DISTRIBUTION = ["weibull_k", "weibull_c_ms", "calm_share", "air_density_kgm3"]
_CLASS_COLOURS = {
    0: (190, 190, 190),
    1: (255, 255, 204),
    2: (194, 230, 153),
    3: (120, 198, 121),
    4: (49, 163, 84),
    5: (0, 104, 55),
}


def write_geotiffs(folder: Path, area: Area, cells: pd.DataFrame, layers: Mapping[str, NDArray]) -> None:
    """A GeoTIFF for each map. The criteria share one, so that their names need not be file names."""
    files = {"usable_share": {"usable_share": (cells["usable_km2"] / cells["area_km2"]).to_numpy()}}
    if layers:
        files["criteria"] = dict(layers)
    if "score" in cells:
        files |= {name: {name: cells[name].to_numpy()} for name in _RASTERS if name in cells}
        files["distribution"] = {name: cells[name].to_numpy() for name in _DISTRIBUTION}
        classes = {"suitability_class": cells["suitability_class"].to_numpy()}
        _write_geotiff(folder / "suitability_class.tif", area, classes, _CLASS_COLOURS)
    progress = Progress("drawing the rasters", len(files))
    for name, bands in files.items():
        _write_geotiff(folder / f"{name}.tif", area, bands)
        progress.advance()


def _write_geotiff(
    path: Path,
    area: Area,
    bands: Mapping[str, NDArray],
    colours: Mapping[int, tuple[int, int, int]] | None = None,
) -> None:
    """Named bands, each with a value for the area's cells. With colours, they are classes."""
    grid, (dtype, nodata) = area.grid, ("uint8", NO_CLASS) if colours else ("float32", NO_VALUE)
    profile = {"driver": "GTiff", "tiled": True, "compress": "deflate", "zlevel": 1, "interleave": "band"}
    profile |= {"width": grid.columns, "height": grid.rows, "transform": grid.transform}
    profile |= {"count": len(bands), "dtype": dtype, "nodata": nodata, "crs": grid.crs.to_wkt()}
    if not colours:
        profile["predictor"] = 3  # Differences between neighbours pack faster and smaller than the floats.
    with rasterio.MemoryFile() as memory:  # Python says that a disk is full, where GDAL may only log it.
        with memory.open(**profile, num_threads="all_cpus") as file:
            if colours:
                file.write_colormap(1, colours)
            for number, (name, values) in enumerate(bands.items(), 1):
                band = area.on_grid(values.astype(dtype, copy=False), nodata)
                band[np.isnan(band)] = nodata
                file.write(band[None], [number])
                file.set_band_description(number, name)
        path.write_bytes(memory.getbuffer())


def write_layer(path: Path, name: str, table: pd.DataFrame, shapes: object, crs: CRS) -> None:
    """Add a layer to a GeoPackage, unless it has no rows."""
    if len(table):
        frame = gpd.GeoDataFrame(table.reset_index(drop=True), geometry=gpd.GeoSeries(shapes, crs=crs))
        # Releases of GDAL before 3.7 warn about later versions.
        with written_whole(path):
            frame.to_file(path, layer=name, driver="GPKG", dataset_options={"VERSION": "1.2"})


def outline_rows(kind: str, shapes: Mapping[str, shapely.MultiPolygon], grid: Grid) -> pd.DataFrame:
    """The rows of ``map_outlines``, which the report draws, for some named shapes of one kind."""
    tolerance_m = max(grid.shape) * grid.cell_m / _DRAWING_PIXELS
    rows = [(kind, name, outline(shape, tolerance_m)) for name, shape in shapes.items() if not shape.is_empty]
    return pd.DataFrame(rows, columns=["kind", "name", "geojson"])


def outline(area: shapely.MultiPolygon, tolerance_m: float) -> str:
    """GeoJSON that is light enough to draw, in whole metres. Of many parts or holes, the largest stay."""
    parts = shapely.get_parts(area)
    parts = parts[np.argsort(-shapely.area(parts), kind="stable")[: _OUTLINE_POINTS // 8]]
    parts = np.array([_with_largest_holes(part, _OUTLINE_POINTS // 8 // len(parts) + 200) for part in parts])
    # Each part is simplified in proportion to its own size too, so that a small circle stays round.
    tolerance = np.minimum(tolerance_m, np.sqrt(shapely.area(parts)) / 30)
    for _ in range(6):
        parts = shapely.simplify(parts, tolerance)
        if shapely.get_num_coordinates(parts).sum() <= _OUTLINE_POINTS:
            break
        tolerance *= 2
    rounded = shapely.transform(shapely.orient_polygons(polygons_of(parts)), np.round)
    return json.dumps(json.loads(shapely.to_geojson(rounded)), separators=(",", ":")).replace(".0", "")


def _with_largest_holes(polygon: shapely.Polygon, count: int) -> shapely.Polygon:
    holes = shapely.get_rings(polygon)[1:]
    if len(holes) <= count:
        return polygon
    return shapely.Polygon(
        polygon.exterior, holes[np.argsort(-shapely.area(shapely.polygons(holes)))[:count]].tolist()
    )
