"""The three map stages on a simulated province of 100,000 km² at 250 m, with 100 stations, an atlas and six layers.

    python benchmarks/maps.py [--cells N] [--repeats N]

The reference is PyKrige's ordinary kriging of four wind maps with their variances, on the same cells. It is
called in parts, at the fastest of several sizes: in one call it needs several gigabytes. Each side runs in its own
process on one core, and is timed in CPU seconds. They take turns, and the medians count.
Exits 1 when a target is missed.
"""

import argparse
import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import AbstractContextManager
from pathlib import Path

import numpy as np

MAX_RATIO, MAX_MEMORY_MB = 0.3, 2000
CRS, WEST, SOUTH, SIDE = "EPSG:32640", 350_000, 3_400_000, 316_000
STATIONS = 100
MAPS = ("mean_speed_ms", "power_density_wm2", "hours_operating", "hours_strong")
STUDY = """
name = "Simulated benchmark"
simulated = true
stations = "stations.csv"
[[sources]]
kind = "weibull"
path = "weibull.csv"
height_m = 10
[assessment]
basis = "weibull"
[map]
boundary = "boundary.gpkg"
crs = "{crs}"
cell_km = {cell_km}
exclusions = [
    {{ name = "towns", path = "towns.gpkg", buffer_m = 1500 }},
    {{ name = "rivers", path = "rivers.gpkg", buffer_m = 200 }},
    {{ name = "reserves", path = "reserves.gpkg", buffer_m = 500 }},
    {{ name = "power lines", path = "lines.gpkg", buffer_m = 250 }},
    {{ name = "slope", raster = "terrain.tif", slope = true, above = 12 }},
]
criteria = [{{ name = "road_km", path = "roads.gpkg", prefer = "low" }}]
[map.atlas]
path = "atlas.tif"
height_m = 100
"""


def write_stations(folder: Path, rng: np.random.Generator) -> None:
    """Every mapped quantity varies in space, so none gets away with the plain mean."""
    import pandas as pd
    from pyproj import Transformer
    from scipy.spatial.distance import cdist

    xy = rng.uniform(0, SIDE, (STATIONS, 2))
    covariance = 0.95 * np.exp(-3 * cdist(xy, xy) / 200_000) + 0.05 * np.eye(STATIONS)
    c, k, calm, height = (np.linalg.cholesky(covariance) @ rng.standard_normal((STATIONS, 4))).T
    longitude, latitude = Transformer.from_crs(CRS, 4326, always_xy=True).transform(
        *np.add(xy, [WEST, SOUTH]).T
    )
    ids = pd.DataFrame({"station_id": [f"s{number}" for number in range(STATIONS)]})
    places = ids.assign(latitude=latitude, longitude=longitude, elevation_m=1200 + 300 * height)
    places.to_csv(folder / "stations.csv", index=False)
    winds = ids.assign(weibull_k=2 + 0.15 * k, weibull_c_ms=5.5 + 0.8 * c, calm_share=0.12 + 0.03 * calm)
    winds.to_csv(folder / "weibull.csv", index=False)


def write_layers(folder: Path, rng: np.random.Generator) -> None:
    """1,000 towns, 30 reserves, 180 rivers, roads and lines of 200 vertices, terrain at 100 m, an atlas at 250 m."""
    import geopandas as gpd
    import rasterio
    import shapely
    from scipy.ndimage import zoom

    def lines(count: int) -> np.ndarray:
        heading = rng.uniform(0, 7, (count, 1)) + rng.normal(0, 0.2, (count, 200)).cumsum(axis=1)
        steps = 500 * np.stack([np.cos(heading), np.sin(heading)], axis=-1)
        return shapely.linestrings(rng.uniform(0, SIDE, (count, 1, 2)) + steps.cumsum(axis=1))

    layers = {
        "boundary": [shapely.box(0, 0, SIDE, SIDE)],
        "towns": shapely.points(rng.uniform(0, SIDE, (1000, 2))),
        "rivers": lines(50),
        "roads": lines(100),
        "lines": lines(30),
        "reserves": shapely.buffer(shapely.points(rng.uniform(0, SIDE, (30, 2))), rng.uniform(2e3, 1e4, 30)),
    }
    for name, shapes in layers.items():
        placed = gpd.GeoSeries(shapes, crs=CRS).translate(WEST, SOUTH)
        (placed if name == "boundary" else placed.to_crs(4326)).to_file(folder / f"{name}.gpkg")
    relief = rng.standard_normal((100, 100))
    for name, pixel_m, mean, sd in (("terrain", 100, 1200, 250), ("atlas", 250, 7, 0.6)):
        values = (mean + sd * zoom(relief, SIDE / pixel_m / len(relief))).astype("float32")
        corner = rasterio.Affine(pixel_m, 0, WEST, 0, -pixel_m, SOUTH + SIDE)
        with rasterio.open(
            folder / f"{name}.tif", "w", "GTiff", *values.shape, 1, CRS, corner, "float32"
        ) as file:
            file.write(values, 1)


