"""The plain parts of geometries."""

import numpy as np
import shapely
from numpy.typing import NDArray


def single_parts(shapes: NDArray | shapely.Geometry) -> NDArray:
    """The points, lines and polygons in any nest of collections."""
    parts = np.array(shapes, object, ndmin=1)
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts = shapely.get_parts(parts)
    return parts[~(shapely.is_empty(parts) | shapely.is_missing(parts))]


def polygons_of(shapes: NDArray | shapely.Geometry) -> shapely.MultiPolygon:
    """The polygons among geometries that do not overlap."""
    parts = single_parts(shapes)
    return shapely.multipolygons(parts[shapely.get_dimensions(parts) == 2])
