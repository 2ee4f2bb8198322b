"""The map's cells as plots for projects: no coarser than a kilometre, each with its room and its yield."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter

from windsite.gis.grid import Grid, count_in_squares
from windsite.gis.land import Land
from windsite.gis.parts import polygons_of
from windsite.models.project_areas import Patch

_COARSEST_M = 1000
_LEAST_FULL_SHARE = 0.1
"""A km² holds its full capacity while this share of it is usable, because a turbine needs only its own spot."""
_MOST_SPOTS = 2500
_FINEST_SPOTS_M = 50


@dataclass(frozen=True)
class PlotGrid:
    """The plots of a map. Each cell holds ``split`` by ``split`` of them."""

    land: Land
    grid: Grid
    split: int

    @classmethod
    def of(cls, land: Land) -> "PlotGrid":
        cells = land.area.grid
        divisors = [split for split in range(1, cells.split + 1) if cells.split % split == 0]
        split = next((split for split in divisors if cells.cell_m / split <= _COARSEST_M), cells.split)
        shape = cells.rows * split, cells.columns * split
        return cls(land, Grid(cells.crs, cells.west_m, cells.north_m, cells.cell_m / split, *shape), split)

    def spread(self, in_cells: NDArray) -> NDArray:
        """Each plot gets its cell's value, or 0 outside the boundary."""
        return self.land.area.on_grid(in_cells, 0).repeat(self.split, axis=0).repeat(self.split, axis=1)

    def room_mw(self, mw_per_km2: float) -> NDArray:
        """What each plot can hold: its part of the usable land of the km² around it, however small the plots are."""
        side = self.land.area.grid.split // self.split
        share = count_in_squares(self.land.usable, side) / np.float32(side**2)
        around = uniform_filter(share, max(round(_COARSEST_M / self.grid.cell_m), 1))
        return share / np.maximum(around, _LEAST_FULL_SHARE) * np.float32(self.grid.cell_km2 * mw_per_km2)

    def near(self, xy: NDArray, metres: float) -> NDArray:
        """Which plots have their centre within a distance of some points."""
        return self.grid.burn(shapely.buffer(shapely.points(xy), metres, quad_segs=4))

    def cells_of(self, patch: Patch) -> NDArray:
        """The places of an area's cells among the map's."""
        return np.unique(self.land.area.numbers[patch.rows // self.split, patch.columns // self.split])

    def outline(self, patch: Patch) -> shapely.MultiPolygon:
        """An area's plots, less every exclusion."""
        usable, _ = self.land.usable_part(patch.rows // self.split, patch.columns // self.split)
        if self.split == 1:
            return usable
        west_m, north_m = (
            self.grid.centres(patch.rows, patch.columns) + np.array([-1, 1]) * self.grid.cell_m / 2
        ).T
        squares = shapely.box(west_m, north_m - self.grid.cell_m, west_m + self.grid.cell_m, north_m)
        return polygons_of(shapely.intersection(usable, shapely.union_all(squares)))

    def spots(self, patch: Patch, outline: shapely.MultiPolygon) -> NDArray:
        """A lattice of places for turbines, each inside the outline and clear of every exclusion's exact shape."""
        step_m = max(np.sqrt(outline.area / _MOST_SPOTS), _FINEST_SPOTS_M)
        steps = int(np.clip(round(self.grid.cell_m / step_m), 1, 100))
        offsets = ((np.mgrid[:steps, :steps].reshape(2, -1).T + 0.5) / steps - 0.5) * self.grid.cell_m
        xy = (self.grid.centres(patch.rows, patch.columns)[:, None] + offsets).reshape(-1, 2)
        shapely.prepare(outline)
        xy = xy[shapely.contains_xy(outline, *xy.T)]
        return xy[self.land.is_clear(xy)] if len(xy) else xy
