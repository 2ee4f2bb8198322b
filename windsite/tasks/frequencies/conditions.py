"""Counts by the conditions that decide the shear: the sun's height, or a mast's own hours and sectors."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from windsite.models import calendars, masts, profiles, sun, weibull
from windsite.models.arrays import Floats, Integers
from windsite.models.distributions import Histograms
from windsite.models.profiles import CALM_CLASSES, SHEAR_CLASSES
from windsite.models.uncertainty import SPEEDS_MS
from windsite.tasks.frequencies.counting import RecordCounts

_LONGEST_INTERVAL_S = 6 * 3600
"""Readings further apart than this say nothing of the time of day."""


@dataclass(frozen=True)
class ConditionCounts:
    """One record's shares of time, by period, condition and 0.1 m/s class. Calms are spread under their threshold.

    The speed classes may end with the highest that has a share.
    """

    period_keys: Integers
    shares: Floats
    calms: Floats
    """The year-round shares that were reported as calm."""
    evidence: str
    """The record's ``shear_evidence``. With own_heights a condition is a class of exponents, else of the sun."""


def count_by_condition(
    record: Any, counts: RecordCounts, pattern: masts.ShearPattern | None
) -> ConditionCounts:
    """``record`` is a row of ``records``, with its station's position."""
    if pattern:
        return _count(
            counts,
            pattern.classes[masts.cell_of(counts.t, counts.slots.measure("direction_deg"))],
            "own_heights",
        )
    if record.interval_s > _LONGEST_INTERVAL_S or np.isnan(record.latitude + record.longitude):
        return without_time_of_day(record, counts.period_keys, counts.histograms(), counts.calm_ms)
    to_middle = {"start": 1, "end": -1}.get(record.stamp, 0) * (counts.interval_s // 2).astype(int)
    middle_s = counts.t + counts.months.spread(to_middle) if to_middle.any() else counts.t
    return _count(counts, sun.sun_classes(middle_s, record.latitude, record.longitude), "sun_and_speed")


def _count(counts: RecordCounts, condition: Integers, evidence: str) -> ConditionCounts:
    classes, wind = counts.classes, counts.histograms()
    (readings,) = counts.by_month(
        condition * np.intp(classes) + counts.speed_class, SHEAR_CLASSES * classes, None
    )
    periods = counts.seconds / wind.time[:, None]
    # The year-round distribution comes first, and has every speed class.
    speed_ms, blows = wind.speed_ms[:classes], ~counts.class_calm
    spreading = profiles.spread_evenly(
        np.arange(classes), classes, speed_ms, counts.class_step_ms, blows * 1.0
    )
    shares = (periods @ readings.astype(float)).reshape(-1, classes) @ spreading
    shares = shares.reshape(len(periods), SHEAR_CLASSES, -1)
    # Each year has a threshold of its own.
    year = np.searchsorted(counts.period_keys, counts.month_code // 12)
    under = profiles.spread_calms(profiles.calm_thresholds(wind, counts.calm_ms), wind.calm_share)[year]
    calms = readings.reshape(len(year), SHEAR_CLASSES, classes)[..., ~blows].sum(axis=2)
    calms = np.tensordot(periods, calms[..., None] * under[:, None], 1)
    shares[..., :CALM_CLASSES] += calms
    return ConditionCounts(counts.period_keys, shares, calms[0], evidence)


def without_time_of_day(
    record: Any, period_keys: Integers, wind: Histograms, calm_ms: float
) -> ConditionCounts:
    """Each speed is shared among the sun's classes as the year's hours are, at the station's latitude."""
    step_ms = 2 * (wind.high_ms - wind.speed_ms)
    blowing = profiles.spread_evenly(wind.group, wind.size, wind.speed_ms, step_ms, wind.blowing_weight)
    return _shared(record, period_keys, blowing, wind.calm_share, profiles.calm_thresholds(wind, calm_ms))


def of_published_fit(record: Any, calm_ms: float) -> ConditionCounts:
    """The same for a published k and c, which have no counts."""
    above = weibull.probability_above(record.published_k, record.published_c_ms, SPEEDS_MS)
    blowing, calm_share = -np.diff(np.r_[above[:-1], 0])[None], np.nan_to_num([record.calm_share])
    return _shared(record, np.array([calendars.ANNUAL]), blowing, calm_share, np.array([calm_ms]))


def _shared(
    record: Any, period_keys: Integers, blowing: Floats, calm_share: Floats, threshold_ms: Floats
) -> ConditionCounts:
    shares, calms = (
        blowing * (1 - calm_share[:, None]),
        calm_share[:, None] * profiles.spread_calms(threshold_ms, calm_share),
    )
    shares[:, :CALM_CLASSES] += calms
    by_sun = np.zeros((SHEAR_CLASSES, 1))
    by_sun[: sun.SUN_CLASSES, 0] = sun.sun_shares(record.latitude)
    return ConditionCounts(period_keys, shares[:, None] * by_sun, calms[0] * by_sun, "speed_alone")
