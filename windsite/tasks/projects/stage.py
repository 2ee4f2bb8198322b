"""The projects stage: land, turbines, wakes, energy and cost. The ranking then orders them and makes the plan."""

from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components
from scipy.spatial import distance_matrix

from windsite.console import show_progress
from windsite.gis.area import Workspace
from windsite.gis.frontiers import NEAR_FRONTIER_KM, frontier_km
from windsite.models.turbines import Turbine
from windsite.models.wakes import Farm
from windsite.study import Study
from windsite.study.projects import Projects
from windsite.tasks.candidates.stage import ScoredLand, assess_points, joined_cells, owners
from windsite.tasks.energy.farm_yield import farm_yield
from windsite.tasks.energy.fleet import turbine_rows
from windsite.tasks.land.stage import MappedLand, xy_of
from windsite.tasks.projects import appraisal, cautions, shortfall, sites
from windsite.tasks.projects.access import Access, find_access
from windsite.tasks.projects.appraisal import Project
from windsite.tasks.projects.layouts import LayoutJob, lay_out, layout_job
from windsite.tasks.projects.machines import project_fleet
from windsite.tasks.projects.neighbours import WAKE_REACH_M, is_within, standing_farm
from windsite.tasks.projects.plots import PlotGrid
from windsite.tasks.projects.proposals import Proposal, Prospector
from windsite.tasks.projects.shapes import CloseUps
from windsite.tasks.shared.rows import Rows
from windsite.tasks.wind_map.field import WindField
from windsite.tasks.wind_map.hub_wind import wind_at_hubs
from windsite.tasks.wind_map.stage import WindOnLand

_DISTRICT_M = 25_000

FanOut = Callable[[Callable[[LayoutJob], NDArray], Iterable[LayoutJob]], Iterable[NDArray]]
"""Applies a function to each job and gives the outcomes in order, as ``map`` does."""


def design_projects(
    study: Study,
    fleet: Sequence[Turbine],
    mapped: MappedLand,
    wind: WindOnLand,
    scored: ScoredLand,
    station_ids: Collection[str],
    scratch: Path,
    fan_out: FanOut = map,
) -> ScoredLand:
    """The projects take the place of the candidates."""
    assert study.projects
    rows, field, cells = Rows("map"), wind.field, joined_cells(mapped, scored)
    access = find_access(study, study.projects, mapped, Workspace(mapped.area, scratch, rows.warn))
    osm_xy = mapped.osm.turbines if mapped.osm else np.empty((0, 2))
    standing_xy = np.vstack([wind.known_xy, osm_xy])
    proposals, limited_by = _propose(
        study, project_fleet(study, fleet), mapped, field, cells, access, standing_xy
    )
    rows.add("project_terms", _terms_row(study, mapped, cells, access, limited_by, rows))
    owned = cells[[]]
    close_ups, places = CloseUps(mapped.land, access, standing_xy, mapped.names), pd.DataFrame()
    rows.add("project_shapes", close_ups.whole_grid())
    if field and proposals:
        layouts = list(fan_out(lay_out, (layout_job(study, field, proposal) for proposal in proposals)))
        placed_xy = np.vstack([one.spots[spots] for one, spots in zip(proposals, layouts, strict=True)])
        standing = standing_farm(wind.known_turbines, osm_xy, placed_xy, field, rows)
        projects = _build(study, field, access, proposals, layouts, standing)
        places = sites.as_places(study, mapped, cells, projects, station_ids)
        rows.extend(_project_rows(study, mapped, field, access, projects, places))
        for site_id, project in zip(places["site_id"], projects, strict=True):
            rows.add("project_shapes", close_ups.of(project).assign(site_id=site_id))
        used = {proposal.turbine.name: proposal.turbine for proposal in proposals}
        rows.add(
            "turbines", turbine_rows(used[name] for name in sorted(used.keys() - {t.name for t in fleet}))
        )
        owned = owned.assign(candidate_id=owners(places, len(cells)))
    left_over = mapped.points.drop(index=[one.point for one in proposals if one.point is not None])
    if field and len(left_over):
        for site_id in assess_points(study, fleet, mapped, field, left_over, station_ids, rows):
            rows.warn("point_no_project", _NO_PROJECT_AT_POINT, site_id)
    return ScoredLand(owned, places, rows)


_NO_PROJECT_AT_POINT = (
    "No project was placed at this point: it is excluded or outside the boundary, or the land or the grid around "
    "it has no room for one."
)


