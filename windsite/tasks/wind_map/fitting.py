"""Fits the wind map to the stations and the atlas."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windsite.console import show_progress
from windsite.errors import InputError
from windsite.gis.area import Workspace
from windsite.gis.measures import Elevation, measure
from windsite.models.spatial.atlas import choose_with_atlas
from windsite.models.spatial.climate import SPEED, MappedWind
from windsite.models.spatial.comparison import MIN_STATIONS, MIN_STATIONS_FOR_TREND, choose
from windsite.models.spatial.levels import Levelled, UntestedAtlas
from windsite.models.spatial.windmap import WindMap
from windsite.study import Study
from windsite.study.mapping import Map
from windsite.tasks.hub_height.atlas import HubAtlas
from windsite.tasks.shared.rows import Rows
from windsite.tasks.wind_map import statements
from windsite.tasks.wind_map.errors import estimate_errors
from windsite.tasks.wind_map.field import WindField, WindLayers
from windsite.tasks.wind_map.patterns import fit_patterns
from windsite.tasks.wind_map.stations import by_position
from windsite.text import in_a_row


def fit_wind(
    study: Study,
    settings: Map,
    space: Workspace,
    used: pd.DataFrame,
    pattern_records: pd.DataFrame,
    rows: Rows,
) -> WindField | None:
    """None where there is no atlas, and too few stations."""
    spots, assessment, rules = by_position(used), study.assessment, study.rules
    if len(spots) < MIN_STATIONS and not settings.atlas:
        return None
    xy = spots[["x_m", "y_m"]].to_numpy()
    atlas = HubAtlas.read(space, settings.atlas, assessment, spots) if settings.atlas else None
    covariates = {layer.name: measure(space, layer, xy, smooth=True) for layer in settings.covariates}
    show_progress("fitting the map to the stations")
    layers = WindLayers(space.area, covariates, atlas)
    stations, tested = layers.at(xy), None
    spots["atlas_speed_ms"] = stations.atlas_ms.copy()
    observed = {name: spots[name].to_numpy() for name in spots.columns.drop(["site_id", "name"])}
    density = None if isinstance(assessment.air_density, str) else assessment.air_density
    model: MappedWind
    if atlas and spots["atlas_speed_ms"].count() < MIN_STATIONS:
        model = UntestedAtlas(stations, observed, density, atlas.to_10m, atlas.settings.speed_sd, rules)
        skill = np.nan, "untested", ""
    else:
        to_10m = atlas.to_10m if atlas else None
        model = tested = WindMap.fit(
            stations, observed, rules, settings.method, to_10m, _over_water(spots, rows)
        )
        trials = tested.trials[SPEED]
        if not (choose_with_atlas if atlas else choose)(trials, settings.method):
            raise InputError(
                f'{study.file}: map.method = "{settings.method}" cannot be fitted to these {len(spots)} '
                f"stations. Their speeds must differ, and a trend needs {MIN_STATIONS_FOR_TREND} stations: "
                "not on one line, or with differing values of the covariate. Remove the key."
            )
        skill = statements.skill_statement(tested.chosen[SPEED], trials["mean"], assessment.hub_height_m)
    if atlas:
        model = Levelled.over(
            model, stations, observed, atlas.settings.first_level, 1000 * atlas.settings.mast_reach_km
        )
    elevation = Elevation(space, settings.elevation) if settings.elevation and not density else None
    errors = estimate_errors(study, space.area, spots, atlas, tested)
    roses, seasons = fit_patterns(study, space.area, pattern_records, rows)
    return WindField(model, tested, skill, layers, used, spots, elevation, errors, roses, seasons)


def _over_water(spots: pd.DataFrame, rows: Rows) -> NDArray | None:
    """The stations on the atlas whose wind comes mostly over water; None if there are none, or too few others.

    A station's ratio to the atlas holds its shelter and the atlas's error over its kind of ground. Neither is the
    same at sea, so such a station would pass the sea's ratio on to the land behind it. A mast has no such shelter.
    """
    on_atlas = spots["atlas_speed_ms"].notna()
    over_water = on_atlas & (spots["water_share"] > 0.5) & ~spots["mast"]
    if not over_water.any() or (on_atlas & ~over_water).sum() < MIN_STATIONS_FOR_TREND:
        return None
    rows.warn(
        "stations_over_water",
        "The wind comes mostly over water at these stations, so they test the map but do not correct the atlas on "
        f"land: {in_a_row(spots.loc[over_water, 'name'])}.",
    )
    return over_water.to_numpy()
