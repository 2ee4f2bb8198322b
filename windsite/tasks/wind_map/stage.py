"""The wind_map stage: each cell's wind, from the stations and the atlas, and how far to trust it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from windsite.gis.area import Workspace
from windsite.models.arrays import Floats
from windsite.models.spatial.climate import SPEED
from windsite.models.spatial.comparison import MIN_STATIONS
from windsite.models.wakes import Farm
from windsite.study import Study
from windsite.study.mapping import Map
from windsite.tasks.land.stage import MappedLand
from windsite.tasks.shared.rows import Rows
from windsite.tasks.wind_map import statements
from windsite.tasks.wind_map.atlas import describe_atlas, untested_statement
from windsite.tasks.wind_map.farm_yields import model_known_farms
from windsite.tasks.wind_map.farms import score_known_farms
from windsite.tasks.wind_map.field import WindField
from windsite.tasks.wind_map.fitting import fit_wind
from windsite.tasks.wind_map.known_turbines import read_known_farms
from windsite.tasks.wind_map.patterns import describe_patterns
from windsite.tasks.wind_map.skill import describe_skill
from windsite.tasks.wind_map.stations import informing_stations


@dataclass(frozen=True)
class WindOnLand:
    """The wind over a study's land."""

    field: WindField | None
    """None where there is no atlas, and too few stations."""
    known_xy: Floats
    """Where each row of ``map.known_farms`` stands, in the map's metres."""
    known_turbines: Farm | None
    """Those rows that are turbines on the map, with their curves."""
    rows: Rows

    @property
    def cells(self) -> pd.DataFrame:
        """The wind in each of the land's cells; no columns without a field."""
        return self.field.cells if self.field else pd.DataFrame()


def map_wind(
    study: Study,
    settings: Map,
    mapped: MappedLand,
    stations: pd.DataFrame,
    pattern_records: pd.DataFrame,
    scratch: Path,
) -> WindOnLand:
    """``stations`` has their figures, as ``read_stations`` gives them, and ``read_pattern_records`` gives the rest."""
    rows = Rows("map")
    placed = mapped.stations[["site_id", "x_m", "y_m", "inside", "usable_land_km"]].merge(stations)
    used = informing_stations(placed, rows)
    field = fit_wind(study, settings, Workspace(mapped.area, scratch, rows.warn), used, pattern_records, rows)
    known = None
    if field and settings.known_farms:
        known = read_known_farms(study, settings.known_farms, mapped.area, field, rows)
        field, modelled = model_known_farms(study, settings.atlas, known, field, rows)
    if field:
        cells = pd.concat([mapped.cells, field.cells], axis=1)
        describe_patterns(field.directions, field.months, mapped.area, rows)
        if field.tested:
            describe_skill(rows, field, field.tested, cells)
        if field.layers.atlas:
            describe_atlas(field.layers.atlas, field.level, field.spots, cells, rows)
        if known:
            score_known_farms(study, known, modelled, mapped.area, cells, rows)
        if not mapped.land.exclusions:
            rows.warn("no_exclusions", statements.NO_EXCLUSIONS)
    rows.add("map_sites", _stations_on_map(mapped.map_sites("station", placed), field))
    rows.add("map_grid", _grid_row(study, settings, mapped, field, used["spot"].nunique(), rows))
    if known is None:
        return WindOnLand(field, np.empty((0, 2)), None, rows)
    is_projected = np.isfinite(known.xy).all(axis=1)
    return WindOnLand(field, known.xy[is_projected], known.turbines, rows)


def _stations_on_map(sites: pd.DataFrame, field: WindField | None) -> pd.DataFrame:
    """With what the map would have said without each."""
    if field is None:
        return sites
    spot = field.used["spot"]
    sites = sites.assign(
        informs_map=sites.index.isin(spot.index),
        mean_speed_ms=field.used[SPEED],
        atlas_speed_ms=spot.map(field.spots["atlas_speed_ms"]),
    )
    if field.tested:
        sites["left_out_speed_ms"] = pd.Series(field.tested.chosen[SPEED].refitted[spot], spot.index)
    return sites


def _grid_row(
    study: Study, settings: Map, mapped: MappedLand, field: WindField | None, positions: int, rows: Rows
) -> pd.DataFrame:
    grid = mapped.area.grid
    if field:
        skill, level, statement = field.skill
        if field.layers.atlas and not field.tested:
            has_density = bool(settings.elevation) or study.assessment.air_density != "site"
            statement = untested_statement(field.layers.atlas, field.level, field.spots, has_density, rows)
    else:
        skill, level = np.nan, "no_map"
        statement = (
            f"A wind map needs an atlas, or accepted records at {MIN_STATIONS} different positions, and there "
            f"are {positions}. So only the land was mapped: there are no candidate sites, and listed points "
            "were not assessed. Add [map.atlas], or more stations, also from outside the boundary."
        )
        rows.warn("too_few_stations", statement)
    row = {
        "crs": grid.crs.to_wkt(),
        "crs_name": grid.crs.name,
        "west_m": grid.west_m,
        "north_m": grid.north_m,
        "cell_m": grid.cell_m,
        "grid_rows": grid.rows,
        "grid_columns": grid.columns,
        "hub_height_m": study.assessment.hub_height_m,
        "area_km2": mapped.area.km2,
        "excluded_km2": mapped.land.excluded_km2,
        "stations": positions,
        "method": field and field.method,
        "skill": skill,
        "skill_level": level,
        "skill_statement": statement,
        "station_reach_km": settings.station_reach_km,
    }
    return pd.DataFrame([row])
