"""Settles where the map lies, and which stations belong on it."""

import numpy as np
import pandas as pd
import shapely
from shapely.affinity import translate

from windsite.errors import InputError
from windsite.gis.area import REACH_KM, REMOTE_KM, Area, margin_m, near_stations, strays
from windsite.gis.boundary import read_boundary
from windsite.gis.parts import polygons_of
from windsite.gis.rasters import open_raster
from windsite.study import Study
from windsite.study.mapping import Map
from windsite.tasks.shared.rows import Rows
from windsite.text import in_a_row

_ADD_A_BOUNDARY = (
    "whether that is land, sea or another country. Add a boundary before relying on areas or candidates."
)


def settle_area(study: Study, settings: Map, stations: pd.DataFrame, rows: Rows) -> tuple[Area, pd.DataFrame]:
    """The area, and the stations that can be placed on it, with ``x_m``, ``y_m`` and ``inside``."""
    stations, boundary = _located(study, settings, stations, rows), read_boundary(settings, rows.warn)
    if boundary is not None:
        boundary = _near_parts(settings, boundary, stations, rows)
    elif stations.empty:
        boundary = polygons_of(_atlas_extent(settings))
        rows.warn(
            "no_boundary",
            f"[map] has no boundary, so the map covers the whole atlas, {_ADD_A_BOUNDARY}",
        )
    if len(stations):
        stations = _without_strays(stations, boundary, rows)
    lon, lat = stations["longitude"].to_numpy(), stations["latitude"].to_numpy()
    area = Area.of(boundary, lon, lat, settings, study.file)
    xy = area.projection.to_metres(lon, lat)
    if boundary is None:
        covered = f"the stations and {margin_m(xy) / 1000:.0f} km around them"
        rows.warn("no_boundary", f"[map] has no boundary, so the map covers {covered}, {_ADD_A_BOUNDARY}")
    if area.km2 < 10 * area.grid.cell_km2:
        message = (
            f"The area is {area.km2:,.0f} km² and a cell {area.grid.cell_km2:,.0f} km², too coarse for a map."
        )
        rows.warn("coarse_cells", message + " Lower map.cell_km, or remove it.")
    stations = stations.assign(x_m=xy[:, 0], y_m=xy[:, 1], inside=area.holds(xy))
    return area, stations[np.isfinite(xy).all(axis=1)].reset_index(drop=True)


def _located(study: Study, settings: Map, stations: pd.DataFrame, rows: Rows) -> pd.DataFrame:
    located = stations[["latitude", "longitude"]].notna().all(axis=1)
    if not (located.any() or settings.atlas):
        raise InputError(
            f"{study.file}: [map] needs the stations' positions, and none has one. "
            "Add latitude and longitude to the station list, or remove [map]."
        )
    if len(lacking := stations[~located & ~stations["provisional"]]):
        rows.warn(
            "no_position",
            "Without a position, these stations do not inform the map, are not checked against the "
            f"exclusions and get no map criteria: {in_a_row(lacking['name'])}. Add them to the station list.",
        )
    return stations[located]


def _atlas_extent(settings: Map) -> shapely.Polygon:
    if settings.atlas is None:
        return shapely.Polygon()
    with open_raster(settings.atlas.rasters["path"]) as raster:
        return shapely.box(*raster.bounds_deg).segmentize(0.1)


def _near_parts(
    settings: Map, boundary: shapely.MultiPolygon, stations: pd.DataFrame, rows: Rows
) -> shapely.MultiPolygon:
    """Leave out what neither a station nor the atlas can speak for, such as a country's overseas islands."""
    assert settings.boundary
    parts, path = shapely.get_parts(boundary), settings.boundary.path
    lon, lat = stations["longitude"].to_numpy(), stations["latitude"].to_numpy()
    near, extent = near_stations(parts, lon, lat), _atlas_extent(settings)
    for turn in (0, -360, 360):  # An atlas's longitudes may run past 180°.
        near = near | shapely.intersects(translate(extent, turn), parts)
    if not near.any() and settings.atlas:
        raise InputError(
            f"{settings.atlas.path} does not reach {path}. Give the right atlas, or correct their crs."
        )
    if not near.any():
        remedy = (
            "With latitude and longitude swapped they would fit. Swap those columns in the station list, "
            "or the axes of the boundary."
            if (np.abs(lon) <= 90).all() and near_stations(parts, lat, lon).any()
            else "Check the stations' positions, and the boundary's crs."
        )
        raise InputError(f"No station is within {REMOTE_KM} km of {path}. {remedy}")
    if not near.all():
        remote = ["outside the atlas"] * bool(settings.atlas) + [
            f"over {REMOTE_KM} km from every station"
        ] * bool(len(lon))
        message = (
            f"{(~near).sum()} of the {len(parts)} separate parts of {path.name} are {' and '.join(remote)}"
        )
        rows.warn("remote_boundary_parts", message + ", and were left off the map.")
    return polygons_of(parts[near])


def _without_strays(
    stations: pd.DataFrame, boundary: shapely.MultiPolygon | None, rows: Rows
) -> pd.DataFrame:
    swapped, far = strays(stations["longitude"].to_numpy(), stations["latitude"].to_numpy(), boundary)
    for stray, code, cause in (
        (swapped, "swapped_coordinates", "would lie among the others with latitude and longitude swapped"),
        (far, "distant_stations", f"are over {REACH_KM:,} km from the middle of the map"),
    ):
        if stray.any():
            rows.warn(
                code,
                f"These stations {cause}: {in_a_row(stations['name'][stray])}. They do not inform the map, are "
                "not checked against the exclusions and get no map criteria. Check their positions.",
            )
    return stations[~swapped & ~far]
