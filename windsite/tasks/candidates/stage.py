"""The candidates stage: scores the cells, proposes areas, assesses the listed points and sums up the regions."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from windsite.console import Progress
from windsite.errors import InputError
from windsite.gis.writing import outline_rows
from windsite.models.spatial.climate import PARAMETERS, SPEED, SPEED_SE
from windsite.models.turbines import Turbine
from windsite.study import Study
from windsite.study.mapping import Map
from windsite.tasks.candidates.areas import find_areas, name_areas
from windsite.tasks.candidates.masts import suggest_masts
from windsite.tasks.candidates.regions import sum_up_regions, yearly_energy
from windsite.tasks.candidates.suitability import score_cells
from windsite.tasks.land.stage import MappedLand, attribute_rows, xy_of
from windsite.tasks.shared.rows import Rows
from windsite.tasks.wind_map import statements
from windsite.tasks.wind_map.field import WindField
from windsite.tasks.wind_map.sites import assess_places, unused_ids
from windsite.tasks.wind_map.stage import WindOnLand

_OF_SCORED_LAND = ["rules_passed", "score", "suitability_class", "candidate_id"]
_OF_PROJECTS = [*PARAMETERS, "weibull_c_ms"]


@dataclass(frozen=True)
class ScoredLand:
    """The land in the order of its merit."""

    cells: pd.DataFrame
    """Each of the land's cells' score and candidate, with the wind that projects are sought by."""
    candidates: pd.DataFrame
    """Each area's mean wind, with its ``site_id``, ``name``, ``shape`` and ``cells``."""
    rows: Rows


def find_candidates(
    study: Study,
    settings: Map,
    fleet: Sequence[Turbine],
    mapped: MappedLand,
    wind: WindOnLand,
    station_ids: Collection[str],
) -> ScoredLand:
    """New sites take no identifier that is among ``station_ids``. A study of projects gets no sites here."""
    rows, cells, candidates = Rows("map"), joined_cells(mapped, wind), pd.DataFrame()
    progress = Progress("candidates", 4)
    if wind.field:
        cells = score_cells(study, mapped.land, cells, mapped.layers, rows)
    progress.advance()
    if wind.field and not study.projects:
        candidates = find_areas(settings.candidates, mapped.land, cells, mapped.layers, rows)
        progress.advance()
        if len(candidates):
            candidates = name_areas(candidates, settings.candidates, mapped.land, mapped.names)
            candidates["site_id"] = unused_ids(candidates["site_id"], station_ids)
            cells = cells.assign(candidate_id=owners(candidates, len(cells)))
            assessed = assess_places(study, fleet, wind.field, candidates, rows, capacity_cautions(mapped))
            capacity = yearly_energy(assessed, candidates["area_km2"] * settings.candidates.mw_per_km2)
            add_area_rows(mapped, wind.field, candidates, capacity, rows)
            rows.add("map_sites", mapped.map_sites("candidate", candidates))
        if len(mapped.points):
            assess_points(study, fleet, mapped, wind.field, mapped.points, station_ids, rows)
        rows.add(
            "suggested_masts", suggest_masts(settings.masts, mapped.land, cells, wind.field, mapped.names)
        )
    progress.advance()
    rows.add("regions", sum_up_regions(study, fleet, mapped, cells))
    columns = _OF_SCORED_LAND + _OF_PROJECTS if study.projects else _OF_SCORED_LAND
    return ScoredLand(cells.filter(columns), candidates, rows)


def joined_cells(*stages: MappedLand | WindOnLand | ScoredLand) -> pd.DataFrame:
    """What some stages say of each cell, side by side. Nothing is copied."""
    return pd.DataFrame({name: cells for stage in stages for name, cells in stage.cells.items()}, copy=False)


def owners(areas: pd.DataFrame, cell_count: int) -> pd.Categorical:
    """For each cell, the ``site_id`` of the area that it belongs to."""
    codes = np.full(cell_count, -1, np.int32)
    for code, members in enumerate(areas["cells"]):
        codes[members] = code
    return pd.Categorical.from_codes(codes, areas["site_id"])


def capacity_cautions(mapped: MappedLand) -> dict[str, str]:
    """What holds for every area, by warning code."""
    return {} if mapped.land.exclusions else {"no_exclusions": statements.NO_EXCLUSIONS}


def add_area_rows(
    mapped: MappedLand, field: WindField, areas: pd.DataFrame, capacity: pd.DataFrame, rows: Rows
) -> None:
    """Their rows of ``candidate_sites``, their criteria and their outlines. ``capacity`` has their MW and GWh."""
    table = areas[["site_id", "latitude", "longitude", "area_km2", SPEED, SPEED_SE]].assign(
        map_score=areas["score"], capacity_caution=capacity_cautions(mapped).get("no_exclusions")
    )
    table = table.join(capacity)
    if len(field.spots):
        metres, nearest = KDTree(xy_of(field.spots)).query(xy_of(areas))
        table["nearest_station_id"] = field.spots["site_id"].to_numpy()[nearest]
        table["nearest_station_km"] = metres / 1000
    shapes = dict(zip(areas["site_id"], areas["shape"], strict=True))
    rows.add("candidate_sites", table)
    rows.add("site_attributes", attribute_rows(pd.DataFrame(areas["values"].tolist(), areas["site_id"])))
    rows.add("map_outlines", outline_rows("candidate", shapes, mapped.area.grid))


def assess_points(
    study: Study,
    fleet: Sequence[Turbine],
    mapped: MappedLand,
    field: WindField,
    points: pd.DataFrame,
    station_ids: Collection[str],
    rows: Rows,
) -> list[str]:
    """Returns their identifiers. A point is excluded if its very spot is."""
    points = points.reset_index(drop=True).assign(site_id=unused_ids("point-" + points["name"], station_ids))
    points = points.join(field.at(xy_of(points)))
    if len(blank := points.loc[points[SPEED].isna(), "name"]):
        raise InputError(
            f'{study.file}: the atlas does not reach the point "{blank.iloc[0]}". Check its position.'
        )
    assess_places(study, fleet, field, points, rows)
    for layer, excluded in mapped.land.excludes(xy_of(points)).items():
        rows.add("site_exclusions", points.loc[excluded.to_numpy(), ["site_id"]].assign(layer=layer))
    rows.add("site_attributes", mapped.site_attributes(points))
    rows.add("map_sites", mapped.map_sites("point", points))
    return points["site_id"].tolist()
