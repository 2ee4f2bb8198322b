"""The layout search, the growing of areas, and the grid's numbers, without the layers above them."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist

from benchmarks.layouts import SPACING_M, Task37Wakes, spots_in_circle
from windsite.models import costs, layout
from windsite.models.project_areas import Plots, cheapest_areas


def test_the_search_nears_the_best_published_layout_of_iea_task_37(shared_data):
    wakes = Task37Wakes(*pd.read_csv(shared_data / "wakes" / "iea37-rose.csv").to_numpy().T)
    published = pd.read_csv(shared_data / "wakes" / "iea37-layouts.csv").query("turbines == 16")
    baseline = published.loc[published["layout"] == "baseline", ["x_m", "y_m"]].to_numpy()
    assert wakes.farm_mwh(baseline) == pytest.approx(366_941.57)

    xy, rng = spots_in_circle(1300), np.random.default_rng(0)
    start = layout.first_fit(xy, rng.random(len(xy)), 16, SPACING_M)
    found = xy[layout.improve(xy, start, SPACING_M, wakes, 2000, rng)]
    assert wakes.farm_mwh(found) > 0.97 * 418_924  # A twentieth of the benchmark's steps.
    assert pdist(found).min() >= SPACING_M


def test_a_wind_from_the_north_east_shades_only_the_south_west():
    rose, lost = np.zeros(8), np.zeros((2, 8))
    rose[1], lost[:, 0] = 1, [0.4, 0.2]
    wakes = layout.PairLosses.of(np.ones(1), np.array([400.0, 800]), lost, rose)
    east_m, north_m = np.array([[-400, 400, -400, -900], [-400, 400, 400, -900]])
    assert wakes.shade(east_m, north_m)[:, 0] == pytest.approx([0.4 - 0.2 * (2**0.5 - 1), 0, 0, 0], abs=1e-9)


def test_turbines_leave_the_windiest_spots_to_get_out_of_each_others_wake():
    """Three spots in line with the wind have 2% more than the three beside them, and a wake takes 30%."""
    xy = np.array([[0, 0], [0, 400], [0, 800], [400, 0], [800, 400], [1200, 800]], float)
    gross, lost = np.array([1.02] * 3 + [1] * 3), np.zeros((2, 36))
    lost[:, 0] = 0.3
    wakes = layout.PairLosses.of(gross, np.array([400.0, 1600]), lost, np.eye(36)[0])
    start = layout.first_fit(xy, gross, 3, 400)
    found = layout.improve(xy, start, 400, wakes, 200, np.random.default_rng(0))
    assert (
        list(start) == [0, 1, 2] and len(set(xy[found, 0])) == 3 and gross[found].sum() == pytest.approx(3.02)
    )


@pytest.mark.parametrize(("cost_per_column", "first_column"), [(0, 90), (1000, 90), (10_000, 0)])
def test_the_windier_land_wins_until_its_line_costs_more_than_it_gains(cost_per_column, first_column):
    """It gives 20% more, which on 20 MW at 100,000 a year is worth 400,000: a line of 90 columns at 4,444."""
    mwh_per_mw = np.full((20, 100), 3000.0)
    mwh_per_mw[:, 90:] = 3600
    plots = Plots(mwh_per_mw, np.ones((20, 100)), np.ones((20, 100), bool), 100_000, radius=2.5)
    areas = cheapest_areas(
        plots,
        (4, 20),
        lambda _, columns: cost_per_column * columns,
        lambda _, column: (cost_per_column * column, 99),
    )
    first = next(areas)
    plots.take(first, gap=2)
    second = next(areas)
    assert (first.columns.min(), first.capacity_mw) == (first_column, 20)
    line = cost_per_column * first_column
    assert first.cost_per_mwh == pytest.approx((2e6 + line) / (20 * mwh_per_mw[0, first_column]))
    assert np.hypot(first.rows - second.rows[:, None], first.columns - second.columns[:, None]).min() >= 3


def test_an_area_stops_short_of_poor_land():
    mwh_per_mw = np.full((9, 9), 1000.0)
    mwh_per_mw[4, 2:8] = 4000
    plots = Plots(mwh_per_mw, np.ones((9, 9)), np.ones((9, 9), bool), 100_000, radius=3)
    assert plots.grow(4, 4, (2, 30), connection_cost=0).capacity_mw == 6  # A seventh plot would add 12%.
    assert plots.grow(4, 4, (2, 30), connection_cost=1e8).capacity_mw > 20  # A dear line wants every MWh.


@pytest.mark.parametrize(("gap", "capacity_mw"), [(2, 8), (3, 4)])
def test_an_area_spans_a_road_and_not_a_strait(gap, capacity_mw):
    free = np.array([[True] * 4 + [False] * gap + [True] * 4])
    plots = Plots(3000 * free, 1.0 * free, free, 100_000, radius=5, bridge=2)
    assert plots.grow(0, 3, (2, 30), connection_cost=0).capacity_mw == capacity_mw


def test_a_project_that_never_repays_has_a_negative_return_or_none():
    assert costs.internal_rate(1000, 400, 2) == pytest.approx(2 / (11**0.5 - 1) - 1)  # 400 (v + v²) = 1000.
    assert np.isnan(costs.internal_rate(1000, -5, 20)) and np.isnan(costs.payback_years(1000, -5, 20))


def test_poor_land_beside_the_line_is_found_behind_thousands_of_windier_seeds():
    """The line costs 10 a MWh for each column, so the westernmost land wins though it has the least wind."""
    mwh_per_mw = np.tile(np.linspace(3000, 3300, 100), (50, 1))
    plots, priced = Plots(mwh_per_mw, np.ones((50, 100)), np.ones((50, 100), bool), 100_000, radius=1), []

    def first_area(cost_per_column):
        def least_cost(_, columns):
            priced.append(len(columns))
            return cost_per_column * columns

        priced.clear()
        return next(
            cheapest_areas(plots, (1, 1), least_cost, lambda _, column: (cost_per_column * column, 99))
        )

    assert first_area(30_000).columns.max() <= 1
    assert sum(priced) == 5000
    assert first_area(0).columns.tolist() == [99]
    assert sum(priced) <= 500
