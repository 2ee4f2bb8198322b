"""Takes the excluded land out of the area.

Features are buffered and measured as exact shapes. Cells are split into subcells, so that a cell loses what
a layer covers of it and no more; a cell that a layer touches at all loses at least one subcell.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from windsite.console import show_progress
from windsite.gis.area import Area, Workspace
from windsite.gis.exclusions import Cover, cover_of, covers, rule_in_words
from windsite.gis.parts import polygons_of
from windsite.gis.setbacks import FeatureIndex
from windsite.study.mapping import Exclusion

_SPOTS_TRIED = 200
_STEPS_TO_REACH = 20


@dataclass
class Land:
    """What the exclusions leave."""

    area: Area
    exclusions: list[Exclusion]
    usable: NDArray
    """For each subcell."""
    raster_excluded: NDArray
    """For each subcell, whether a raster's limit excludes it."""
    main_layer: NDArray
    """For each cell, the place in ``exclusions`` of the layer that covers most of it, or -1."""
    features: dict[str, FeatureIndex] = field(default_factory=dict)
    shapes: dict[str, shapely.MultiPolygon] = field(default_factory=dict)
    """The buffered features of each vector layer, inside the boundary."""
    removed: list[dict[str, Any]] = field(default_factory=list)
    """The rows of ``exclusion_areas``."""

    @property
    def excluded_km2(self) -> float:
        """The area that the layers remove together."""
        return min(sum(row["added_km2"] for row in self.removed), self.area.km2)

    def excludes(self, xy: NDArray) -> pd.DataFrame:
        """Points by layers: whether the layer excludes the very spot."""
        crs = self.area.grid.crs
        hits = {
            layer.name: covers(layer, self.features.get(layer.name), xy, crs) for layer in self.exclusions
        }
        return pd.DataFrame(hits, index=range(len(xy)), dtype=bool)

    def is_clear(self, xy: NDArray) -> NDArray:
        """Whether no layer excludes each very spot."""
        return ~self.excludes(xy).any(axis=1).to_numpy()

    def metres_to_usable(self, point: NDArray, reach_m: float) -> float:
        """From a point to the nearest usable subcell; NaN where there is none.

        Outside the boundary there are no subcells, so a lattice of spots within reach is tried instead.
        """
        if not self.area.holds(point[None])[0]:
            steps = np.linspace(-reach_m, reach_m, 2 * _STEPS_TO_REACH + 1)
            offsets = np.reshape(np.meshgrid(steps, steps), (2, -1)).T
            metres = np.hypot(*offsets[self.is_clear(point + offsets)].T)
            return float(metres.min()) if (metres <= reach_m).any() else np.nan
        fine = self.area.grid.fine
        for radius_m in np.geomspace(fine.cell_m, np.hypot(*fine.shape) * fine.cell_m, 8):
            window = fine.window((*(point - radius_m), *(point + radius_m)))
            metres = np.hypot(*(fine.part(*window).centres(*np.nonzero(self.usable[window])) - point).T)
            if (metres <= radius_m).any():
                return float(metres.min())
        return np.nan

    def usable_part(self, rows: NDArray, columns: NDArray) -> tuple[shapely.MultiPolygon, NDArray]:
        """Some cells' outline less every exclusion, and usable points in it, those nearest its middle first."""
        grid, top, left = self.area.grid, rows.min(), columns.min()
        region = np.zeros((rows.max() - top + 1, columns.max() - left + 1), bool)
        region[rows - top, columns - left] = True
        region = region.repeat(grid.split, axis=0).repeat(grid.split, axis=1)
        window = grid.subcells_of(np.s_[top : rows.max() + 1, left : columns.max() + 1])
        fine = grid.fine.part(*window)
        shape = shapely.intersection(fine.trace(region & ~self.raster_excluded[window]), self.area.boundary)
        # A network of roads is one polygon, as wide as the map.
        near = shapely.intersection(
            self._parts.geometries[self._parts.query(shape)], shape.envelope.buffer(1)
        )
        cut = shapely.union_all(near)
        shape = polygons_of(shapely.difference(polygons_of(shape), cut))
        if shape.is_empty:
            return shape, np.empty((0, 2))
        spots = fine.centres(*np.nonzero(region & self.usable[window]))
        from_middle = np.hypot(*(spots - shapely.get_coordinates(shape.centroid)).T)
        spots = spots[np.argsort(from_middle, kind="stable")[:_SPOTS_TRIED]]
        return shape, spots[self.is_clear(spots)]

    @cached_property
    def _parts(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.get_parts(list(self.shapes.values())) if self.shapes else [])

    def cells(self) -> pd.DataFrame:
        """The columns of ``map_cells`` that describe the land."""
        area, grid = self.area, self.area.grid
        inside, usable = (grid.count(subcells)[area.cells] for subcells in (area.subcells, self.usable))
        names = pd.Index([layer.name for layer in self.exclusions], dtype=str)
        return pd.DataFrame(
            {
                "area_km2": inside * grid.fine.cell_km2,
                "usable_km2": usable * grid.fine.cell_km2,
                "excluded": 2 * usable < inside,
                "excluded_by": pd.Categorical.from_codes(self.main_layer[area.cells], names),
            },
            copy=False,
        )


