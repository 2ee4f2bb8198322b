"""National frontiers on land, from the world's outlines. They are true to about 2 km, and are no legal line."""

import math

import numpy as np
import shapely
from numpy.typing import NDArray

from windsite.gis.crs import Projection
from windsite.gis.parts import single_parts
from windsite.gis.shorelines import borders

NEAR_FRONTIER_KM = 10
_TRUE_TO_KM = 2
_SEARCH_M = 50_000
_SAME_LINE_M = 5000
"""A country's own outline is taken to be the frontier where it runs this near the world's."""


def frontier_km(shapes: NDArray, projection: Projection) -> NDArray:
    """From each shape, in a map's metres, to the nearest frontier. It is infinite beyond 50 km."""
    shapes = np.asarray(shapes, object)
    if not len(shapes):
        return np.empty(0)
    metres = shapely.distance(shapes, _world_lines(shapely.total_bounds(shapes), projection))
    return np.where(metres <= _SEARCH_M, metres / 1000, np.inf)


def within_km(distance_km: float) -> int:
    """A distance to a frontier as a bound in whole km, no finer than the outlines can tell."""
    return max(math.ceil(distance_km), _TRUE_TO_KM)


def frontier_near(
    area: shapely.Geometry, country: shapely.Geometry, projection: Projection
) -> shapely.Geometry:
    """The frontier within ``NEAR_FRONTIER_KM`` of an area, along its country's outline where that is the finer.

    All three are in a map's metres.
    """
    reach = area.simplify(100).buffer(1000 * NEAR_FRONTIER_KM)
    world = _world_lines(shapely.bounds(area), projection)
    outline = shapely.intersection(
        shapely.union_all(shapely.get_exterior_ring(shapely.get_parts(country))), reach
    )
    along_outline = shapely.intersection(outline, world.buffer(_SAME_LINE_M))
    elsewhere = shapely.difference(world & reach, outline.simplify(100).buffer(_SAME_LINE_M))
    parts = single_parts(np.array([along_outline, elsewhere]))
    return shapely.line_merge(shapely.MultiLineString(list(parts[shapely.get_dimensions(parts) == 1])))


def _world_lines(bounds: NDArray, projection: Projection) -> shapely.Geometry:
    west, south, east, north = bounds + _SEARCH_M * np.array([-1, -1, 1, 1])
    windows = projection.windows((west, south, east, north))
    lines = np.concatenate([borders(window.bounds, coarse=False) for window in windows])
    return shapely.union_all(projection.project(shapely.segmentize(lines, 0.1)))
