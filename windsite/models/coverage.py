"""How fully a record's slots fill a year, and how its speeds were rounded. The methods are windsite's own.

Times are the slots' routine times, in seconds since 1970 and in order. Shares run from 0 to 1.
"""

from dataclasses import dataclass
from math import gcd, prod
from typing import Self

import numpy as np

from windsite.models.arrays import Floats, Integers
from windsite.models.slots import DAY_S, Schedule, remainder
from windsite.models.tallies import Stretches, speed_values

_FINEST_STEP_MS, _COARSEST_STEP_MS = 0.1, 1.03


@dataclass(frozen=True)
class Timetable:
    """Sums over the slots of some years with one schedule, by year, month and routine time of day."""

    schedule: Schedule
    year: Integers
    second_of_day: Integers
    valid_slots: Integers
    calm_slots: Integers
    speed_sum: Floats
    cube_sum: Floats

    @classmethod
    def of(
        cls,
        time_s: Integers,
        speed_ms: Floats,
        months: Stretches,
        month_code: Integers,
        schedule: Schedule,
        calm_ms: float,
    ) -> Self:
        """``month_code`` is 12 · year + month - 1, for each of ``months``."""
        step_s = gcd(schedule.interval_s, DAY_S)
        seconds = np.arange(schedule.phase_s % step_s, DAY_S, step_s)
        year, place = np.unique(month_code // 12, return_inverse=True)
        shape = (len(year), 12, len(seconds))
        cell = remainder(time_s // step_s, len(seconds))
        cell += months.spread((12 * place + month_code % 12) * len(seconds))

        def total(cells: Integers, values: Floats | None = None) -> np.ndarray:
            return np.bincount(cells, values, prod(shape)).reshape(shape)

        calms, cubes = cell[speed_ms < calm_ms], speed_ms * speed_ms * speed_ms
        return cls(
            schedule, year, seconds, total(cell), total(calms), total(cell, speed_ms), total(cell, cubes)
        )

    def by_month(self, days: Integers) -> Floats:
        """The share of slots that is filled, from the months' lengths. Both are by year and month."""
        return np.minimum(self.valid_slots.sum(axis=2) * self.schedule.interval_s / (days * DAY_S), 1)

    def by_hour(self, days: Integers) -> tuple[Integers, Floats]:
        """The routine hours of the day, UTC; and by year, the share of each one's slots that is filled.

        ``days`` are the years' lengths. An interval that does not divide the day has no routine hours.
        """
        if DAY_S % self.schedule.interval_s:
            return np.empty(0, int), np.empty((len(days), 0))
        hours, starts, times = np.unique(self.second_of_day // 3600, return_index=True, return_counts=True)
        filled = np.add.reduceat(self.valid_slots.sum(axis=1), starts, axis=1)
        return hours, np.minimum(filled / (days[:, None] * times), 1)


def gaps(time_s: Integers, interval_s: Integers) -> tuple[Integers, Integers]:
    """For each stretch of empty slots, the time of its first slot and that of the next filled one."""
    before = np.flatnonzero(np.diff(time_s) > 3 * np.maximum(interval_s[1:], interval_s[:-1]) // 2)
    return time_s[before] + interval_s[before], time_s[before + 1]


def rounding_steps_ms(speed_ms: Floats, years: Stretches, calm_ms: float) -> list[tuple[float, float]]:
    """The step that each year's speeds were rounded to, and the step of those that are not whole m/s.

    A step is the usual distance between the values in common use, which finds whole knots whatever unit they
    were later converted to. A year that is mostly in whole m/s has a step of 1, and its other readings, often
    knots from another observer, get a step of their own.
    """
    values, count = speed_values(speed_ms, calm_ms), len(years.starts)
    size = 2 * (int(values.max()) // 2 + 1)
    cell = years.spread(size * np.arange(count)) + values
    readings, sums = (
        np.bincount(cell, weights, count * size).reshape(count, -1, 2)[:, 1:] for weights in (None, speed_ms)
    )
    return list(map(_steps_ms, readings, sums))


def _steps_ms(readings: Integers, sums: np.ndarray) -> tuple[float, float]:
    """From a row for each tenth of m/s, less the calms. The second column has the speeds that are whole m/s."""
    mostly_whole = 5 * readings[:, 1].sum() >= 3 * readings.sum() > 0
    readings, sums = (part[:, 0] if mostly_whole else part.sum(axis=1) for part in (readings, sums))
    common = (readings > 0) & (20 * readings >= readings.max(initial=0))
    distances, step_ms = np.diff(sums[common] / readings[common]), _FINEST_STEP_MS
    if len(distances):
        relative = distances / np.sort(distances)[(len(distances) - 1) // 2]
        usual_ms = distances[(relative >= 0.55) & (relative <= 1.45)].mean()
        step_ms = int(1000 * min(max(usual_ms, _FINEST_STEP_MS), _COARSEST_STEP_MS) + 0.5) / 1000
    return 1.0 if mostly_whole else step_ms, step_ms
