"""The area that a study maps."""

import shapely

from windsite.errors import InputError, Warn, unheard
from windsite.gis.parts import polygons_of
from windsite.gis.vectors import read_features
from windsite.study.mapping import Map


def read_boundary(settings: Map | None, warn: Warn = unheard) -> shapely.MultiPolygon | None:
    """The boundary in longitude and latitude, or None where the study gives none.

    Lines that close are taken as the outline of the area that they enclose.
    """
    if settings is None or settings.boundary is None:
        return None
    found = read_features(settings.boundary, warn)
    dimensions = shapely.get_dimensions(found.shapes)
    polygons = found.shapes[dimensions == 2]
    if len(polygons):
        area = polygons_of(shapely.union_all([*polygons, *found.enclosed]))
    else:  # Lines may also close where they cross, and a ring inside another is a hole.
        area = polygons_of(shapely.build_area(shapely.union_all(found.shapes[dimensions == 1])))
        area = area or polygons_of(shapely.union_all(found.enclosed))
    if area.is_empty:
        raise InputError(
            f"{settings.boundary.path} encloses no area. A boundary needs polygons, or lines that close."
        )
    return area
