"""Names and identifiers for places that have none."""

from collections import Counter
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from windsite.errors import Warn, unheard
from windsite.gis import gazetteer
from windsite.gis.area import Area
from windsite.gis.crs import EARTH, distance_km
from windsite.gis.gazetteer import Town
from windsite.gis.vectors import read_named_points
from windsite.study.mapping import VectorFile
from windsite.text import PERSIAN_DIGITS

FARTHEST_KM = 250
"""A place that is farther away names nothing. In a desert the nearest town can be over 100 km off."""
_COMPASS = {
    "N": "شمال",
    "NE": "شمال شرق",
    "E": "شرق",
    "SE": "جنوب شرق",
    "S": "جنوب",
    "SW": "جنوب غرب",
    "W": "غرب",
    "NW": "شمال غرب",
}
_ROUND_STEPS_DEG = (1, 0.5, 0.1, 0.05, 0.01)


class PlaceNames:
    """Names positions by the nearest of the user's own places, or of GeoNames' towns where none is near."""

    def __init__(self, places: VectorFile | None, area: Area, warn: Warn = unheard) -> None:
        self._area = area
        self._own = (
            None
            if places is None
            else read_named_points(places, needs_names=True, warn=warn).dropna(subset="name")
        )

    def of(self, longitude: NDArray, latitude: NDArray) -> tuple[list[str], list[str]]:
        """English and Persian names, such as "12 km NW of Takestan". Two alike also get their coordinates."""
        positions = list(zip(longitude, latitude, strict=True))
        names = [self._by_place(*position) or _by_coordinates(*position) for position in positions]
        counts = Counter(names)
        for index, (name, position) in enumerate(zip(names, positions, strict=True)):
            if counts[name] > 1:
                english, persian = _by_coordinates(*position)
                names[index] = f"{name[0]} ({english})", f"{name[1]} ({persian})"
        return [english for english, _ in names], [persian for _, persian in names]

    @cached_property
    def _countries(self) -> list[str]:
        """A site on a frontier is not named from the other side of it, unless its own side has no place near."""
        return gazetteer.countries_in(
            shapely.transform(self._area.boundary, self._area.projection.to_degrees)
        )

    def _by_place(self, lon: float, lat: float) -> tuple[str, str] | None:
        (town,) = self.own_near(lon, lat, 1) or [gazetteer.nearest_town(lon, lat, self._countries)]
        if distance_km(town.longitude, town.latitude, lon, lat) > FARTHEST_KM:
            town = gazetteer.nearest_town(lon, lat)
        bearing, _, metres = EARTH.inv(town.longitude, town.latitude, lon, lat)
        km, persian = round(metres / 1000), town.name_fa or town.name
        if km > FARTHEST_KM:
            return None
        if km < 1:
            return f"At {town.name}", f"کنار {persian}"
        point = list(_COMPASS)[round(bearing / 45) % 8]
        return (
            f"{km} km {point} of {town.name}",
            f"{str(km).translate(PERSIAN_DIGITS)} کیلومتری {_COMPASS[point]} {persian}",
        )

    def own_near(self, lon: float, lat: float, count: int) -> list[Town]:
        """Up to ``count`` of the user's own places, the nearest first."""
        if self._own is None or self._own.empty:
            return []
        km = np.asarray(distance_km(self._own["longitude"], self._own["latitude"], lon, lat))
        nearest = km.argsort(kind="stable")[:count]
        rows = self._own.iloc[nearest[km[nearest] <= FARTHEST_KM]][list(Town._fields[:4])]
        return [
            Town(name, name_fa if isinstance(name_fa, str) else None, latitude, longitude)
            for name, name_fa, latitude, longitude in rows.to_numpy()
        ]


def position_code(area: Area, cells: NDArray) -> str:
    """The roundest coordinates within some cells, such as ``36.10N-49.50E``; of several, the most central.

    Areas that do not overlap never share a code, and an area keeps its code while it moves by a cell or two.
    """
    centres = area.centres(cells)
    lon, lat = area.projection.to_degrees(centres).T
    for step in _ROUND_STEPS_DEG:
        nodes = np.unique(np.round(np.column_stack([lon, lat]) / step), axis=0) * step
        xy = area.projection.to_metres(*nodes.T)
        if (held := np.isin(area.cell_of(xy), cells)).any():
            central = nodes[held][np.hypot(*(xy[held] - centres.mean(axis=0)).T).argmin()]
            return coordinate_code(central[0], central[1], digits=2)
    middle = np.hypot(*(centres - centres.mean(axis=0)).T).argmin()
    return coordinate_code(lon[middle], lat[middle], digits=4)


def coordinate_code(lon: float, lat: float, digits: int) -> str:
    """Such as ``36.10N-49.50E``."""
    return f"{abs(lat):.{digits}f}{'S' if lat < 0 else 'N'}-{abs(lon):.{digits}f}{'W' if lon < 0 else 'E'}"


def _by_coordinates(lon: float, lat: float) -> tuple[str, str]:
    north, east = ("S" if lat < 0 else "N"), ("W" if lon < 0 else "E")
    persian = f"{abs(lat):.3f}° {_COMPASS[north]}ی، {abs(lon):.3f}° {_COMPASS[east]}ی"
    return f"{abs(lat):.3f}°{north} {abs(lon):.3f}°{east}", persian.translate(PERSIAN_DIGITS)
