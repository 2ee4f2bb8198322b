"""Counted and fitted distributions, against hand calculations and SciPy."""

import numpy as np
import pytest
from scipy import stats

from windsite.models.distributions import Histograms, Weibulls, speed_exceeded

# Two distributions, with their entries mixed. The second has one value, which spreads from 1 to 5 m/s.
COUNTS = Histograms.from_counts(
    {
        "speed_ms": [0.2, 3, 2, 6],
        "step_ms": [1, 4, 1, 2],
        "weight": [5, 7, 3, 2],
        "readings": [50, 70, 10, 20],
        "calm": [True, False, False, False],
    },
    group=[0, 1, 0, 0],
    size=2,
)


def test_calms_count_in_the_time_but_not_while_the_wind_blows():
    assert COUNTS.calm_share.tolist() == [0.5, 0]
    assert COUNTS.blowing_readings.tolist() == [30, 70]
    assert COUNTS.moment(1) == pytest.approx([(1 + 6 + 12) / 10, 3])
    assert COUNTS.moment(np.array([2, 3]), blowing=True) == pytest.approx([(12 + 72) / 5, 27])


def test_a_value_is_spread_over_its_rounding_interval_but_not_below_zero():
    assert COUNTS.low_ms.tolist() == [0, 1.5, 5, 1]
    above = COUNTS.share_above(np.array([[0, 2, 6.5], [0, 2, 6.5]]))
    assert above == pytest.approx(np.array([[0.5, 0.15 + 0.2, 0.05], [1, 0.75, 0]]))


def test_the_outer_classes_take_what_lies_beyond_them():
    """The classes are 2 to 3.5, 3.5 to 5 and 5 to 6.5 m/s."""
    assert COUNTS.class_shares(2, 1.5, 3) == pytest.approx(np.array([[0.6, 0, 0.4], [0.625, 0.375, 0]]))
    assert COUNTS.take([]).class_shares(2, 1.5, 3).shape == (0, 3)


def test_distributions_are_taken_in_any_order_and_more_than_once():
    taken = COUNTS.take([1, 0, 0, 1])
    assert taken.moment(1) == pytest.approx([3, 1.9, 1.9, 3])
    assert taken.blowing_readings.tolist() == [70, 30, 30, 70]


def test_scaling_moves_each_value_and_both_its_edges():
    moved = COUNTS.scaled(np.array([2.0, 3]), np.array([1.0, 3]))
    assert np.array([moved.low_ms, moved.speed_ms, moved.high_ms])[:, 1:].T.tolist() == [
        [3, 4, 5],
        [10, 12, 14],
        [3, 81, 375],
    ]


def test_fitted_distributions_agree_with_scipy():
    wind, truth = (
        Weibulls(np.array([1.8]), np.array([15.0]), np.array([0.2])),
        stats.weibull_min(1.8, scale=15),
    )
    assert wind.moment(3) == pytest.approx([0.8 * truth.moment(3)])
    assert wind.moment(3, blowing=True) == pytest.approx([truth.moment(3)])
    found = speed_exceeded(wind, np.array([[0.001, 0.4, 0.9]]))
    assert found[0] == pytest.approx([truth.isf(0.001 / 0.8), truth.median(), 0], abs=1e-3)


def test_a_distribution_without_entries_totals_nothing_wherever_it_lies():
    counts = {"speed_ms": [4, 7, 9], "step_ms": 1, "weight": [1, 2, 4], "readings": 1, "calm": False}
    wind = Histograms.from_counts(counts, group=[3, 1, 3], size=5)
    assert wind.time.tolist() == [0, 2, 0, 5, 0]
    assert wind.take([4, 3, 0, 1]).time.tolist() == [0, 5, 0, 2]
    assert wind.take([0]).time.tolist() == [0]
