"""The provinces or counties of an area, and the land that each has in each cell."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from windsite.errors import InputError, Warn
from windsite.gis.land import Land
from windsite.gis.parts import polygons_of
from windsite.gis.vectors import read_named_areas
from windsite.study.mapping import Map

_SLIVER = 0.005
"""A neighbour that overlaps the area by less than this share, of itself and of the area, is only drawn apart."""


@dataclass(frozen=True)
class Region:
    """A named part of the area. ``cells`` are places in the list of cells, and the arrays follow them."""

    name: str
    name_fa: str | None
    shape: shapely.MultiPolygon
    cells: NDArray
    subcells: NDArray
    usable_subcells: NDArray
    subcell_km2: float


def find_regions(settings: Map, land: Land, warn: Warn) -> list[Region]:
    """The features of ``map.regions``, or else of the boundary, cut to the area. Those of one name are one."""
    area, file = land.area, settings.regions or settings.boundary
    if file is None:
        return []
    regions = []
    named = read_named_areas(file, warn)
    windows = shapely.MultiPolygon(area.projection.windows(area.grid.bounds))
    for name, name_fa, parts in named:
        whole = shapely.union_all(area.projection.project(parts[shapely.intersects(windows, parts)]))
        shape = polygons_of(shapely.intersection(whole, area.boundary))
        if shape.area > _SLIVER * min(whole.area, area.boundary.area):
            regions.append(_region(name, name_fa, shape, land))
    if not regions and settings.regions:
        raise InputError(
            f"{file.path} has no polygon in the mapped area. Check its crs, or remove map.regions."
        )
    return regions if named else [_region(file.path.stem, None, area.boundary, land)]


def region_of_points(regions: list[Region], xy: NDArray) -> list[str | None]:
    """The name of the first region that holds each point."""
    names = np.full(len(xy), None)
    for region in reversed(regions):
        names[shapely.intersects_xy(region.shape, *xy.T)] = region.name
    return names.tolist()


def region_of_cells(regions: list[Region], count: int) -> NDArray:
    """For each cell, the place in the list of the region that holds most of it, or -1."""
    found, most = np.full(count, -1, np.int32), np.zeros(count, np.int16)
    for position, region in enumerate(regions):
        more = region.subcells > most.take(region.cells)
        won = region.cells[more]
        found[won], most[won] = position, region.subcells[more]
    return found


def _region(name: str, name_fa: str | None, shape: shapely.MultiPolygon, land: Land) -> Region:
    area, grid = land.area, land.area.grid
    window = grid.window(shape.bounds)
    fine = grid.subcells_of(window)
    subcells = grid.fine.part(*fine).burn(shapely.get_parts(shape)) & area.subcells[fine]
    inside, usable = grid.count(subcells), grid.count(subcells & land.usable[fine])
    held = inside > 0
    subcell_km2 = shape.area / 1e6 / max(int(inside.sum()), 1)
    return Region(name, name_fa, shape, area.numbers[window][held], inside[held], usable[held], subcell_km2)
