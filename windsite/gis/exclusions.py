"""One exclusion at a time: the land that it covers, whether it covers a point, and its rule in words."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS

from windsite.errors import InputError
from windsite.gis.area import Workspace
from windsite.gis.edges import Edges
from windsite.gis.measures import shapes_near, warn_of_coarse_slope
from windsite.gis.parts import polygons_of, single_parts
from windsite.gis.rasters import UNKNOWN, no_overlap, open_raster
from windsite.gis.setbacks import FeatureIndex, land_within
from windsite.gis.vectors import Features, read_features
from windsite.study.constraints import OSM_SUFFIX
from windsite.study.mapping import Exclusion, RasterFile, VectorFile

_SMALL_LOOP_KM2 = 0.1
"""Among open lines, a smaller loop is a roundabout or a slip road, and needs no remark."""
_CRACK_M = 50
"""Neighbouring polygons seldom meet exactly. A gap of up to twice this is no border."""


@dataclass(frozen=True)
class Cover:
    """What one layer covers inside the boundary."""

    subcells: NDArray
    touched: NDArray
    """Cells that it touches, among them all that it covers only in part."""
    km2: float
    unknown_km2: float = 0.0
    shape: shapely.MultiPolygon | None = None
    """None for a raster, as are the features."""
    features: FeatureIndex | None = None


def cover_of(layer: Exclusion, space: Workspace, sites: NDArray, reach_m: float) -> Cover:
    """``sites`` are points, perhaps outside the area, within ``reach_m`` of which ``covers`` will be asked."""
    if isinstance(source := layer.source, RasterFile):
        return _raster_cover(layer, source, space)
    return _vector_cover(layer, _features(layer, source, space, sites, reach_m), space)


def covers(layer: Exclusion, features: FeatureIndex | None, xy: NDArray, crs: CRS) -> NDArray:
    """Whether the layer excludes each very spot."""
    if isinstance(source := layer.source, RasterFile):
        with open_raster(source) as raster:
            return _beyond_limits(layer, raster.at(xy, crs))

    def within(metres: float) -> NDArray:
        assert features is not None
        return features.within(xy, metres)

    near = within(layer.buffer_m) if layer.excludes_near else np.zeros(len(xy), bool)
    return near | ~within(layer.farther_than_m) if layer.farther_than_m else near


def rule_in_words(layer: Exclusion) -> str:
    """Such as "within 500 m of roads.shp"."""
    if not layer.raster:
        what = layer.path.name if layer.path else "the area"
        what = f"the border of {what}" if layer.border else what
        near = f"within {layer.buffer_m:,g} m of {what}" if layer.buffer_m else f"inside {what}"
        far = f"farther than {layer.farther_than_m:,g} m from {what}" if layer.farther_than_m else ""
        return " or ".join(filter(None, [near * layer.excludes_near, far]))
    unit = "°" if layer.slope else ""
    ends = (("above", layer.above), ("below", layer.below))
    limits = [f"{word} {at:g}{unit}" for word, at in ends if at is not None]
    limits += [f"equal to {value:g}{unit}" for value in layer.values]
    return f"{'slope' if layer.slope else 'value'} {' or '.join(limits)} in {layer.raster.name}"


def _features(
    layer: Exclusion, file: VectorFile | None, space: Workspace, sites: NDArray, reach_m: float
) -> NDArray:
    if file is None:
        return _borders(shapely.get_parts(space.area.boundary))
    found = read_features(file, space.warn)
    lines_are_lines = layer.border or layer.name.endswith(OSM_SUFFIX)
    shapes = found.shapes if lines_are_lines else _with_insides(layer, found, space)
    shapes = shapes_near(space.area, shapes, sites, (layer.farther_than_m or layer.buffer_m) + reach_m)
    if layer.border:
        return _borders(shapes)
    if layer.excludes_near and not layer.buffer_m and (thin := shapely.get_dimensions(shapes) < 2).any():
        if thin.all():
            raise InputError(
                f'{file.path} holds points or lines, which cover no land. Add buffer_m to "{layer.name}".'
            )
        message = f'"{layer.name}": {thin.sum()} points or lines among its polygons exclude nothing.'
        space.warn("no_buffer", message + " Add buffer_m if they should.")
        return shapes[~thin]
    return shapes


def _with_insides(layer: Exclusion, found: Features, space: Workspace) -> NDArray:
    """Where all of a layer's lines close, they are outlines, and the areas inside take their place.

    Loops among open lines are more likely roads, and a ring round the whole map is its coast or its border.
    """
    rings = len(found.enclosed)
    if not rings or (found.open_lines and _largest_km2(found.enclosed) < _SMALL_LOOP_KM2):
        return found.shapes
    spots = shapely.points(*space.area.centres_in_degrees(np.s_[:: space.area.cell_count // 1000 + 1]))
    inside = shapely.STRtree(spots).query(found.enclosed, "contains")[0]
    surrounds_map = np.bincount(inside, minlength=1).max() > 0.9 * len(spots)
    start = f'"{layer.name}": its closed lines ({rings})'
    if found.open_lines or surrounds_map or layer.farther_than_m:
        message = f"{start} were taken as lines, and not as the areas that they enclose."
        space.warn("closed_lines", f"{message} If they are outlines, give them as polygons.")
        return found.shapes
    message = f"{start} were taken as outlines, so the land inside them is excluded too."
    space.warn("closed_lines", f"{message} If they are only lines, such as a ring road, add border = true.")
    return np.concatenate([found.shapes[shapely.get_dimensions(found.shapes) != 1], found.enclosed])


def _largest_km2(polygons: NDArray) -> float:
    """Roughly, of polygons in degrees, at 111 km to one of latitude."""
    return (shapely.area(polygons) * 111**2 * np.cos(np.radians(shapely.bounds(polygons)[:, 1]))).max()


def _borders(shapes: NDArray) -> NDArray:
    """The outline of all polygons together, and any lines as they are."""
    solid = shapely.get_dimensions(shapes) == 2
    whole = shapely.union_all(shapely.buffer(shapes[solid], _CRACK_M, join_style="mitre"))
    whole = whole.buffer(-_CRACK_M, join_style="mitre")
    return np.concatenate([single_parts(whole.boundary), shapes[~solid]])


def _vector_cover(layer: Exclusion, features: NDArray, space: Workspace) -> Cover:
    area, grid = space.area, space.area.grid
    bounds, (west, south, east, north) = shapely.bounds(features), grid.bounds
    beyond_grid_m = np.hstack([(west, south) - bounds[:, 2:], bounds[:, :2] - (east, north)]).max(axis=1)

    def within(metres: float) -> NDArray:
        return land_within(features[beyond_grid_m <= metres], metres)

    parts = _inside(area.boundary, within(layer.buffer_m)) if layer.excludes_near else features[:0]
    if layer.farther_than_m:
        beyond = shapely.difference(area.boundary, polygons_of(within(layer.farther_than_m)))
        parts = np.concatenate([parts, shapely.get_parts(polygons_of(beyond))])
    shape = polygons_of(parts)
    edges = Edges(parts, grid.fine.transform)
    subcells, touched = edges.fill(grid.fine.shape) & area.subcells, edges.entered(grid.shape, grid.split)
    return Cover(subcells, touched, shape.area / 1e6, 0.0, shape, FeatureIndex(features))


def _inside(boundary: shapely.MultiPolygon, polygons: NDArray) -> NDArray:
    """Only those that lie across the boundary need cutting."""
    is_whole = shapely.contains_properly(boundary, polygons)
    cut = shapely.intersection(polygons_of(polygons[~is_whole]), boundary)
    return np.concatenate([polygons[is_whole], shapely.get_parts(polygons_of(cut))])


def _raster_cover(layer: Exclusion, file: RasterFile, space: Workspace) -> Cover:
    area = space.area
    with open_raster(file) as raster:
        warn_of_coarse_slope(space, layer.name, file, raster)
        outcome, touched = raster.meets(
            lambda values: _beyond_limits(layer, values), area.grid, space.scratch
        )
    inside = np.count_nonzero(area.subcells)
    unknown = np.count_nonzero((outcome == UNKNOWN) & area.subcells) / inside
    if unknown == 1:
        raise no_overlap(file)
    if unknown > 0.005:
        space.warn(
            "raster_gaps",
            f'"{layer.name}": {file.path.name} has no value for {unknown:.1%} of the area. That land was not '
            "checked, and counts as usable.",
        )
    subcells = (outcome == 1) & area.subcells
    return Cover(subcells, touched, np.count_nonzero(subcells) / inside * area.km2, unknown * area.km2)


def _beyond_limits(layer: Exclusion, values: NDArray) -> NDArray:
    values = values.astype(np.float32, copy=False)
    beyond = np.isin(values, np.array(layer.values, np.float32))
    if layer.above is not None:
        beyond |= values > layer.above
    if layer.below is not None:
        beyond |= values < layer.below
    return beyond
