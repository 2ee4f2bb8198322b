"""Chooses the projects' land, the cheapest first, with a machine and a first layout for each."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from windsite.console import show_progress
from windsite.models import layout
from windsite.models.project_areas import Patch, Plots, cheapest_areas
from windsite.models.rules import Thresholds, count_passed
from windsite.models.spatial.climate import SPEED
from windsite.models.turbines import Turbine
from windsite.study import Study
from windsite.study.projects import MOST_PROJECTS, Projects
from windsite.tasks.projects.access import Access, Link
from windsite.tasks.projects.machines import (
    OF_YIELD,
    choose_machine,
    rated_mw,
    rotor_m,
    rough_mwh,
    yearly_cost_of,
)
from windsite.tasks.projects.plots import PlotGrid
from windsite.tasks.wind_map.field import WindField

_WORTHWHILE_SHARE = 0.2
"""Unless the study says, a project of less than this share of the full size is proposed only for want of others."""
_BEST_CELLS = 200
_MOST_PLOTS_READ = 200_000
"""Of the plots inside larger cells, so many of the best get a wind of their own."""
_WIDEST_GAP_M = 2000
"""Between the pieces of one project. A cable across more, such as a strait, would need a price of its own."""


@dataclass(frozen=True)
class Proposal:
    """A project's land, with the places where a turbine may stand on it."""

    outline: shapely.MultiPolygon
    cells: NDArray
    """Their places among the map's cells."""
    spots: NDArray
    wind: pd.DataFrame
    """At each of the spots."""
    turbine: Turbine
    first_layout: NDArray
    """The spots of the turbines, before wakes are thought of."""
    booked: Link | None
    point: int | None = None
    """The place in ``map.points`` of the point that it was grown around."""

    @property
    def capacity_mw(self) -> float:
        return len(self.first_layout) * rated_mw(self.turbine)

    def passes(self, rules: Thresholds) -> bool:
        """Whether the wind at its turbines passes both rules. Only around a listed point may it not."""
        hours = self.wind.iloc[self.first_layout][["hours_operating", "hours_strong"]].mean()
        return bool(count_passed(hours["hours_operating"], hours["hours_strong"], rules) == 2)


