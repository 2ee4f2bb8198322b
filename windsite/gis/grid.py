"""The grid of a map, and the finer grid inside it on which land is counted."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS
from rasterio import features
from rasterio.transform import Affine

from windsite.gis.edges import Edges

Bounds = tuple[float, float, float, float]

_SUBCELLS = 16_000_000


@dataclass(frozen=True)
class Grid:
    """Square cells, in rows from north to south."""

    crs: CRS
    west_m: float
    north_m: float
    cell_m: float
    rows: int
    columns: int

    @classmethod
    def covering(cls, crs: CRS, bounds: Bounds, cell_m: float) -> "Grid":
        """The smallest grid over the bounds whose edges are multiples of the cell size."""
        # A boundary drawn on those multiples comes back from degrees a hair beyond them.
        west, south = (math.floor(edge / cell_m + 1e-6) for edge in bounds[:2])
        east, north = (math.ceil(edge / cell_m - 1e-6) for edge in bounds[2:])
        return cls(crs, west * cell_m, north * cell_m, cell_m, max(north - south, 1), max(east - west, 1))

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def transform(self) -> Affine:
        return Affine(self.cell_m, 0, self.west_m, 0, -self.cell_m, self.north_m)

    @property
    def bounds(self) -> Bounds:
        width, height = self.columns * self.cell_m, self.rows * self.cell_m
        return self.west_m, self.north_m - height, self.west_m + width, self.north_m

    @property
    def cell_km2(self) -> float:
        return (self.cell_m / 1000) ** 2

    @property
    def split(self) -> int:
        """Subcells along a cell's side."""
        return min(max(math.isqrt(_SUBCELLS // (self.rows * self.columns)), 3), 20)

    @property
    def fine(self) -> "Grid":
        """The grid of subcells."""
        split = self.split
        return replace(self, cell_m=self.cell_m / split, rows=self.rows * split, columns=self.columns * split)

    def part(self, rows: slice, columns: slice) -> "Grid":
        """A rectangle of this grid."""
        west, north = self.west_m + columns.start * self.cell_m, self.north_m - rows.start * self.cell_m
        return Grid(self.crs, west, north, self.cell_m, rows.stop - rows.start, columns.stop - columns.start)

    def window(self, bounds: Bounds) -> tuple[slice, slice]:
        """The rows and columns that a box touches; none where it lies off the grid."""
        corners = self.locate(np.array([[bounds[0], bounds[3]], [bounds[2], bounds[1]]])) + np.array(
            [[0], [1]]
        )
        (top, left), (bottom, right) = np.clip(corners, 0, self.shape).astype(int).tolist()
        return slice(top, bottom), slice(left, right)

    def subcells_of(self, window: tuple[slice, slice]) -> tuple[slice, slice]:
        """The same rectangle on the grid of subcells."""
        rows, columns = (slice(side.start * self.split, side.stop * self.split) for side in window)
        return rows, columns

    def count(self, subcells: NDArray) -> NDArray:
        """How many subcells of each cell are true, on the whole grid or in a rectangle of its cells."""
        return count_in_squares(subcells, self.split)

    def locate(self, xy: NDArray) -> NDArray:
        """Each point's row and column, which may lie off the grid."""
        return np.floor(np.column_stack([self.north_m - xy[:, 1], xy[:, 0] - self.west_m]) / self.cell_m)

    def centres(self, rows: NDArray, columns: NDArray) -> NDArray:
        """Rows of x and y."""
        x, y = self.west_m + (columns + 0.5) * self.cell_m, self.north_m - (rows + 0.5) * self.cell_m
        return np.column_stack([x, y])

    def burn(self, polygons: NDArray) -> NDArray:
        """Which cells have their centre in one of the polygons."""
        return Edges(polygons, self.transform).fill(self.shape)

    def trace(self, cells: NDArray) -> shapely.MultiPolygon:
        """The outline of the cells that are true."""
        found = features.shapes(cells.astype(np.uint8), mask=cells, transform=self.transform)
        return shapely.MultiPolygon([shapely.geometry.shape(outline) for outline, _ in found])


def count_in_squares(subcells: NDArray, side: int) -> NDArray:
    """How many are true in each square of so many subcells a side."""
    rows = len(subcells) // side
    by_row = subcells.reshape(rows, side, -1).view(np.uint8).sum(axis=1, dtype=np.uint8)
    counts = np.zeros((rows, by_row.shape[1] // side), np.int16)
    for column in range(side):  # NumPy sums along so short an axis five times slower.
        counts += by_row[:, column::side]
    return counts