class _Overlaps:
    """Measures what each layer adds to those before it: exactly among shapes, and by subcells with rasters."""

    def __init__(self, area: Area) -> None:
        self._shapes: list[shapely.MultiPolygon] = []
        self._under_shapes, self._under_any = np.zeros((2, *area.subcells.shape), bool)

    def added_share(self, subcells: NDArray, shape: shapely.MultiPolygon | None) -> float:
        """The share of a layer that no earlier one covers. A raster has no ``shape``."""
        share = 1.0
        if shape is not None and not shape.is_empty:
            share = _uncovered_m2(shape, self._shapes) / shape.area
            subcells = subcells & ~self._under_shapes
            self._shapes.append(shape)
            self._under_shapes |= subcells
        if count := np.count_nonzero(subcells):
            share *= np.count_nonzero(subcells & ~self._under_any) / count
        self._under_any |= subcells
        return min(share, 1.0)


def _uncovered_m2(shape: shapely.MultiPolygon, covers: list[shapely.MultiPolygon]) -> float:
    parts = shapely.get_parts(shape)
    for cover in covers:
        others = shapely.get_parts(cover)
        met, meeting = (np.unique(side) for side in shapely.STRtree(others).query(parts))
        left = shapely.difference(polygons_of(parts[met]), polygons_of(others[meeting]))
        parts = np.concatenate([np.delete(parts, met), shapely.get_parts(polygons_of(left))])
    return float(shapely.area(parts).sum())


def exclude_land(space: Workspace, exclusions: list[Exclusion], sites: NDArray, reach_m: float) -> Land:
    """Apply each exclusion in turn. ``sites`` are points, perhaps outside the area, to ask about later."""
    area, grid = space.area, space.area.grid
    land = Land(
        area,
        exclusions,
        area.subcells.copy(),
        np.zeros(area.subcells.shape, bool),
        np.full(grid.shape, -1, np.int16),
    )
    most = np.zeros(grid.shape, np.int16)
    overlaps = _Overlaps(area)
    for position, layer in enumerate(exclusions):
        show_progress(f"exclusion {position + 1} of {len(exclusions)}: {layer.name}")
        cover = cover_of(layer, space, sites, reach_m)
        if cover.features is not None:
            land.shapes[layer.name], land.features[layer.name] = cover.shape, cover.features
        added = overlaps.added_share(cover.subcells, cover.shape)
        _keep_small_features(cover, area)
        counts = grid.count(cover.subcells)
        land.main_layer[counts > most] = position
        most = np.maximum(most, counts)
        km2 = cover.km2 or int(counts.sum()) * grid.fine.cell_km2
        land.removed.append(
            {
                "layer": layer.name,
                "position": position + 1,
                "rule": rule_in_words(layer),
                "area_km2": km2,
                "share": km2 / area.km2,
                "added_km2": km2 * added,
                "unknown_km2": cover.unknown_km2,
            }
        )
        land.usable &= ~cover.subcells
        if layer.raster:
            land.raster_excluded |= cover.subcells
        if not km2:
            message = (
                f'"{layer.name}" excludes nothing inside the boundary. Check its limits, filter and crs.'
            )
            space.warn("empty_exclusion", message)
    return land


def _keep_small_features(cover: Cover, area: Area) -> None:
    """Give the layer one subcell in each cell where it slipped between the subcells' centres."""
    grid, split = area.grid, area.grid.split
    rows, columns = np.nonzero(cover.touched & area.cells & (grid.count(cover.subcells) == 0))
    inside = area.subcells.reshape(grid.rows, split, grid.columns, split)[rows, :, columns, :]
    down, across = np.divmod(inside.reshape(len(rows), split * split).argmax(axis=1), split)
    cover.subcells[rows * split + down, columns * split + across] = True