class Prospector:
    """Hands out the land and the grid's spare capacity, one project after another."""

    def __init__(
        self,
        study: Study,
        fleet: Sequence[Turbine],
        field: WindField,
        cells: pd.DataFrame,
        plot_grid: PlotGrid,
        access: Access,
        standing_xy: NDArray,
    ) -> None:
        """``cells`` has the wind and ``rules_passed``. ``standing_xy`` are the turbines that exist."""
        assert study.projects and study.map
        self._study, self._fleet, self._field, self._cells = study, fleet, field, cells
        self._plot_grid, self._access, self._standing = plot_grid, access, KDTree(standing_xy)
        self._settings: Projects = study.projects
        self._candidates = study.map.candidates
        self.proposals: list[Proposal] = []

        settings = self._settings
        enough_mw = max(settings.target_mw or np.inf, settings.min_mw or 0) + max(map(rated_mw, fleet))
        self._full_mw = min(settings.max_mw, enough_mw)
        self.least_mw = max(min(map(rated_mw, fleet)), settings.min_mw or 0)
        self._gap_m = max(1000 * settings.gap_km, settings.spacing_rotors * max(map(rotor_m, fleet)))
        self._plots = self._price_plots()
        self._plots.free &= ~plot_grid.near(standing_xy, self._gap_m)

    def around_points(self, points_xy: NDArray) -> None:
        """A project on the land nearest to each point that stands on usable land, whatever its wind."""
        grid, land = self._plot_grid.grid, self._plot_grid.land
        for point in np.flatnonzero(land.area.holds(points_xy) & land.is_clear(points_xy)):
            _, most_mw = self._access.offer(points_xy[point], self.least_mw, self._full_mw)
            rows, columns = self._plots.around(*grid.locate(points_xy[[point]])[0].astype(int))[:2]
            metres, nearest = KDTree(points_xy).query(grid.centres(rows, columns))
            order = np.flatnonzero(nearest == point)[np.argsort(metres[nearest == point], kind="stable")]
            mw = np.cumsum(self._plots.room_mw[rows[order], columns[order]], dtype=float)
            if len(mw) and min(mw[-1], most_mw) >= self.least_mw:
                order = order[: np.searchsorted(mw, most_mw) + 1]
                patch = Patch(rows[order], columns[order], min(mw[-1], most_mw), np.nan)
                self._propose(patch, self.least_mw, int(point))

    def by_cost(self) -> None:
        """Enough projects for the target and its reserve, and then as many more as each region is owed."""
        goal_mw = (self._settings.target_mw or 0) * (1 + self._settings.reserve)
        listed, passing = len(self.proposals), self._cells["rules_passed"].to_numpy() == 2
        count = self._candidates.count
        if not (count or listed or self._candidates.per_region):
            count = 1

        def wants_more() -> bool:
            found = self.proposals[listed:]
            return len(found) < count or sum(one.capacity_mw for one in found) < goal_mw

        self._search(passing, wants_more)
        regions = self._cells["region"].cat.codes.to_numpy()
        for code in range(regions.max() + 1 if self._candidates.per_region else 0):
            held = sum((regions[one.cells] == code).mean() > 0.5 for one in self.proposals)
            self._search(passing & (regions == code), self._until(self._candidates.per_region - held))

    def _until(self, more: int) -> Callable[[], bool]:
        count = len(self.proposals) + more
        return lambda: len(self.proposals) < count

    def _search(self, in_cells: NDArray, wants_more: Callable[[], bool]) -> None:
        grid, allowed = self._plot_grid.grid, self._plot_grid.spread(in_cells)
        worthwhile_mw = max(self._settings.min_mw or _WORTHWHILE_SHARE * self._full_mw, self.least_mw)
        for least_mw in sorted({worthwhile_mw, self.least_mw}, reverse=True):
            if not wants_more():
                return
            plots = replace(self._plots, free=self._plots.free & allowed)

            def offer(row: int, column: int, least_mw: float = least_mw) -> tuple[float, float]:
                return self._access.offer(
                    grid.centres(np.array(row), np.array(column))[0], least_mw, self._full_mw
                )

            def least_cost(rows: NDArray, columns: NDArray) -> NDArray:
                return self._access.least_cost(grid.centres(rows, columns))

            for patch in cheapest_areas(plots, (least_mw, self._full_mw), least_cost, offer):
                show_progress(f"finding land for project {len(self.proposals) + 1}")
                is_built = self._propose(patch, least_mw)
                plots.take(patch, self._gap_m / grid.cell_m if is_built else 0)
                if not wants_more() or len(self.proposals) >= 2 * MOST_PROJECTS:
                    return

    def _propose(self, patch: Patch, least_mw: float, point: int | None = None) -> bool:
        """Whether an area holds ``least_mw``, or as many turbines as it may have. If so, it is taken."""
        outline = self._plot_grid.outline(patch)
        spots = self._plot_grid.spots(patch, outline)
        spots = spots[self._standing.query(spots)[0] >= self._gap_m]
        if not len(spots):
            return False
        wind = self._field.at(spots)
        is_fit = wind[SPEED].to_numpy() > 0
        if point is None:
            is_fit &= count_passed(wind["hours_operating"], wind["hours_strong"], self._study.rules) == 2
        if not is_fit.any():
            return False
        spots, wind = spots[is_fit], wind[is_fit].reset_index(drop=True)

        access_cost, _ = self._access.offer(spots.mean(axis=0), patch.capacity_mw, patch.capacity_mw)
        turbine = choose_machine(self._study, self._fleet, wind, patch.capacity_mw, access_cost)
        count = int(patch.capacity_mw / rated_mw(turbine) + 1e-9)
        spacing_m = self._settings.spacing_rotors * rotor_m(turbine)
        first = layout.first_fit(spots, rough_mwh(self._study, turbine, wind), count, spacing_m)
        capacity_mw = len(first) * rated_mw(turbine)
        is_too_small = capacity_mw < least_mw and capacity_mw + rated_mw(turbine) <= self._full_mw
        if is_too_small and (len(first) < count or self._settings.min_mw):
            return False
        booked = self._access.book(spots[first], capacity_mw)
        cells = self._plot_grid.cells_of(patch)
        self.proposals.append(Proposal(outline, cells, spots, wind, turbine, first, booked, point))
        self._plots.take(patch, self._gap_m / self._plot_grid.grid.cell_m)
        return True

    def _price_plots(self) -> Plots:
        """With the machine that suits the windiest usable land, so that more wind is always worth more."""
        cells, plot_grid, mw_per_km2 = self._cells, self._plot_grid, self._candidates.mw_per_km2
        is_usable = ((cells[SPEED] > 0) & (cells["usable_km2"] > 0)).to_numpy()
        usable = cells.loc[is_usable, [SPEED, *OF_YIELD]]
        typical = choose_machine(
            self._study, self._fleet, usable.nlargest(_BEST_CELLS, SPEED), self._full_mw, 0
        )
        mwh_per_mw = np.zeros(len(cells), np.float32)
        mwh_per_mw[is_usable] = rough_mwh(self._study, typical, usable) / rated_mw(typical)
        room_mw, mwh_per_mw = plot_grid.room_mw(mw_per_km2), plot_grid.spread(mwh_per_mw)
        free = (room_mw > 0) & (mwh_per_mw > 0)
        if plot_grid.split > 1:
            self._add_detail(mwh_per_mw, free, typical)
        return Plots(
            mwh_per_mw,
            room_mw,
            free,
            yearly_cost_per_mw=yearly_cost_of(self._study, typical) / rated_mw(typical),
            radius=math.sqrt(self._full_mw / mw_per_km2 / plot_grid.grid.cell_km2 / math.pi),
            bridge=int(_WIDEST_GAP_M / plot_grid.grid.cell_m),
        )

    def _add_detail(self, mwh_per_mw: NDArray, free: NDArray, turbine: Turbine) -> None:
        """Gives plots their own yield in place of their cell's, so that a ridge inside a large cell is found."""
        best_first = np.argsort(-mwh_per_mw[free], kind="stable")
        rows, columns = np.argwhere(free)[best_first[:_MOST_PLOTS_READ]].T
        wind = self._field.at(self._plot_grid.grid.centres(rows, columns))
        is_known = wind[SPEED].to_numpy() > 0
        if is_known.any():
            own_mwh = np.maximum(rough_mwh(self._study, turbine, wind[is_known]), 1e-3)
            mwh_per_mw[rows[is_known], columns[is_known]] = own_mwh / rated_mw(turbine)