def _propose(
    study: Study,
    fleet: Sequence[Turbine],
    mapped: MappedLand,
    field: WindField | None,
    cells: pd.DataFrame,
    access: Access,
    standing_xy: NDArray,
) -> tuple[list[Proposal], str | None]:
    """With ``project_terms.limited_by``."""
    assert study.projects
    if field is None:
        return [], "no_wind_map"
    if not fleet:
        return [], "no_turbine"
    if not ((cells["usable_km2"] > 0) & (cells["mean_speed_ms"] > 0)).any():
        return [], "no_usable_land"
    prospector = Prospector(study, fleet, field, cells, PlotGrid.of(mapped.land), access, standing_xy)
    prospector.around_points(xy_of(mapped.points))
    prospector.by_cost()
    if _is_enough(study, study.projects, prospector.proposals):
        return prospector.proposals, None
    lack = shortfall.lack_of_land(cells)
    if lack == "land_used_up" and access.grid and access.grid.room_mw.max() < prospector.least_mw:
        lack = "grid_full"
    return prospector.proposals, lack


def _is_enough(study: Study, settings: Projects, proposals: Sequence[Proposal]) -> bool:
    passing_mw = sum(one.capacity_mw for one in proposals if one.passes(study.rules))
    return passing_mw >= (settings.target_mw or 0) - 1e-9 and passing_mw > 0


def _terms_row(
    study: Study, mapped: MappedLand, cells: pd.DataFrame, access: Access, limited_by: str | None, rows: Rows
) -> pd.DataFrame:
    assert study.map and study.projects
    world_figures = study.costs.world_figures(line=bool(access.grid), road=bool(access.roads))
    cautions.warn_of_terms(access, study.costs, world_figures, rows)
    row = study.costs.model_dump(include={"currency", "discount_rate", "lifetime_years", "price_per_mwh"}) | {
        "target_mw": study.projects.target_mw,
        "rank_stations": study.projects.rank_stations,
        "world_costs": ", ".join(world_figures) or None,
        "grid_counted": bool(access.grid),
        "road_counted": bool(access.roads),
        "limited_by": limited_by,
    }
    if limited_by in ("no_usable_land", "wind_fails_rules", "land_used_up"):
        row |= shortfall.costliest_exclusion(mapped.land, cells, study.map.candidates.mw_per_km2)
    return pd.DataFrame([row])


def _build(
    study: Study,
    field: WindField,
    access: Access,
    proposals: Sequence[Proposal],
    layouts: Sequence[NDArray],
    standing: Farm,
) -> list[Project]:
    """Each project stands in the wakes of the standing turbines and of all the others, as though all were built."""
    hub_m = study.assessment.hub_height_m
    farms = [
        Farm.of(one.spots[spots], one.turbine, hub_m) for one, spots in zip(proposals, layouts, strict=True)
    ]
    everything = sum(farms, standing)
    owner = np.repeat(range(-1, len(farms)), [len(standing), *map(len, farms)])
    projects = []
    for number, (proposal, spots, farm) in enumerate(zip(proposals, layouts, farms, strict=True)):
        show_progress(f"wakes and energy of project {number + 1} of {len(farms)}")
        is_near = is_within(everything.xy, farm.xy, WAKE_REACH_M)
        around = everything[is_near]
        energy = farm_yield(study, around, wind_at_hubs(study, field, around), owner[is_near] == number)
        line = access.rebook(proposal.booked, farm.xy, proposal.capacity_mw)
        road = access.roads.link(shapely.MultiPoint(farm.xy)) if access.roads else None
        projects.append(Project(proposal, farm, proposal.wind.iloc[spots], energy, line, road))
    return projects


def _project_rows(
    study: Study,
    mapped: MappedLand,
    field: WindField,
    access: Access,
    projects: Sequence[Project],
    places: pd.DataFrame,
) -> Rows:
    described = [
        appraisal.describe_farm(study, project)
        | appraisal.describe_access(project, access.grid)
        | appraisal.describe_money(study, project)
        for project in projects
    ]
    table = places[["site_id", "name", "name_fa", "latitude", "longitude"]].join(pd.DataFrame(described))
    groups = np.array([shapely.MultiPoint(project.farm.xy) for project in projects])
    to_frontier_km = frontier_km(groups, mapped.area.projection)
    table["frontier_km"] = np.where(to_frontier_km <= NEAR_FRONTIER_KM, to_frontier_km, np.nan)
    table["district"] = connected_components(distance_matrix(*[xy_of(places)] * 2) <= _DISTRICT_M)[1] + 1

    rows = sites.site_rows(study, mapped, field, projects, places, table)
    rows.add("projects", table.join(sites.figures_of_sites(rows), on="site_id"))
    cautions.warn_of_projects(table, groups, access, rows)
    for site_id, project in zip(table["site_id"], projects, strict=True):
        turbines = appraisal.turbine_rows(project)
        turbines["longitude"], turbines["latitude"] = mapped.area.projection.to_degrees(xy_of(turbines)).T
        months = pd.DataFrame({"month": range(1, 13), "energy_gwh": project.energy.monthly_mwh / 1000})
        rows.add("project_turbines", turbines.assign(site_id=site_id))
        rows.add("project_months", months.assign(site_id=site_id))
        rows.add("project_losses", appraisal.loss_rows(study, project).assign(site_id=site_id))
        rows.add("project_sensitivities", appraisal.sensitivity_rows(study, project).assign(site_id=site_id))
    return rows
