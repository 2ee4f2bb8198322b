"""The land stage: the grid of cells, what the exclusions leave of it, its regions and its distances."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windsite.console import show_progress
from windsite.errors import InputError
from windsite.gis.area import REMOTE_KM, Area, Workspace
from windsite.gis.crs import distance_km
from windsite.gis.land import Land, exclude_land
from windsite.gis.measures import Measure, measure
from windsite.gis.naming import PlaceNames
from windsite.gis.osm import OsmFeatures
from windsite.gis.regions import Region, find_regions, region_of_cells, region_of_points
from windsite.gis.writing import outline_rows
from windsite.study import Study
from windsite.study.mapping import Map
from windsite.tasks.land.checks import land_checks
from windsite.tasks.land.extent import settle_area
from windsite.tasks.land.osm import credit_extract, read_osm
from windsite.tasks.land.stations import exclude_stations, leave_unranked
from windsite.tasks.shared.rows import Rows

OF_STATIONS = ["site_id", "name", "latitude", "longitude", "provisional"]
"""All that the stage needs to know of a station."""
_OF_MAP_SITES = ["site_id", "x_m", "y_m", "inside", "usable_land_km", "name_fa", "atlas_speed_ms"]


@dataclass(frozen=True)
class MappedLand:
    """The land of a study, before anything is known of its wind."""

    land: Land
    cells: pd.DataFrame
    """Each cell's usable area and region."""
    regions: list[Region]
    criteria: dict[str, Measure]
    names: PlaceNames
    stations: pd.DataFrame
    """Those that can be placed on the map, with ``x_m``, ``y_m``, ``inside`` and ``usable_land_km``."""
    points: pd.DataFrame
    """The study's listed points, with ``x_m``, ``y_m`` and ``inside``."""
    rows: Rows
    osm: OsmFeatures | None = None
    """The grid, the roads and the standing turbines of ``[map.osm]``."""

    @property
    def area(self) -> Area:
        return self.land.area

    @property
    def layers(self) -> dict[str, NDArray]:
        """Each criterion's value in the cells."""
        return {name: criterion.in_cells for name, criterion in self.criteria.items()}

    def map_sites(self, kind: str, sites: pd.DataFrame) -> pd.DataFrame:
        """The rows of ``map_sites``: where some sites of one kind lie."""
        regions = region_of_points(self.regions, xy_of(sites))
        return sites.filter(_OF_MAP_SITES).assign(kind=kind, informs_map=False, region=regions)

    def site_attributes(self, sites: pd.DataFrame) -> pd.DataFrame:
        """The rows of ``site_attributes``: each criterion's value at some sites' very spots."""
        values = {name: criterion.at(xy_of(sites)) for name, criterion in self.criteria.items()}
        return attribute_rows(pd.DataFrame(values, sites["site_id"]))


def map_land(study: Study, settings: Map, stations: pd.DataFrame, scratch: Path) -> MappedLand:
    """``stations`` has the columns ``OF_STATIONS``."""
    rows = Rows("map")
    area, placed = settle_area(study, settings, stations, rows)
    space, points = Workspace(area, scratch, rows.warn), _listed_points(study, settings, area, placed)
    xy = np.vstack([xy_of(placed), xy_of(points)])

    osm = read_osm(settings.osm, space)
    land = exclude_land(space, [*settings.exclusions, *osm.exclusions], xy, 1000 * settings.station_reach_km)
    if settings.osm:
        credit_extract(land, settings.osm, osm)
    competing = leave_unranked(settings, area, stations, placed, rows)
    placed = placed.assign(usable_land_km=exclude_stations(competing, land, settings.station_reach_km, rows))
    criteria = {criterion.name: measure(space, criterion, xy) for criterion in settings.criteria}
    show_progress("finding the regions and the outlines")
    cells, regions = land.cells(), find_regions(settings, land, rows.warn)
    region_names = pd.Index([region.name for region in regions], dtype=str)
    cells["region"] = pd.Categorical.from_codes(region_of_cells(regions, len(cells)), region_names)

    mapped = MappedLand(
        land,
        cells,
        regions,
        criteria,
        PlaceNames(settings.places, area, rows.warn),
        placed,
        points,
        rows,
        osm.features,
    )
    rows.add("exclusion_areas", pd.DataFrame(land.removed))
    rows.add("land_checks", land_checks(land, osm.sought))
    rows.add("site_attributes", mapped.site_attributes(placed))
    rows.add("map_outlines", outline_rows("boundary", {"boundary": area.boundary}, area.grid))
    rows.add("map_outlines", outline_rows("region", {one.name: one.shape for one in regions}, area.grid))
    rows.add("map_outlines", outline_rows("exclusion", land.shapes, area.grid))
    return mapped


def xy_of(sites: pd.DataFrame) -> NDArray:
    """Some sites' positions in the map's metres, a row for each."""
    return sites[["x_m", "y_m"]].to_numpy(float)


def attribute_rows(values: pd.DataFrame) -> pd.DataFrame:
    """The rows of ``site_attributes``, from a column for each attribute and an index of site_id."""
    return values.melt(var_name="attribute", ignore_index=False).dropna().reset_index()


def _listed_points(study: Study, settings: Map, area: Area, stations: pd.DataFrame) -> pd.DataFrame:
    points = pd.DataFrame(
        [point.model_dump() for point in settings.points], columns=["name", "latitude", "longitude"]
    )
    xy = area.projection.to_metres(points["longitude"], points["latitude"])
    points = points.assign(x_m=xy[:, 0], y_m=xy[:, 1], inside=area.holds(xy))
    if stations.empty:
        return points
    for point in points[~points["inside"]].itertuples():
        gap = distance_km(stations["longitude"], stations["latitude"], point.longitude, point.latitude).min()
        if gap > REMOTE_KM:
            raise InputError(
                f'{study.file}: the point "{point.name}" is off the map, {gap:,.0f} km from the nearest '
                "station. Check that its latitude and longitude are not swapped."
            )
    return points