def prepare(folder: Path, cells: int) -> dict[str, float]:
    rng = np.random.default_rng(0)
    write_stations(folder, rng)
    write_layers(folder, rng)
    cell_km = round(SIDE / 1000 / cells**0.5, 3)
    (folder / "study.toml").write_text(STUDY.format(crs=CRS, cell_km=cell_km))
    return {}


def time_windsite(folder: Path, cells: int) -> dict[str, float]:
    """The seconds are those of the three stages, with storing the map and writing its files.

    The memory is the whole run's, report included.
    """
    from unittest import mock

    from windsite.flows import pipeline
    from windsite.study import load_study
    from windsite.tasks.candidates import outputs

    shutil.rmtree(folder / "output", ignore_errors=True)
    figures = Counter[str]()

    def timed(module: object, function: str, figure: str) -> AbstractContextManager:
        work = getattr(module, function)

        def counted(*arguments: object) -> None:
            start = time.process_time()
            work(*arguments)
            figures[figure] += time.process_time() - start

        return mock.patch.object(module, function, counted)

    with (
        timed(pipeline, "map_province", "seconds"),
        timed(outputs, "publish_cells", "writing_seconds"),
        timed(outputs, "publish_candidates", "writing_seconds"),
    ):
        pipeline.run_inline(load_study(folder / "study.toml"))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return dict(figures) | {"memory_mb": peak / (1e6 if sys.platform == "darwin" else 1e3)}


def time_pykrige(folder: Path, cells: int) -> dict[str, float]:
    from pykrige import OrdinaryKriging

    from windsite.warehouse.reading import open_warehouse

    with open_warehouse(folder / "study.toml") as con:
        stations = con.sql(
            "SELECT x_m, y_m, s.* FROM site_suitability s JOIN map_sites USING (site_id) WHERE informs_map"
        ).df()
        x, y = (
            con.sql(
                "SELECT west_m + (grid_column + 0.5) * cell_m AS x, north_m - (grid_row + 0.5) * cell_m AS y "
                "FROM map_cells, map_grid"
            )
            .fetchnumpy()
            .values()
        )

    def seconds(maps: tuple[str, ...], count: int, part: int) -> float:
        start = time.process_time()
        for name in maps:
            kriging = OrdinaryKriging(stations["x_m"], stations["y_m"], stations[name], "exponential")
            for first in range(0, count, part):
                kriging.execute("points", x[first : first + part], y[first : first + part])
        return time.process_time() - start

    part = min((1000, 2000, 10_000, 50_000), key=lambda part: seconds(MAPS[:1], min(len(x), 100_000), part))
    return {"seconds": seconds(MAPS, len(x), part), "cells": len(x)}


STAGES = {"prepare": prepare, "windsite": time_windsite, "pykrige": time_pykrige}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cells", type=int, default=1_600_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--stage", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.stage:
        if hasattr(os, "sched_setaffinity"):  # DuckDB and GDAL start threads of their own.
            os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
        print(json.dumps(STAGES[options.stage[0]](Path(options.stage[1]), options.cells)))
        return 0
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, __file__, "--cells", str(options.cells), "--stage"]

        def stage(name: str) -> dict[str, float]:
            return json.loads(subprocess.check_output([*command, name, folder], env=one_thread))

        stage("prepare")
        tries = [(stage("windsite"), stage("pykrige")) for _ in range(options.repeats)]
    ours, pykrige = (
        {name: statistics.median(one[name] for one in side) for name in side[0]}
        for side in zip(*tries, strict=True)
    )
    print("Each pair of tries:", ", ".join(f"{a['seconds']:.1f} / {b['seconds']:.1f} s" for a, b in tries))
    print(
        f"{pykrige['cells']:,.0f} cells, {STATIONS} stations, an atlas and six layers: {ours['seconds']:.1f} s"
    )
    ratio = ours["seconds"] / pykrige["seconds"]
    print(f"{ratio:.2f} times PyKrige's four maps, {pykrige['seconds']:.1f} s (target {MAX_RATIO:g} or less)")
    computing = ours["seconds"] - ours["writing_seconds"]
    print(
        f"without storing the cells and writing the files: {computing:.1f} s, {computing / pykrige['seconds']:.2f}"
    )
    print(f"peak memory of the whole run {ours['memory_mb']:,.0f} MB (target {MAX_MEMORY_MB:,} or less)")
    return int(ratio > MAX_RATIO or ours["memory_mb"] > MAX_MEMORY_MB)


if __name__ == "__main__":
    sys.exit(main())
