"""Reads the wanted features of an OpenStreetMap extract, a batch at a time, so that a country fits in memory."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import shapely
from numpy.typing import NDArray
from pyogrio._err import _ERROR_STACK, capture_errors
from pyogrio.errors import DataLayerError, DataSourceError

from windsite.console import show_progress
from windsite.errors import InputError
from windsite.gis import osm_tags
from windsite.gis.crs import repaired
from windsite.gis.osm_blocks import Contents, DamagedExtract, Relation, read_contents
from windsite.gis.parts import single_parts

_GDAL_LAYERS = ("points", "lines", "multipolygons", "multilinestrings", "other_relations")
_BLOCK_DEG = 0.001
"""The buildings of one square of this size, about 100 m, become one shape."""
_MOST_BLOCKS, _LARGEST_BLOCK_DEG = 200_000, 0.008
"""Where there would be more shapes than this, as in a whole country, the squares grow, up to about 800 m."""
_BUILDINGS_AT_ONCE = 200_000
_WIDEST_GAP = 0.4
"""An area's way is closed if its ends lie within this share of its length."""
_STOPS_GDAL = re.compile("node id|temporary|parsing|accumulated|failed (to|insert)|memory", re.IGNORECASE)
"""In the errors after which its driver reads no further. It goes on after those of a feature's geometry."""


class _Unsorted(DamagedExtract):
    """The nodes' ids do not rise, as in a file from an editor. GDAL's slower index can read it."""


@dataclass
class Extract:
    """The features of one file, in degrees."""

    bounds: tuple[float, float, float, float] | None = None
    """What the file says that it covers."""
    features: dict[str, list[pd.DataFrame]] = field(default_factory=lambda: defaultdict(list))
    """By kind, tables of ``shape``, ``name`` and ``voltage_kv``."""
    incomplete: list[str] = field(default_factory=list)
    """The names of the areas that lack part of their outline."""


def read_extract(path: Path, near: shapely.Geometry, far: shapely.Geometry, scratch: Path) -> Extract:
    """Roads and the grid that touch ``far``, and all other features that touch ``near``."""
    try:
        contents = read_contents(path, osm_tags.AREA_KEYS)
        with _gdal_settings(scratch) as config:
            try:
                return _Reader(path, config, near, far, is_sorted=True).read(contents)
            except _Unsorted:
                return _Reader(path, config, near, far, is_sorted=False).read(contents)
    except (DamagedExtract, DataSourceError, DataLayerError, OSError) as error:
        raise InputError(
            f"{path} cannot be read as an OpenStreetMap extract: {str(error).rstrip('.')}. "
            "Give a whole .osm.pbf file, such as one from download.geofabrik.de."
        ) from None


class _Reader:
    """Sorts batches of features into an extract's kinds."""

    def __init__(
        self, path: Path, config: Path, near: shapely.Geometry, far: shapely.Geometry, is_sorted: bool
    ) -> None:
        self._path, self._near, self._far = path, near, far
        self._options = {"CONFIG_FILE": str(config), "USE_CUSTOM_INDEXING": "YES" if is_sorted else "NO"}
        self.extract = Extract()
        self._building_boxes: list[NDArray] = [np.empty((0, 4))]
        shapely.prepare([near, far])

    def read(self, contents: Contents) -> Extract:
        built = set()
        for batch in self._batches("multipolygons", None):
            built.update(batch["osm_id"].dropna())
            self._sort(batch)
        dropped = [relation for relation in contents.relations if str(relation.osm_id) not in built]
        members = pd.Index({str(way) for relation in dropped for way in relation.outer_ways}, dtype=str)
        ways: dict[str, bytes] = {}
        for batch in self._batches("lines", self._far.bounds):
            self._sort(batch)
            ways.update(batch.loc[members.get_indexer(batch["osm_id"]) >= 0, ["osm_id", "wkb"]].to_numpy())
        for batch in self._batches("points", self._far.bounds):
            self._sort(batch)
        self._recover(dropped, ways)
        self._building_boxes = [np.concatenate(self._building_boxes)]
        blocks = _blocks_of(self._building_boxes.pop())
        self._keep("homes", blocks, pd.DataFrame({"name": None, "voltage": None}, range(len(blocks))))
        self.extract.bounds = contents.bounds
        return self.extract

    def _batches(self, layer: str, box: tuple[float, ...] | None) -> Iterator[pd.DataFrame]:
        """Tables of ``osm_id``, the tags, and ``wkb``. pyogrio ends such a stream in silence when GDAL fails."""
        options = {"layer": layer, "bbox": box, "use_pyarrow": True, **self._options}
        with pyogrio.open_arrow(self._path, **options) as (about, reader), capture_errors():
            count = 0
            for batch in reader:
                count += len(batch)
                show_progress(f"{self._path.name}: {count:,} {layer} read")
                yield batch.to_pandas().rename(columns={about["geometry_name"] or "wkb_geometry": "wkb"})
            stops = [str(error) for error in _ERROR_STACK.get() if _STOPS_GDAL.search(str(error))]
        if stops:
            raise (_Unsorted if "node id" in stops[0] else DamagedExtract)(stops[0])

    def _sort(self, batch: pd.DataFrame) -> None:
        for kind, wanted in osm_tags.kinds_of(batch).items():
            if not wanted.any():
                continue
            rows = batch.loc[wanted, ["wkb", "name", "voltage"]]
            shapes = shapely.from_wkb(rows["wkb"].to_numpy(), on_invalid="fix")
            window = self._far if kind in osm_tags.NETWORKS else self._near
            inside = shapely.intersects(window, shapely.envelope(shapes))
            if kind == "buildings":
                self._building_boxes.append(shapely.bounds(shapes[inside]))
            else:
                self._keep(kind, _as_kind(kind, shapes[inside]), rows[inside])

    def _keep(self, kind: str, shapes: NDArray, rows: pd.DataFrame) -> None:
        voltages = rows["voltage"].astype(object).map(osm_tags.voltage_kv).to_numpy(float)
        table = pd.DataFrame({"shape": shapes, "name": rows["name"].to_numpy(), "voltage_kv": voltages})
        table = table[~shapely.is_empty(shapes) & ~shapely.is_missing(shapes)]
        if len(table):
            self.extract.features["water" if kind == "rivers" else kind].append(table)

    def _recover(self, dropped: list[Relation], ways: dict[str, bytes]) -> None:
        """What is left of each relation that GDAL could not build. Straight lines close its outline.

        Water keeps only its banks, since a line across a river's bend would take in dry land.
        """
        tags = pd.DataFrame([relation.tags for relation in dropped], columns=osm_tags.KEYS)
        kinds = osm_tags.kinds_of(tags)[list(osm_tags.AREAS)]
        for row, column in zip(*np.nonzero(kinds.to_numpy()), strict=True):
            relation, kind = dropped[row], kinds.columns[column]
            held = [ways[str(way)] for way in relation.outer_ways if str(way) in ways]
            lines = single_parts(shapely.line_merge(shapely.union_all(shapely.from_wkb(held))))
            shapes = _closed(lines, _WIDEST_GAP if kind == "water" else 1)
            shapes = shapes[shapely.intersects(self._near, shapes)]
            self._keep("homes" if kind == "buildings" else kind, shapes, tags.iloc[[row] * len(shapes)])
            if len(shapes) and kind in ("protected_areas", "military_land", "airfields"):
                self.extract.incomplete.append(relation.tags.get("name", f"relation {relation.osm_id}"))


