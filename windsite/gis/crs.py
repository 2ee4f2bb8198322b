"""Coordinate systems: those that files declare, and the metric one that a map is made in."""

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS, Geod, Proj, Transformer
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import LambertAzimuthalEqualAreaConversion
from pyproj.exceptions import CRSError

from windsite.errors import InputError

WGS84 = CRS.from_epsg(4326)
EARTH = Geod(ellps="WGS84")
MAX_DISTORTION = 0.02


def parse_crs(text: str, where: object) -> CRS:
    """A coordinate system from an EPSG code, a PROJ string or WKT."""
    try:
        return CRS.from_user_input(text)
    except CRSError:
        raise InputError(
            f'{where}: crs = "{text}" is not a coordinate system. Write a code such as "EPSG:32640".'
        ) from None


def file_crs(path: object, declared: object, given: str | None) -> CRS:
    """The coordinate system of a file: the one given in the study, or else its own."""
    crs = parse_crs(given, path) if given else CRS.from_user_input(declared) if declared else None
    # A GeoPackage that was saved without one declares an "undefined" system.
    if crs is None or not (crs.is_geographic or crs.is_projected) or crs.name.lower().startswith("undefined"):
        raise InputError(
            f"{path} does not say which coordinate system it is in. Add crs beside its path in the study: "
            'crs = "EPSG:4326" for degrees of longitude and latitude, or the code of its projection. '
            'Where the file is given alone, write { path = "...", crs = "..." }.'
        )
    return crs


def distance_km(lon: ArrayLike, lat: ArrayLike, other_lon: ArrayLike, other_lat: ArrayLike) -> NDArray:
    """Geodesic distances. The arguments are in degrees, and broadcast."""
    arrays = np.broadcast_arrays(lon, lat, other_lon, other_lat)
    metres = EARTH.inv(*(np.array(a, float).ravel().tolist() for a in arrays))[2]
    return np.reshape(metres, arrays[0].shape) / 1000


def centre_of(lon: NDArray, lat: NDArray) -> tuple[float, float]:
    """The middle of the points' extent, also where that spans the 180th meridian."""
    east = (lon - lon[0] + 180) % 360 - 180
    middle = lon[0] + (east.min() + east.max()) / 2
    return float((middle + 180) % 360 - 180), float((lat.min() + lat.max()) / 2)


class Projection:
    """A metric coordinate system, and the way between it and longitude and latitude."""

    def __init__(self, crs: CRS) -> None:
        self.crs = crs
        self._forward = Transformer.from_crs(WGS84, crs, always_xy=True)
        self._back = Transformer.from_crs(crs, WGS84, always_xy=True)

    @classmethod
    def around(cls, lon: NDArray, lat: NDArray) -> "Projection":
        """Lambert's azimuthal equal-area projection, centred on the points.

        Areas are exact. Distances are within 0.1% up to 570 km from the centre, and 1% up to 1,800 km.
        """
        east, north = (round(degrees, 1) for degrees in centre_of(lon, lat))
        name = f"Lambert azimuthal equal-area at {abs(north)} {'NS'[north < 0]}, {abs(east)} {'EW'[east < 0]}"
        return cls(ProjectedCRS(LambertAzimuthalEqualAreaConversion(north, east), name, geodetic_crs=WGS84))

    @classmethod
    def named(cls, text: str, lon: NDArray, lat: NDArray, study_file: object) -> "Projection":
        """The user's own projection, provided that its metres are true at the points."""
        crs = parse_crs(text, f"{study_file}: map")
        remedy = "Name a projection made for the area, or remove the key to have one chosen."
        if not crs.is_projected or crs.axis_info[0].unit_conversion_factor != 1:
            raise InputError(f'{study_file}: map.crs = "{text}" is not in metres. {remedy}')
        factors = Proj(crs).get_factors(lon, lat)
        worst = np.abs(np.array([factors.meridional_scale, factors.parallel_scale]) - 1).max()
        if not worst <= MAX_DISTORTION:
            amount = f"by up to {worst:.0%}" if np.isfinite(worst) else "without limit"
            raise InputError(f'{study_file}: map.crs = "{text}" distorts distances here {amount}. {remedy}')
        return cls(crs)

    def to_metres(self, lon: ArrayLike, lat: ArrayLike) -> NDArray:
        """Rows of x and y."""
        return transformed(self._forward, np.column_stack([lon, lat]))

    def to_degrees(self, xy: NDArray) -> NDArray:
        """Rows of longitude and latitude."""
        return transformed(self._back, xy)

    def project(self, shapes: NDArray) -> NDArray:
        """Geometries in degrees as valid geometries in metres."""
        return repaired(shapely.transform(shapes, lambda lonlat: transformed(self._forward, lonlat)))

    def windows(self, bounds: tuple[float, float, float, float]) -> list[shapely.Polygon]:
        """Boxes in degrees that hold a box in metres: one, or two at the 180th meridian."""
        west, south, east, north = self._back.transform_bounds(*bounds, densify_pts=51)
        if west <= east:
            return [shapely.box(west, south, east, north)]
        return [shapely.box(west, south, 180, north), shapely.box(-180, south, east, north)]


def repaired(shapes: NDArray) -> NDArray:
    """The geometries, with the invalid ones made valid. Where rings overlap, the overlap stays covered."""
    shapes = shapes.copy()
    invalid = ~shapely.is_valid(shapes)
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure")
    return shapes


def transformed(transformer: Transformer, points: NDArray) -> NDArray:
    """Rows of x and y, in the transformer's other system."""
    x, y = np.asarray(points, float).T
    if len(x) == 1:  # pyproj takes an array of one for a scalar, with a warning from NumPy.
        return np.array([transformer.transform(x[0], y[0])])
    return np.column_stack(transformer.transform(x, y))
