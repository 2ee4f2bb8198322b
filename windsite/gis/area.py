"""Where a map lies: its boundary in metres, its grid, and which places are near enough to belong on it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from windsite.errors import InputError
from windsite.gis.crs import Projection, centre_of, distance_km
from windsite.gis.grid import Grid
from windsite.gis.parts import polygons_of
from windsite.models.arrays import blocks
from windsite.models.spatial.lattice import TOLERANCE, Lattice
from windsite.study.mapping import Map

REACH_KM = 3000
"""Beyond this distance from its centre, one projection no longer serves."""
_CENTRE_DEG = 2e-6
REMOTE_KM = 500
"""A station says nothing of land that is farther away."""
MAX_CELLS = 4_000_000
"""Inside the boundary. The rectangle around it, whose other cells cost little, may hold four times as many."""
_DEFAULT_CELLS = 50_000
_CELL_SIZES_M = (50, 100, 200, 250, 500, 1000, 2000, 2500, 5000, 10_000, 20_000, 50_000)
_EARTH_RADIUS_KM = 6371


@dataclass(frozen=True)
class Area:
    """The boundary, in the projection's metres, and the grid over it."""

    projection: Projection
    boundary: shapely.MultiPolygon
    grid: Grid

    @classmethod
    def of(
        cls,
        boundary: shapely.MultiPolygon | None,
        lon: NDArray,
        lat: NDArray,
        settings: Map,
        study_file: Path,
    ) -> "Area":
        """The area inside a boundary in degrees; without one, that around the given stations."""
        extent = (lon, lat) if boundary is None else tuple(shapely.get_coordinates(boundary).T)
        if (radius := _radius_km(*extent)) > REACH_KM:
            raise InputError(
                f"{study_file}: the area to map reaches {radius:,.0f} km from its centre, and one map can "
                f"reach {REACH_KM:,} km. Give a smaller map.boundary, or choose a part of it with where."
            )
        if settings.crs:
            projection = Projection.named(settings.crs, extent[0], extent[1], study_file)
        else:
            projection = Projection.around(*extent)
        if boundary is None:
            xy = projection.to_metres(lon, lat)
            outline = polygons_of(shapely.MultiPoint(xy).convex_hull.buffer(margin_m(xy)))
        else:
            outline = polygons_of(shapely.union_all(projection.project(shapely.get_parts(boundary))))
        shapely.prepare(outline)
        area = cls(projection, outline, _grid(projection, outline, settings.cell_km, study_file))
        if not area.cells.any():
            raise InputError(f"{study_file}: the boundary is far smaller than one cell. Lower map.cell_km.")
        return area

    @cached_property
    def subcells(self) -> NDArray:
        """Which subcells are inside the boundary."""
        return self.grid.fine.burn(shapely.get_parts(self.boundary))

    @cached_property
    def cells(self) -> NDArray:
        """Which cells are at least partly inside it. Every list of cells is of these, row by row."""
        return self.grid.count(self.subcells) > 0

    @cached_property
    def numbers(self) -> NDArray:
        """For each cell of the grid, its place in that list, or -1."""
        return np.where(self.cells, np.cumsum(self.cells, dtype=np.int32).reshape(self.grid.shape) - 1, -1)

    @cached_property
    def rows_and_columns(self) -> NDArray:
        """A row of those cells' rows, and one of their columns."""
        sides = np.indices(self.grid.shape, np.int32, sparse=True)
        return np.array([np.broadcast_to(side, self.grid.shape)[self.cells] for side in sides])

    @property
    def cell_count(self) -> int:
        return self.rows_and_columns.shape[1]

    def centres(self, which: NDArray | slice = slice(None)) -> NDArray:
        """The x and y of some cells, by their places in the list."""
        return self.grid.centres(*self.rows_and_columns[:, which])

    def centres_in_degrees(self, which: NDArray | slice = slice(None)) -> NDArray:
        """A row of their longitudes and one of their latitudes, true to 0.3 m."""
        rows, columns = self.rows_and_columns[:, which]
        degrees = np.empty((2, len(rows)))
        for part in blocks(len(rows)):
            degrees[:, part] = Lattice(self.grid.centres(rows[part], columns[part])).sample(
                lambda xy: self.projection.to_degrees(xy).T, np.empty((0, 2)), _CENTRE_DEG / TOLERANCE
            )
        return degrees

    def on_grid(self, in_cells: NDArray, outside: float) -> NDArray:
        """A value for each cell of the list, in the grid's rows and columns."""
        values = np.full(self.grid.shape, outside, in_cells.dtype)
        values[self.cells] = in_cells
        return values

    def __getstate__(self) -> dict[str, object]:
        """The rest is quicker to work out again than to store."""
        return {name: getattr(self, name) for name in ("projection", "boundary", "grid", "cells")}

    @property
    def km2(self) -> float:
        return float(self.boundary.area / 1e6)

    def holds(self, xy: NDArray) -> NDArray:
        """Which points are inside the boundary."""
        return shapely.intersects_xy(self.boundary, *xy.T)

    def cell_of(self, xy: NDArray) -> NDArray:
        """The place of each point's cell in the list of cells, or -1."""
        place = self.grid.locate(xy)
        on_grid = ((place >= 0) & (place < self.grid.shape)).all(axis=1)
        found = np.full(len(xy), -1)
        found[on_grid] = self.numbers[tuple(place[on_grid].astype(int).T)]
        return found


