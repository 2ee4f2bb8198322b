"""The study's layers in the map's metres: features near the area, and values in cells and at sites."""

import numpy as np
import shapely
from numpy.typing import NDArray

from windsite.console import show_progress
from windsite.errors import InputError
from windsite.gis.area import Area, Workspace
from windsite.gis.crs import WGS84
from windsite.gis.parts import single_parts
from windsite.gis.rasters import Raster, no_overlap, open_raster
from windsite.gis.vectors import read_features
from windsite.models.arrays import blocks
from windsite.models.spatial.nearest import distances_in_cells
from windsite.study.mapping import Layer, RasterFile, VectorFile

SEARCH_KM = 1000
"""How far beyond the area and the stations the nearest feature is looked for."""
_COARSEST_SLOPE_M = 250


def shapes_near(area: Area, shapes: NDArray, sites: NDArray, margin_m: float) -> NDArray:
    """In metres, the parts of shapes in degrees that lie within a margin of the box round the area and the sites."""
    corners = np.vstack([np.reshape(area.grid.bounds, (2, 2)), sites])
    # The cut is made in degrees, because the far side of the earth cannot be projected.
    margin_m += 10_000
    (west, south), (east, north) = corners.min(axis=0) - margin_m, corners.max(axis=0) + margin_m
    pieces = []
    for window in area.projection.windows((west, south, east, north)):
        shapely.prepare(window)
        whole = shapely.contains(window, shapes)
        crossing = shapes[~whole & shapely.intersects(window, shapes)]
        pieces += [shapes[whole], shapely.segmentize(shapely.intersection(crossing, window), 0.1)]
    return single_parts(area.projection.project(single_parts(np.concatenate(pieces))))


def warn_of_coarse_slope(space: Workspace, name: str, file: RasterFile, raster: Raster) -> None:
    """Slopes flatten as pixels grow."""
    if file.slope and raster.pixel_m > _COARSEST_SLOPE_M:
        space.warn(
            "coarse_slope",
            f'"{name}": the pixels of {file.path.name} are {raster.pixel_m:,.0f} m across, so slopes '
            "come out far too gentle. Use an elevation model of 90 m or finer.",
        )


class Distance:
    """The distance in km to the nearest feature; 0 inside a polygon."""

    def __init__(self, space: Workspace, name: str, file: VectorFile, stations: NDArray) -> None:
        self._area = space.area
        shapes = read_features(file, space.warn).shapes
        self._shapes = shapes_near(space.area, shapes, stations, 1000 * SEARCH_KM)
        if not len(self._shapes):
            raise InputError(
                f'{file.path} has no feature within {SEARCH_KM:,} km of the map, so "{name}" has nothing to '
                "measure to. Check its crs, and that longitude comes before latitude."
            )
        self.in_cells = self._from_cells()

    def at(self, xy: NDArray) -> NDArray:
        """Exact distances."""
        _, metres = shapely.STRtree(self._shapes).query_nearest(
            shapely.points(xy), return_distance=True, all_matches=False
        )
        return metres / 1000

    def _from_cells(self) -> NDArray:
        """From each cell's centre to points along the features: too far by 0.3 of a cell at most."""
        grid = self._area.grid
        step_m = max(grid.cell_m / 5, shapely.length(self._shapes).sum() / 5e6)
        vertices = shapely.get_coordinates(shapely.segmentize(self._shapes, step_m))
        places = (
            np.column_stack([grid.north_m - vertices[:, 1], vertices[:, 0] - grid.west_m]) / grid.cell_m - 0.5
        )
        rows, columns = self._area.rows_and_columns
        km = distances_in_cells(rows, columns, places)
        km *= grid.cell_m / 1000
        km[grid.burn(self._shapes[shapely.get_dimensions(self._shapes) == 2])[self._area.cells]] = 0
        return km


class Values:
    """A raster's values: the pixel under a site, and the mean over a cell. ``factor`` converts their unit."""

    def __init__(
        self,
        space: Workspace,
        name: str,
        file: RasterFile,
        smooth: bool = False,
        positive: bool = False,
        factor: float = 1.0,
    ) -> None:
        area = space.area
        self.file, self._crs, self._smooth, self._positive = file, area.grid.crs, smooth, positive
        self._factor = factor
        with open_raster(file, positive) as raster:
            warn_of_coarse_slope(space, name, file, raster)
            self.pixel_m = raster.pixel_m
            self.in_cells = factor * raster.on_grid(area.grid, space.scratch, smooth)[area.cells]
        if np.isnan(self.in_cells).all():
            raise no_overlap(file)

    def at(self, xy: NDArray) -> NDArray:
        with open_raster(self.file, self._positive) as raster:
            return self._factor * raster.at(xy, self._crs, self._smooth)

    def at_centres(self, area: Area) -> NDArray:
        """In each cell, the value at its centre and not its mean."""
        values = np.empty(area.cell_count, np.float32)
        with open_raster(self.file, self._positive) as raster:
            for part in blocks(len(values)):
                values[part] = self._factor * raster.at(area.centres_in_degrees(part).T, WGS84, self._smooth)
        return values


class Elevation(Values):
    """The height of the ground in metres."""

    def __init__(self, space: Workspace, file: RasterFile) -> None:
        with open_raster(file) as raster:
            unit_m = raster.height_unit_m()
        super().__init__(space, "elevation", file, factor=unit_m)
        if (missing := np.isnan(self.in_cells).mean()) > 0.005:
            space.warn(
                "raster_gaps",
                f"{file.path.name} has no elevation for {missing:.1%} of the cells. They take the stations' "
                "air density, or without stations the standard one, which overstates power and energy on high ground.",
            )


Measure = Distance | Values
Where = NDArray | slice
"""Points, as rows of x and y in the map's metres, or a part of the list of cells."""


def value_of(layer: Measure, where: Where) -> NDArray:
    """In double precision, whatever the cells' values are held in."""
    return np.asarray(layer.in_cells[where] if isinstance(where, slice) else layer.at(where), float)


def measure(space: Workspace, layer: Layer, stations: NDArray, smooth: bool = False) -> Measure:
    """A criterion or a covariate."""
    show_progress(f"measuring {layer.name}")
    if isinstance(file := layer.source, RasterFile):
        return Values(space, layer.name, file, smooth)
    assert file
    return Distance(space, layer.name, file, stations)
