"""``[map.osm]``: an extract's features around an area, cut out once and kept as a GeoPackage."""

import hashlib
import json
import math
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from windsite.console import say, show_progress
from windsite.errors import InputError
from windsite.gis import osm_blocks, osm_reading, osm_tags
from windsite.gis.crs import WGS84, Projection
from windsite.study.constraints import Osm
from windsite.user_folders import cache_folder

NEAR_KM, FAR_KM = 10, 100
"""How far beyond the area and the widest setback features are kept; and how far roads and the grid are."""
_KM_PER_DEG = 111.2
_KEPT_SECONDS = 90 * 86_400


@dataclass(frozen=True)
class OsmClip:
    """A GeoPackage in degrees, with a layer for each kind of feature that was found."""

    path: Path
    kinds: list[str]
    incomplete: list[str]
    """The names of the areas that lack part of their outline."""
    covered: shapely.Geometry
    """What the extracts say that they cover, in degrees."""

    def features(self, kind: str, projection: Projection) -> pd.DataFrame:
        """``shape`` in a map's metres, ``name`` and ``voltage_kv``."""
        if kind not in self.kinds:
            return pd.DataFrame({"shape": np.empty(0, object), "name": None, "voltage_kv": np.nan})
        frame = gpd.read_file(self.path, layer=kind)
        shapes = projection.project(frame.geometry.to_numpy())
        return pd.DataFrame({"shape": shapes, "name": frame["name"], "voltage_kv": frame["voltage_kv"]})


@dataclass(frozen=True)
class OsmFeatures:
    """What a project connects to, and the turbines that stand already, in a map's metres. Any may be empty."""

    power_lines: pd.DataFrame
    """``shape``, ``name`` and ``voltage_kv``, which is NaN where it is not mapped."""
    substations: pd.DataFrame
    roads: NDArray
    turbines: NDArray
    """Rows of x and y."""

    @classmethod
    def of(cls, clip: OsmClip, projection: Projection) -> "OsmFeatures":
        def shapes(kind: str) -> NDArray:
            return clip.features(kind, projection)["shape"].to_numpy()

        return cls(
            clip.features("power_lines", projection),
            clip.features("substations", projection),
            np.concatenate([shapes("roads"), shapes("minor_roads")]),
            shapely.get_coordinates(shapes("existing_turbines")),
        )


def extracts_in(path: Path) -> list[Path]:
    """The file, or a folder's extracts."""
    files = sorted(path.glob("*.pbf")) if path.is_dir() else [path]
    if not files:
        raise InputError(f"{path} holds no .osm.pbf file. Give map.osm.path an OpenStreetMap extract.")
    return files


def clip_osm(settings: Osm, area: shapely.Geometry, scratch: Path) -> OsmClip:
    """The features around an area in degrees. They go to ``scratch`` where the cache cannot be written."""
    files = extracts_in(settings.path)
    near_km = NEAR_KM + max([NEAR_KM, *(metres / 1000 for metres in settings.setbacks_m.values())])
    near, far = _window(area, near_km), _window(area, FAR_KM)
    folder = _store(scratch) / _key(files, near, far)
    note, package = folder / "contents.json", folder / "OpenStreetMap.gpkg"
    if not (note.exists() and package.exists()):
        say(f"Cutting the area out of {', '.join(file.name for file in files)}. Later runs reuse it.")
        with TemporaryDirectory(dir=folder.parent) as work:
            extracts = [osm_reading.read_extract(file, near, far, Path(work)) for file in files]
            if not any(extract.features for extract in extracts):
                raise elsewhere(settings)
            contents = _write(extracts, Path(work) / package.name)
            (Path(work) / note.name).write_text(json.dumps(contents), "utf-8")
            folder.mkdir(exist_ok=True)
            for file in (package, note):
                (Path(work) / file.name).replace(file)
    folder.touch()
    contents = json.loads(note.read_text("utf-8"))
    covered = shapely.union_all([shapely.box(*bounds) for bounds in contents["bounds"]])
    if not covered.intersects(area):
        raise elsewhere(settings)
    return OsmClip(package, contents["kinds"], contents["incomplete"], covered)


def elsewhere(settings: Osm) -> InputError:
    """The fault of an extract of another place."""
    return InputError(
        f"{settings.path} has no features in the mapped area. Give the extract of its country, "
        "from download.geofabrik.de, or remove [map.osm]."
    )


def _write(extracts: list[osm_reading.Extract], package: Path) -> dict[str, list]:
    kinds = sorted({kind for extract in extracts for kind in extract.features})
    for kind in kinds:
        show_progress(f"storing the {kind.replace('_', ' ')}")
        table = pd.concat([part for extract in extracts for part in extract.features.pop(kind, [])])
        if len(extracts) > 1:  # Neighbouring extracts overlap.
            table = table[~pd.Index(shapely.to_wkb(table["shape"].to_numpy())).duplicated()]
        frame = gpd.GeoDataFrame(table.astype({"name": "str"}), geometry="shape", crs=WGS84)
        frame.to_file(package, layer=kind, index=False, promote_to_multi=False, SPATIAL_INDEX="NO")
    return {
        "kinds": kinds,
        "incomplete": sorted({name for extract in extracts for name in extract.incomplete}),
        "bounds": [_stated_or_world(extract.bounds) for extract in extracts],
    }


def _stated_or_world(bounds: tuple[float, float, float, float] | None) -> tuple[float, float, float, float]:
    if bounds and bounds[0] < bounds[2] and bounds[1] < bounds[3]:
        return bounds
    return -180, -90, 180, 90


def _window(area: shapely.Geometry, margin_km: float) -> shapely.Geometry:
    """A box around the area, out to whole tenths of a degree; one on each side where it crosses 180°."""
    points = shapely.get_coordinates(area)
    sides = [points]
    if np.ptp(points[:, 0]) > 180:
        sides = [points[points[:, 0] < 0], points[points[:, 0] >= 0]]
    north_deg = margin_km / _KM_PER_DEG
    east_deg = north_deg / math.cos(math.radians(min(np.abs(points[:, 1]).max() + north_deg, 85)))
    margin = np.array([east_deg, north_deg])
    corners = [
        (np.floor(10 * (s.min(axis=0) - margin)), np.ceil(10 * (s.max(axis=0) + margin))) for s in sides
    ]
    return shapely.union_all([shapely.box(*low / 10, *high / 10) for low, high in corners])


def _key(files: list[Path], near: shapely.Geometry, far: shapely.Geometry) -> str:
    """It changes with the files, the windows and the code that reads them."""
    digest = hashlib.sha256(near.wkb + far.wkb)
    for file in files:
        digest.update(repr((file.name, file.stat().st_size, file.stat().st_mtime_ns)).encode())
    for source in (__file__, osm_blocks.__file__, osm_reading.__file__, osm_tags.__file__):
        digest.update(Path(source).read_bytes())
    return digest.hexdigest()[:24]


def _store(scratch: Path) -> Path:
    """The folder of all clips, without those that have long been unused."""
    store = cache_folder() / "osm"
    try:
        store.mkdir(parents=True, exist_ok=True)
        store.touch()
    except OSError:
        return scratch
    for folder in store.iterdir():
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > _KEPT_SECONDS:
                shutil.rmtree(folder)
    return store
