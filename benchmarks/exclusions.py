"""CPU, memory and area of large simulated exclusion layers, here and in another checkout.

python benchmarks/exclusions.py [--against FOLDER] [LAYER...]
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

SIDE_M, CELL_KM, CRS = 200_000, 0.25, "EPSG:32640"
CORNER = np.array([400_000, 3_400_000])
POINTS = 50_000


def network(random: np.random.Generator) -> np.ndarray:
    """50,000 segments of 250 m, end to end in 500 winding roads that cross."""
    headings = random.uniform(0, 2 * np.pi, (500, 1)) + np.cumsum(random.normal(0, 0.08, (500, 501)), axis=1)
    steps = 50 * np.stack([np.cos(headings), np.sin(headings)], axis=-1)
    roads = random.uniform(0, SIDE_M, (500, 1, 2)) + np.cumsum(steps, axis=1)
    return np.concatenate([shapely.linestrings(CORNER + roads[:, at : at + 6]) for at in range(0, 500, 5)])


def mesh(random: np.random.Generator) -> np.ndarray:
    """50,000 segments of about 1,250 m, four at each junction."""
    lattice = np.stack(np.meshgrid(*[np.arange(159) * 1250.0] * 2), axis=-1)
    nodes = CORNER + lattice + random.normal(0, 200, lattice.shape)
    pairs = ((nodes[1:], nodes[:-1]), (nodes[:, 1:], nodes[:, :-1]))
    return shapely.linestrings(np.concatenate([np.stack(ends, axis=2).reshape(-1, 2, 2) for ends in pairs]))


def scattered(random: np.random.Generator) -> np.ndarray:
    """50,000 segments of about 1 km, anywhere."""
    steps = random.normal(0, 200, (50_000, 5, 2))
    return shapely.linestrings(CORNER + random.uniform(0, SIDE_M, (50_000, 1, 2)) + np.cumsum(steps, axis=1))


def buildings(random: np.random.Generator) -> np.ndarray:
    """300,000 of them, in 1,000 villages and towns and on 5,000 lone farms."""
    sizes = random.lognormal(0, 1.2, 1000)
    place = random.choice(1000, 295_000, p=sizes / sizes.sum())
    spread = random.normal(0, 150, (295_000, 2)) * np.sqrt(sizes[place, None])
    xy = np.vstack(
        [random.uniform(0, SIDE_M, (1000, 2))[place] + spread, random.uniform(0, SIDE_M, (5000, 2))]
    )
    return shapely.box(*(CORNER + xy).T, *(CORNER + xy + random.uniform(6, 20, xy.shape)).T)


LAYERS = {
    "network": (network, 150),
    "mesh": (mesh, 150),
    "scattered": (scattered, 150),
    "buildings": (buildings, 500),
}


def measure(folder: Path, name: str) -> None:
    """Print the CPU seconds, the km², the peak memory in MB, and the seconds to test some points."""
    from windsite.gis.area import Area, Workspace
    from windsite.gis.boundary import read_boundary
    from windsite.gis.land import exclude_land
    from windsite.study.mapping import Exclusion, Map

    settings, nowhere = Map(boundary=folder / "area.gpkg", cell_km=CELL_KM), np.empty((0, 2))
    area = Area.of(read_boundary(settings), *nowhere.T, settings, folder)
    layer = Exclusion(name=name, path=folder / f"{name}.gpkg", buffer_m=LAYERS[name][1])
    began = time.process_time()
    land = exclude_land(Workspace(area, folder, lambda code, message: None), [layer], nowhere, 0)
    excluded = time.process_time()
    centres = area.grid.centres(*np.nonzero(area.cells))
    land.is_clear(centres[:: len(centres) // POINTS])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(excluded - began, land.excluded_km2, peak, time.process_time() - excluded)


def in_checkout(checkout: Path, folder: Path, name: str) -> list[float]:
    """Each measurement has a process of its own."""
    command = [sys.executable, __file__, "--measure", str(folder), name]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(checkout)}, cwd=folder)
    seconds, km2, peak, testing = figures = list(map(float, printed.split()))
    print(f"{name} in {checkout.name}: {seconds:.1f} s of CPU, {km2:,.1f} km², peak {peak:.0f} MB", end="")
    print(f"; {POINTS:,} points tested in {testing:.2f} s", flush=True)
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layers", nargs="*", default=list(LAYERS))
    parser.add_argument("--against", type=Path, help="a checkout of another release")
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        measure(options.measure, options.layers[0])
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        gpd.GeoSeries([shapely.box(*CORNER, *CORNER + SIDE_M)], crs=CRS).to_file(folder / "area.gpkg")
        for name in options.layers:
            shapes = gpd.GeoSeries(LAYERS[name][0](np.random.default_rng(0)), crs=CRS)
            shapes.to_crs("EPSG:4326").to_file(folder / f"{name}.gpkg")
            here = in_checkout(Path(__file__).resolve().parents[1], folder, name)
            if options.against:
                seconds, km2, peak, _ = np.divide(here, in_checkout(options.against.resolve(), folder, name))
                print(f"{name}: CPU {seconds:.2f}, area {km2 - 1:+.3%}, memory {peak:.2f}")


if __name__ == "__main__":
    main()