@dataclass(frozen=True)
class Workspace:
    """What reading a layer needs: the area, a folder for temporary files, and somewhere to send warnings."""

    area: Area
    scratch: Path
    warn: Callable[[str, str], None]
    """Takes a code and a message."""


def margin_m(xy: NDArray) -> float:
    """How far beyond its stations a map without a boundary goes."""
    return max(5000, 0.03 * float(np.hypot(*np.ptp(xy, axis=0))))


def near_stations(parts: NDArray, lon: NDArray, lat: NDArray) -> NDArray:
    """Which polygons, in degrees, hold a station or have one within ``REMOTE_KM`` along the chord."""
    near = np.zeros(len(parts), bool)
    if len(lon):
        vertices, owner = shapely.get_coordinates(parts, return_index=True)
        chords, _ = KDTree(_on_sphere(lon, lat)).query(_on_sphere(*vertices.T))
        near[owner[chords * _EARTH_RADIUS_KM <= REMOTE_KM]] = True
        near[shapely.STRtree(shapely.points(lon, lat)).query(parts, "intersects")[0]] = True
    return near


def strays(lon: NDArray, lat: NDArray, boundary: shapely.MultiPolygon | None) -> tuple[NDArray, NDArray]:
    """Which stations would lie among the rest with their coordinates swapped, and which are out of reach."""
    if boundary is None:
        middle = distance_km(lon[:, None], lat[:, None], lon[:200], lat[:200]).sum(axis=0).argmin()
        centre, radius = (lon[middle], lat[middle]), 0.0
    else:
        vertices = shapely.get_coordinates(boundary).T
        centre, radius = centre_of(*vertices), _radius_km(*vertices)
    given = distance_km(lon, lat, *centre)
    if_swapped = np.where(np.abs(lon) <= 90, distance_km(lat, np.clip(lon, -90, 90), *centre), np.inf)
    network = max(radius + 100, 2.5 * float(np.median(np.minimum(given, if_swapped))))
    swapped = (if_swapped <= network) & (given > network) & (given > if_swapped + 300)
    return swapped, ~swapped & (given > max(REACH_KM, radius + REMOTE_KM))


def _on_sphere(lon: NDArray, lat: NDArray) -> NDArray:
    lon, lat = np.radians(lon), np.radians(lat)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _radius_km(lon: NDArray, lat: NDArray) -> float:
    step = len(lon) // 5000 + 1
    return float(distance_km(lon[::step], lat[::step], *centre_of(lon, lat)).max())


def _grid(
    projection: Projection, outline: shapely.MultiPolygon, cell_km: float | None, study_file: Path
) -> Grid:
    west, south, east, north = outline.bounds
    extent_m2 = (east - west) * (north - south)
    counted_m2 = max(outline.area, extent_m2 / 4)

    def finest(area_m2: float, cells: int) -> float:
        return next((size for size in _CELL_SIZES_M if area_m2 / size**2 <= cells), _CELL_SIZES_M[-1])

    cell_m = round(1000 * cell_km, 3) if cell_km else finest(extent_m2, _DEFAULT_CELLS)
    if (cells := counted_m2 / cell_m**2) > MAX_CELLS:
        raise InputError(
            f"{study_file}: map.cell_km = {cell_m / 1000:g} gives {cells:,.0f} cells; the limit is {MAX_CELLS:,}. "
            f"Write cell_km = {finest(counted_m2, MAX_CELLS) / 1000:g} or more, or give a smaller boundary."
        )
    return Grid.covering(projection.crs, outline.bounds, cell_m)
