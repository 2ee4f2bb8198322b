"""The rows of ``project_shapes``: what a close-up of a project shows."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from windsite.gis.land import Land
from windsite.gis.naming import PlaceNames
from windsite.gis.parts import polygons_of, single_parts
from windsite.tasks.projects.access import Access, Reachable
from windsite.tasks.projects.appraisal import Project

_MARGIN_M = 2000
_CLOSE_UP_TOLERANCE_M = 5
_DRAWING_PIXELS = 1500
_PLACES_A_PROJECT = 4

Shape = tuple[str, str | None, shapely.Geometry]
"""A kind, a name and a geometry."""


class CloseUps:
    """The layers that are drawn around every project."""

    def __init__(self, land: Land, access: Access, standing_xy: NDArray, names: PlaceNames) -> None:
        self._area, self._access, self._names = land.area, access, names
        self._exclusions = {name: Reachable(shapely.get_parts(shape)) for name, shape in land.shapes.items()}
        self._others = {
            "grid": access.grid,
            "roads": access.roads,
            "existing_turbines": Reachable(shapely.points(standing_xy)),
        }

    def of(self, project: Project) -> pd.DataFrame:
        """A project's own shapes, in full, and its surroundings."""
        outline = project.proposal.outline
        box = _grown(outline.bounds, _MARGIN_M)
        around: list[Shape] = [
            ("exclusion", name, polygons_of(layer.within(box))) for name, layer in self._exclusions.items()
        ]
        around += [
            (kind, None, _gathered(layer.within(box))) for kind, layer in self._others.items() if layer
        ]
        links = {"line": project.line, "road": project.road}
        own: list[Shape] = [("outline", None, outline)]
        own += [(kind, None, link.line) for kind, link in links.items() if link]
        around = [(kind, name, shape.simplify(_CLOSE_UP_TOLERANCE_M)) for kind, name, shape in around]
        return pd.concat([_rows(own + around), self._places_near(outline)], ignore_index=True)

    def _places_near(self, outline: shapely.Geometry) -> pd.DataFrame:
        """The study's own places, which no gazetteer can give the maps."""
        projection = self._area.projection
        ((longitude, latitude),) = projection.to_degrees(shapely.get_coordinates(outline.centroid))
        towns = self._names.own_near(longitude, latitude, _PLACES_A_PROJECT)
        points = shapely.points(
            projection.to_metres([t.longitude for t in towns], [t.latitude for t in towns])
        )
        rows = _rows(("place", town.name, point) for town, point in zip(towns, points, strict=True))
        return rows.assign(name_fa=pd.Series([town.name_fa for town in towns], dtype="string"))

    def whole_grid(self) -> pd.DataFrame:
        """The grid over the whole area, light enough to draw."""
        if self._access.grid is None:
            return pd.DataFrame()
        grid = self._area.grid
        side_m = max(grid.shape) * grid.cell_m
        lines = _gathered(self._access.grid.within(_grown(grid.bounds, side_m / 10)))
        return _rows([("grid", None, lines.simplify(side_m / _DRAWING_PIXELS))])


def _grown(bounds: tuple[float, float, float, float], metres: float) -> tuple[float, float, float, float]:
    west, south, east, north = bounds
    return west - metres, south - metres, east + metres, north + metres


def _gathered(shapes: NDArray) -> shapely.Geometry:
    """Lines, with polygons as their edges; points alone; or a collection of both."""
    parts = single_parts(shapes)
    is_point = shapely.get_dimensions(parts) == 0
    is_area = shapely.get_dimensions(parts) == 2
    lines = single_parts(np.concatenate([parts[~is_point & ~is_area], shapely.boundary(parts[is_area])]))
    both = [shapely.MultiLineString(list(lines)), shapely.MultiPoint(list(parts[is_point]))]
    present = [shape for shape in both if not shape.is_empty]
    return present[0] if len(present) == 1 else shapely.GeometryCollection(present)


def _rows(shapes: Iterable[Shape]) -> pd.DataFrame:
    rows = [
        (kind, name, shapely.to_geojson(shapely.transform(shape, lambda xy: xy.round(1))))
        for kind, name, shape in shapes
        if not shape.is_empty
    ]
    return pd.DataFrame(rows, columns=["kind", "name", "geojson"], dtype="str")
