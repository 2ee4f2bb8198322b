"""Reads any raster that GDAL knows, at points or onto a grid, a tile at a time."""

import re
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import rasterio
from numpy.typing import NDArray
from pyproj import CRS, Transformer
from rasterio.enums import Resampling
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader
from rasterio.transform import Affine
from rasterio.warp import reproject
from rasterio.windows import Window
from scipy import ndimage

from windsite.disk_space import written_whole
from windsite.errors import InputError
from windsite.gis.bands import Band, describe_bands
from windsite.gis.crs import WGS84, distance_km, file_crs, transformed
from windsite.gis.grid import Grid
from windsite.gis.tiles import mosaic, tiles_in
from windsite.models.spatial.terrain import slope_deg
from windsite.study.mapping import RasterFile
from windsite.study.units import FOOT_M

UNKNOWN = 255
_TILE = 1024
_BLOCK = 128
"""Points in one square of this many pixels a side are read together."""
_CACHE_BYTES = 128 * 2**20
# Marks of a void that files often fail to declare.
_VOIDS = (-9999, -32767, -32768, -99999)
_VOIDS_BY_TYPE = {"int16": (*_VOIDS, 32767), "uint16": (65535,)}


@contextmanager
def open_raster(file: RasterFile, positive: bool = False) -> Iterator["Raster"]:
    """Open a raster or a folder of tiles, having checked its band and its coordinate system.

    With ``positive``, a value of 0 or less is a void.
    """
    try:
        with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", NotGeoreferencedWarning)
                tiles = tiles_in(file.path)
                dataset = rasterio.open(mosaic(tiles, file.band) if tiles else file.path)
            with dataset:
                yield Raster(file.model_copy(update={"band": 1}) if tiles else file, dataset, positive)
    except RasterioError as error:
        raise InputError(
            f"{file.path} cannot be read as a raster: {str(error.__cause__ or error).rstrip('.')}. "
            "Give a whole, unpacked GeoTIFF, or a folder of them. A vector file goes under the key path, not raster."
        ) from None