def _as_kind(kind: str, shapes: NDArray) -> NDArray:
    """Valid shapes with the dimension that their kind has."""
    if kind in osm_tags.AREAS:
        return _closed(shapes, _WIDEST_GAP)
    if kind in osm_tags.POINTS:
        return shapely.centroid(shapes)
    return np.where(shapely.get_dimensions(shapes) == 2, shapely.boundary(shapes), shapes)


def _closed(shapes: NDArray, widest_gap: float) -> NDArray:
    """Valid shapes, with each line that nearly closes as a polygon. One that encloses nothing stays a line."""
    gaps = shapely.distance(shapely.get_point(shapes, 0), shapely.get_point(shapes, -1))
    rings = (shapely.get_num_points(shapes) > 2) & (gaps <= widest_gap * shapely.length(shapes))
    points, owners = shapely.get_coordinates(shapes[rings], return_index=True)
    shapes = shapes.copy()
    if rings.any():
        shapes[rings] = shapely.polygons(shapely.linearrings(points, indices=owners))
    return repaired(shapes)


def _blocks_of(boxes: NDArray) -> NDArray:
    """The convex hull of the buildings in each small square. ``boxes`` are rows of west, south, east and north.

    A province can have a million buildings. A setback from the hulls holds each building's own, and little more.
    """
    size_deg = _BLOCK_DEG
    while size_deg < _LARGEST_BLOCK_DEG and len(pd.unique(_squares(boxes, size_deg))) > _MOST_BLOCKS:
        size_deg *= 2
    squares = _squares(boxes, size_deg)
    order, hulls = np.argsort(squares, kind="stable"), [np.empty(0, object)]
    for start in range(0, len(order), _BUILDINGS_AT_ONCE):
        some = order[start : start + _BUILDINGS_AT_ONCE]
        block = np.unique(squares[some], return_inverse=True)[1]
        corners = boxes[some][:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 2)
        hulls.append(shapely.convex_hull(shapely.linestrings(corners, indices=block.repeat(4))))
    return np.concatenate(hulls)


def _squares(boxes: NDArray, size_deg: float) -> NDArray:
    """A number for the square that each box starts in."""
    return np.floor(boxes[:, :2] / size_deg).astype(np.int64) @ [1_000_000, 1]


@contextmanager
def _gdal_settings(scratch: Path) -> Iterator[Path]:
    """A file that gives GDAL's driver our tags as fields, while its index of nodes goes to ``scratch``.

    Closed ways come as lines, which GDAL need not hold back until the end of the file.
    """
    lines = ["[general]"] if pyogrio.__gdal_version__ >= (3, 10) else []
    lines += ["closed_ways_are_polygons=none", "attribute_name_laundering=no", "report_all_ways=yes"]
    for layer in _GDAL_LAYERS:
        lines += [f"[{layer}]", "osm_id=yes", f"attributes={','.join(osm_tags.KEYS)}", "other_tags=no"]
    config = scratch / "osmconf.ini"
    config.write_text("\n".join(lines) + "\n", "utf-8")
    before = pyogrio.get_gdal_config_option("CPL_TMPDIR")
    pyogrio.set_gdal_config_options({"CPL_TMPDIR": str(scratch)})
    try:
        with warnings.catch_warnings(action="ignore"):  # GDAL remarks on open rings, which are repaired.
            yield config
    finally:
        pyogrio.set_gdal_config_options({"CPL_TMPDIR": before})
