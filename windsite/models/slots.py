"""Finds a record's reporting interval, and places its readings in slots of that length.

Times are in seconds. The methods are windsite's own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from windsite.models.arrays import Flags, Floats, Integers
from windsite.models.tallies import Stretches

DAY_S = 86400
_CUSTOMARY_S = 60 * np.array([1, 2, 3, 5, 6, 10, 12, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720, 1440])
_THREE_HOURS_S, _SIX_HOURS_S = 10800, 21600


@dataclass(frozen=True)
class Schedule:
    """When a record's routine readings fall, in one year."""

    interval_s: int
    phase_s: int
    once_a_day: bool
    """One reading a day that is no daily mean."""


def remainder(values: Integers, divisor: int) -> Integers:
    """``values % divisor``, several times faster."""
    return values - values // divisor * divisor


def detect_intervals(time_s: Integers, month_code: Integers) -> Floats:
    """The interval of each year that has readings; NaN where no step is a customary one.

    A step that is a little early or late counts as the customary interval, and a night's pause does not. A year
    that changes from 3-hourly to hourly is taken at the coarser rate, which both parts can fill.
    """
    step_s, month_code, first_year = np.diff(time_s), month_code[1:], month_code[0] // 12
    alike = Stretches.of(step_s, month_code)
    step_s, month = step_s[alike.starts], month_code[alike.starts] - 12 * first_year
    kind = np.searchsorted(10 * _CUSTOMARY_S, 9 * step_s)
    fits = (kind < len(_CUSTOMARY_S)) & (_CUSTOMARY_S.take(kind, mode="clip") - step_s <= 3600)
    years = np.unique(np.r_[0, month // 12])
    steps = np.zeros((years[-1] + 1, 12, len(_CUSTOMARY_S)), "int64")
    np.add.at(steps, (month[fits] // 12, month[fits] % 12, kind[fits]), alike.lengths[fits])
    by_year, by_month = _usual(steps[years].sum(axis=1))[0], _usual(steps[years])
    lasting = (by_month[0] <= _THREE_HOURS_S) & (by_month[0] * by_month[1] >= 21 * DAY_S)
    return np.maximum(by_year, np.where(lasting, by_month[0], 0).max(axis=1))


def _usual(steps: Integers) -> tuple[Floats, Integers]:
    """The usual interval and its count, from the counts of each customary one along the last axis.

    Where two schedules interleave, as hourly and half-hourly reports do, the step that spans most time wins.
    """
    common = 5 * steps >= 3 * steps.max(axis=-1, keepdims=True)
    span_s = steps * _CUSTOMARY_S * (_CUSTOMARY_S <= _THREE_HOURS_S)
    kind = (common * (span_s * 10**9 + steps)).argmax(axis=-1)
    count = np.take_along_axis(steps, kind[..., None], axis=-1)[..., 0]
    return np.where(count > 0, _CUSTOMARY_S[kind], np.nan), count


def settle_schedule(
    time_s: Integers, declared_s: Floats, detected_s: float, shortest_s: float, off_midnight: bool
) -> Schedule:
    """One year's schedule, from its times and the interval that each of its series declares, or NaN.

    ``shortest_s`` is the least that was detected in any year. One reading a day is a daily mean only if it is
    declared so or stamped at midnight. Otherwise it is held against 6-hourly slots, and so is a sparse year of a
    station that reports round the clock in others.
    """
    declared = np.fmax.reduce(declared_s)
    once_a_day = bool(np.isnan(declared) and off_midnight and shortest_s == DAY_S)
    if not np.isnan(declared):
        interval_s = np.fmax(declared, detected_s) if np.isnan(declared_s).any() else declared
    elif once_a_day or shortest_s <= _SIX_HOURS_S < detected_s or np.isnan(shortest_s):
        interval_s = _SIX_HOURS_S
    else:
        interval_s = shortest_s if np.isnan(detected_s) else detected_s
    phases_s = remainder(time_s if DAY_S % interval_s == 0 else remainder(time_s, DAY_S), int(interval_s))
    return Schedule(int(interval_s), int(np.bincount(phases_s).argmax()), once_a_day)


def is_off_midnight(local_s: Integers) -> bool:
    """Whether any time lies more than an hour from midnight, which allows for daylight saving."""
    return bool((remainder(local_s + 3660, DAY_S) > 7320).any())


def slot_times(time_s: Integers, years: Stretches, schedules: Sequence[Schedule]) -> Integers:
    """The routine time nearest each reading: its year's phase plus a whole number of intervals."""
    slot_s = np.empty_like(time_s)
    for schedule, group in groupby(zip(schedules, years.slices(), strict=True), lambda pair: pair[0]):
        spans, interval_s, phase_s = [span for _, span in group], schedule.interval_s, schedule.phase_s
        own = slice(spans[0].start, spans[-1].stop)
        slot_s[own] = (time_s[own] + (interval_s // 2 - phase_s)) // interval_s * interval_s + phase_s
    return slot_s


def counts_for_its_slot(slot_s: Integers, time_s: Integers) -> Flags:
    """For readings in time order, marks the one nearest each slot's routine time; of two as near, the earlier."""
    sharing = np.flatnonzero(slot_s[:-1] == slot_s[1:])
    next_is_nearer = np.abs(slot_s[sharing] - time_s[sharing + 1]) < np.abs(slot_s[sharing] - time_s[sharing])
    counts = np.ones(len(slot_s), bool)
    counts[sharing + ~next_is_nearer] = False
    return counts