class Raster:
    """One band of an open file, as heights, slopes or whatever it holds. NaN is no value."""

    def __init__(self, file: RasterFile, dataset: DatasetReader, positive: bool = False) -> None:
        if not dataset.count:
            raise InputError(f"{file.path} holds several variables. Save the one you need as a GeoTIFF.")
        if file.band > dataset.count:
            raise InputError(f"{file.path} has no band {file.band}. Write band = 1 to {dataset.count}.")
        if dataset.transform.is_identity:
            raise InputError(f"{file.path} does not say where it lies. Save it as a georeferenced GeoTIFF.")
        self._file, self._dataset, self._positive = file, dataset, positive
        self.crs: CRS = file_crs(file.path, _declared_crs(file.path, dataset), file.crs)
        if self.crs.is_geographic and np.abs(dataset.bounds).max() > 400:
            raise InputError(f"{file.path} is not in degrees, as {self.crs.name} is. Give its true crs.")
        self._unit_m = self.height_unit_m() if file.slope else 1.0
        self._to_degrees = Transformer.from_crs(self.crs, WGS84, always_xy=True)

    @property
    def pixel_m(self) -> float:
        """The longer side of a pixel in the middle of the raster."""
        return float(np.max(self._steps_m(Window(self._dataset.width // 2, self._dataset.height // 2, 1, 1))))

    @property
    def bands(self) -> list[Band]:
        """What the file says of each of its bands."""
        return describe_bands(self._dataset)

    @property
    def bounds_deg(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        left, bottom, right, top = self._dataset.bounds
        return self._to_degrees.transform_bounds(left, min(bottom, top), right, max(bottom, top))

    def height_unit_m(self) -> float:
        """The metres in a unit of height. A raster laid out in feet must declare it, as either is common."""
        for axis in self.crs.axis_info:
            if axis.direction == "up":
                return axis.unit_conversion_factor
        unit = (self._dataset.units[self._file.band - 1] or "").lower()
        if re.search(r"ft|foot|feet", unit):
            return FOOT_M
        across = self.crs.axis_info[0]
        if (
            self.crs.is_geographic
            or across.unit_conversion_factor == 1
            or re.fullmatch(r"m|met(er|re)s?", unit)
        ):
            return 1.0
        code = self.crs.to_epsg() or "CODE"
        raise InputError(
            f"{self._file.path} has coordinates in {across.unit_name}, and does not give the unit of its "
            f'heights. Add crs = "EPSG:{code}+6360" beside its path if they are feet, or "EPSG:{code}+5703" '
            'if they are metres. Or set the unit of its band to "ft" or "m".'
        )

    def at(self, xy: NDArray, crs: CRS, smooth: bool = False) -> NDArray:
        """The pixel under each point, or with ``smooth`` the bilinear mean of the four nearest."""
        values = np.full(len(xy), np.nan)
        pixels = self._pixels(xy, crs)
        held = np.flatnonzero(
            ((pixels >= 0) & (pixels < (self._dataset.width, self._dataset.height))).all(axis=1)
        )
        blocks, block_of = np.unique(pixels[held] // _BLOCK @ [1, self._dataset.width], return_inverse=True)
        for block in range(len(blocks)):
            points = held[block_of == block]
            corner = pixels[points].min(axis=0).astype(int) - 1
            size = pixels[points].max(axis=0).astype(int) + 2 - corner
            around = self._read(Window(*corner.tolist(), *size.tolist()))
            values[points] = _sample(around, pixels[points] - corner, smooth)
        return values

    def on_grid(self, grid: Grid, scratch: Path, smooth: bool = False) -> NDArray:
        """Each cell's mean. With ``smooth``, pixels that are larger than the cells are interpolated."""
        how = Resampling.bilinear if smooth and self.pixel_m > grid.cell_m else Resampling.average
        with self._copy(grid, scratch, lambda values: values, "float32", np.nan) as copy:
            return _warp(copy, grid, how, "float32", np.nan)

    def meets(self, test: Callable[[NDArray], NDArray], grid: Grid, scratch: Path) -> tuple[NDArray, NDArray]:
        """For each subcell, 1, 0 or ``UNKNOWN``; and for each cell, whether any pixel in it meets the test.

        The test is put to the raster's own pixels, since a cell's mean would hide a cliff.
        """

        def outcome(values: NDArray) -> NDArray:
            return np.where(np.isnan(values), UNKNOWN, test(values))

        with self._copy(grid, scratch, outcome, "uint8", UNKNOWN) as copy:
            subcells = _warp(copy, grid.fine, Resampling.nearest, "uint8", UNKNOWN)
            if self.pixel_m > 2 * grid.fine.cell_m:
                return subcells, grid.count(subcells == 1) > 0
            return subcells, _warp(copy, grid, Resampling.max, "uint8", UNKNOWN) == 1

    @contextmanager
    def _copy(
        self, grid: Grid, scratch: Path, convert: Callable[[NDArray], NDArray], dtype: str, nodata: float
    ) -> Iterator[DatasetReader]:
        """The converted pixels under the grid, in a temporary file that GDAL can warp from."""
        window = self._window(grid)
        profile = {"driver": "GTiff", "count": 1, "tiled": True, "dtype": dtype, "nodata": nodata}
        profile |= {"width": window.width, "height": window.height, "crs": self.crs.to_wkt()}
        with tempfile.TemporaryDirectory(dir=scratch) as folder:
            path = Path(folder) / "layer.tif"
            profile["transform"] = self._dataset.window_transform(window)
            with written_whole(path), rasterio.open(path, "w", **profile) as copy:
                for top in range(0, window.height, _TILE):
                    for left in range(0, window.width, _TILE):
                        size = min(_TILE, window.width - left), min(_TILE, window.height - top)
                        values = self._read(Window(window.col_off + left, window.row_off + top, *size))
                        copy.write(convert(values).astype(dtype), 1, window=Window(left, top, *size))
            with rasterio.open(path) as copy:
                yield copy

    def _window(self, grid: Grid) -> Window:
        west, south, east, north = grid.bounds
        lattice = np.meshgrid(np.linspace(west, east, 65), np.linspace(south, north, 65))
        pixels = self._pixels(np.reshape(lattice, (2, -1)).T, grid.crs)
        pixels = pixels[np.isfinite(pixels).all(axis=1)]
        if len(pixels):
            margin = 2 + np.ptp(pixels, axis=0) / 60
            size = self._dataset.width, self._dataset.height
            left, top = np.clip(pixels.min(axis=0) - margin, 0, size).astype(int).tolist()
            right, bottom = np.clip(pixels.max(axis=0) + margin, 0, size).astype(int).tolist()
            if left < right and top < bottom:
                return Window(left, top, right - left, bottom - top)
        raise no_overlap(self._file)

    def _pixels(self, xy: NDArray, crs: CRS) -> NDArray:
        """Rows of column and row, with fractions."""
        x, y = transformed(Transformer.from_crs(crs, self.crs, always_xy=True), xy).T
        with np.errstate(invalid="ignore"):  # A point that the raster's projection cannot hold is infinite.
            if self.crs.is_geographic:
                middle = (self._dataset.bounds.left + self._dataset.bounds.right) / 2
                x = (x - middle + 180) % 360 - 180 + middle
            return np.column_stack(_through(~self._dataset.transform, x, y))

    def _read(self, window: Window) -> NDArray:
        if not self._file.slope:
            return self._read_stored(window)
        padded = Window(window.col_off - 1, window.row_off - 1, window.width + 2, window.height + 2)
        heights_m = self._read_stored(padded) * self._unit_m
        return slope_deg(heights_m, *self._steps_m(window))

    def _read_stored(self, window: Window) -> NDArray:
        """The window may reach beyond the raster."""
        dataset, band = self._dataset, self._file.band
        inside = window.intersection(Window(0, 0, dataset.width, dataset.height))
        stored = dataset.read(band, window=inside, masked=True).astype(np.float64).filled(np.nan)
        voids = _VOIDS_BY_TYPE.get(dataset.dtypes[band - 1], _VOIDS)
        stored[np.isin(stored, voids) | (np.abs(stored) > 1e30)] = np.nan
        if self._positive:
            stored[stored * dataset.scales[band - 1] + dataset.offsets[band - 1] <= 0] = np.nan
        values = np.full((window.height, window.width), np.nan, np.float32)
        top, left = inside.row_off - window.row_off, inside.col_off - window.col_off
        values[top : top + inside.height, left : left + inside.width] = (
            stored * dataset.scales[band - 1] + dataset.offsets[band - 1]
        )
        return values

    def _steps_m(self, window: Window) -> tuple[NDArray, NDArray]:
        """The width and height of a pixel on the ground, for each row of the window."""
        rows = window.row_off + 0.5 + np.arange(window.height)
        columns = np.full_like(rows, window.col_off + window.width / 2)

        def step(across: float, down: float) -> NDArray:
            ends = [
                _through(self._dataset.transform, columns + s * across, rows + s * down) for s in (-0.5, 0.5)
            ]
            start, end = (self._to_degrees.transform(x.tolist(), y.tolist()) for x, y in ends)
            return 1000 * distance_km(*start, *end)[:, None].astype(np.float32)

        return step(1, 0), step(0, 1)


def _declared_crs(path: Path, dataset: DatasetReader) -> str | None:
    """The Global Wind Atlas publishes its Weibull layers in degrees, without saying so."""
    if dataset.crs:
        return str(dataset.crs.to_wkt())
    is_of_the_atlas = re.search("combined-Weibull-[Ak]", f"{path.parent.name}/{path.name}", re.IGNORECASE)
    return "EPSG:4326" if is_of_the_atlas and np.abs(dataset.bounds).max() <= 360 else None


def no_overlap(file: RasterFile) -> InputError:
    """The fault of a raster that lies elsewhere."""
    return InputError(
        f"{file.path} has no values in the mapped area. Give the right tile, or correct its crs."
    )


def _sample(values: NDArray, pixels: NDArray, smooth: bool) -> NDArray:
    """At rows of column and row. A point in a void has no value; beside one, the other pixels share its weight."""
    under = values[tuple(pixels.astype(int).T[::-1])]
    if not smooth:
        return under
    known = np.isfinite(values)
    total, weight = (
        ndimage.map_coordinates(part.astype(float), pixels.T[::-1] - 0.5, order=1)
        for part in (np.where(known, values, 0), known)
    )
    return total / np.where(np.isnan(under), np.nan, weight)


def _through(affine: Affine, x: NDArray, y: NDArray) -> tuple[NDArray, NDArray]:
    return affine.a * x + affine.b * y + affine.c, affine.d * x + affine.e * y + affine.f


def _warp(source: DatasetReader, grid: Grid, how: Resampling, dtype: str, nodata: float) -> NDArray:
    result = np.full(grid.shape, nodata, dtype)
    place = {"dst_transform": grid.transform, "dst_crs": grid.crs.to_wkt()}
    reproject(rasterio.band(source, 1), result, dst_nodata=nodata, resampling=how, **place)
    return result
