"""The land within a distance of many features: as an outline, and as an exact test of points."""

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from windsite.gis.parts import single_parts

_FINE_ARC, _COARSE_ARC, _MANY_FEATURES = 32, 5, 5000
"""Sides of a quarter circle. Outlines are true to about 0.03% of the distance with 32, and 1% with 5."""
_HAIR_M = 1e-6
_BUFFERED_TOGETHER = 4
"""Neighbours are quicker to buffer as one than to join afterwards, but only while they are few."""
_MANY_VERTICES = 100


def land_within(features: NDArray, metres: float) -> NDArray:
    """The polygons, none overlapping, of all that is within a distance of some single-part features.

    Detail that is finer than the sides of an arc is dropped first, since joining the buffers is most of the work.
    """
    if metres and len(features):
        arc = _COARSE_ARC if len(features) > _MANY_FEATURES else _FINE_ARC
        angle = np.pi / 2 / arc
        is_line, bulge_m = shapely.get_dimensions(features) == 1, metres * (1 - np.cos(angle / 2))
        lines = shapely.simplify(_joined(features[is_line]), bulge_m, preserve_topology=False)
        features = np.concatenate([features[~is_line], lines])
        features, group = _neighbours(_with_hulls(features, side_m=metres * angle))
        distances = _true_to_area(features, group, metres, angle)
        groups = shapely.geometrycollections(features, indices=group)
        features = single_parts(shapely.buffer(groups, distances, quad_segs=arc))
    return single_parts(shapely.disjoint_subset_union_all(features))


def _true_to_area(features: NDArray, group: NDArray, metres: float, angle: float) -> NDArray:
    """Each group's distance, widened to make up for what the chords cut off its arcs.

    A feature's buffer has one whole circle of arcs, of which chords over an angle a keep sin(a) / a.
    """
    sides = np.where(shapely.get_dimensions(features) == 1, 2, 1)
    outline_m = np.bincount(group, 2 * np.pi * metres + sides * shapely.length(features))
    lost_m2 = np.bincount(group) * np.pi * metres**2 * (1 - np.sin(angle) / angle)
    return metres + lost_m2 / outline_m


def _joined(lines: NDArray) -> NDArray:
    """Roads come in short segments, whose round ends would be drawn only to be dissolved. These are long lines.

    GEOS joins lines only where two meet. So at a junction each pair that goes straight on is moved a hair aside.
    """
    vertices, counts = shapely.get_coordinates(lines).view(complex).ravel(), shapely.get_num_points(lines)
    first, last = np.cumsum(counts) - counts, np.cumsum(counts) - 1
    ends = np.concatenate([first, last])
    _, node, degree = np.unique(vertices[ends], return_inverse=True, return_counts=True)
    heading = np.exp(1j * np.angle(vertices[np.concatenate([first + 1, last - 1])] - vertices[ends]))
    mean_heading = np.bincount(node, heading.real) + 1j * np.bincount(node, heading.imag)
    # Counted round a junction from the side with no road, the first goes on as the first of the second half.
    order = np.lexsort((np.angle(heading * np.exp(-1j * np.angle(mean_heading[node]))), node))
    place = np.argsort(order) - (np.cumsum(degree) - degree)[node]
    vertices[ends] += _HAIR_M * (place % ((degree[node] + 1) // 2))
    meets = (degree[node] > 1).reshape(2, -1).any(axis=0)
    moved = shapely.set_coordinates(lines[meets], vertices[meets.repeat(counts)].view(float).reshape(-1, 2))
    return np.concatenate(
        [lines[~meets], shapely.get_parts(shapely.line_merge(shapely.multilinestrings(moved)))]
    )


def _with_hulls(features: NDArray, side_m: float) -> NDArray:
    """Features that are smaller than a square become one convex hull in each square, as a street's houses do."""
    bounds = shapely.bounds(features)
    is_small = (bounds[:, 2:] - bounds[:, :2]).max(axis=1) <= side_m / 2
    squares = (bounds[is_small, :2] + bounds[is_small, 2:]) // (2 * side_m)
    square_of = np.unique(squares @ [1, 1j], return_inverse=True)[1]
    order = np.argsort(square_of, kind="stable")
    xy, owner = shapely.get_coordinates(features[is_small][order], return_index=True)
    # A line through the vertices is the cheapest geometry to hold them, and needs two.
    paths = shapely.linestrings(xy.repeat(2, axis=0), indices=square_of[order][owner].repeat(2))
    return np.concatenate([features[~is_small], shapely.convex_hull(paths)])


def _neighbours(features: NDArray) -> tuple[NDArray, NDArray]:
    """The features in an order that keeps neighbours together, and the number of each one's group."""
    bounds = shapely.bounds(features)
    order = KDTree(bounds[:, :2] + bounds[:, 2:], leafsize=2).indices
    return features[order], np.arange(len(order)) // _BUFFERED_TOGETHER


class FeatureIndex:
    """Tells which points lie within a distance of any feature, by the features' own shapes."""

    def __init__(self, features: NDArray) -> None:
        is_intricate = shapely.get_num_coordinates(features) > _MANY_VERTICES
        self._simple, self._intricate = shapely.STRtree(features[~is_intricate]), features[is_intricate]

    def within(self, xy: NDArray, metres: float) -> NDArray:
        """A town has thousands of houses near a point, so only the nearest is found. A coast gets its own index."""
        points, is_near = shapely.points(xy), np.zeros(len(xy), bool)
        is_near[self._simple.query_nearest(points, max(metres, 1e-9), all_matches=False)[0]] = True
        rest = np.flatnonzero(~is_near)
        shapely.prepare(self._intricate)
        is_near[rest[shapely.STRtree(points[rest]).query(self._intricate, "dwithin", metres)[1]]] = True
        return is_near
