"""Reduces one record's slots to counts by month, which are then summed by period.

A record's slots fit the processor's cache, and their classes are small integers. So counting them record by
record in dense arrays is several times faster than a ``GROUP BY`` over the batch.
"""

import numpy as np

from windsite.models import calendars
from windsite.models.arrays import Floats, Integers, ratio
from windsite.models.distributions import Histograms
from windsite.models.tallies import Stretches, speed_values
from windsite.tasks.quality.slotting import Slots
from windsite.tasks.shared.frames import Columns

_DAY_S = 86400
_FULL_DAY = 0.75
"""A day with a smaller share of its slots has no mean and no maximum."""
_FINEST_STEP_MS = 0.1
COUNT_COLUMNS = ["speed_ms", "step_ms", "weight", "readings", "calm"]


class RecordCounts:
    """One record's slots in its years in use, each in a speed class: one speed value with one rounding step.

    ``periods`` has a row for each of ``period_keys`` and a column for each month, and is 1 where that belongs
    to the period. ``seconds`` is the same, with the length of the month's slots in place of 1.
    """

    def __init__(self, slots: Slots, years: Columns, calendar: str, southern: bool, calm_ms: float) -> None:
        self.slots, self.calm_ms = slots.in_years(years["year"]), calm_ms
        self.t, self.speed_ms = self.slots.t, self.slots.speed_ms
        self.months, self.month_code = self.slots.months, self.slots.month_code
        year = np.searchsorted(years["year"], self.month_code // 12)
        self.interval_s, self.step_ms = years["interval_s"][year].astype(float), years["step_ms"][year]
        self.period_keys, self.periods = calendars.membership(calendar, southern, self.month_code)
        self.seconds = self.periods * self.interval_s

        steps, step_number = np.unique([self.step_ms, years["other_step_ms"][year]], return_inverse=True)
        value = speed_values(self.speed_ms, calm_ms).astype(np.intp)
        if len(steps) > 1:  # Calms and whole m/s have the year's step, and other speeds its other one.
            whole, other = (self.months.spread(numbers) for numbers in step_number.reshape(2, -1))
            value = value * len(steps) + np.where((value & 1) | (value == 0), whole, other)
        occurs = np.bincount(value) > 0
        self.speed_class, self.classes = (occurs.cumsum() - 1).take(value), int(occurs.sum())
        value, step_number = np.divmod(np.flatnonzero(occurs), len(steps))
        self.class_step_ms, self.class_calm = steps[step_number], value == 0
        self.speeds = self._count_speeds()
        """The counts by ``period_key`` and speed class. Each slot weighs its length in seconds."""

    def by_month(self, cell: Integers, cells: int, *weights: np.ndarray | None) -> list[np.ndarray]:
        """Sums with a row for each month and a column for each cell. A weight of None counts the slots."""
        months = len(self.month_code)
        cell = self.months.spread(cells * np.arange(months)) + cell
        return [np.bincount(cell, weight, months * cells).reshape(months, cells) for weight in weights]

    def entries(
        self, readings: Floats, weight: Floats, speed_sum: Floats
    ) -> tuple[tuple[Integers, ...], Columns]:
        """The filled cells of some sums whose last axis is the speed class: their places, and ``COUNT_COLUMNS``."""
        *places, speed_class = filled = np.nonzero(readings)
        return tuple(places), {
            "speed_ms": speed_sum[filled] / weight[filled],
            "step_ms": self.class_step_ms[speed_class],
            "weight": weight[filled],
            "readings": readings[filled],
            "calm": self.class_calm[speed_class],
        }

    def _count_speeds(self) -> Columns:
        readings, total = self.by_month(self.speed_class, self.classes, None, self.speed_ms)
        readings = readings.astype(float)
        (period,), counts = self.entries(
            self.periods @ readings, self.seconds @ readings, self.seconds @ total
        )
        return {"period_key": self.period_keys[period], **counts}

    def histograms(self) -> Histograms:
        """One distribution for each of ``period_keys``."""
        period = np.searchsorted(self.period_keys, self.speeds["period_key"])
        return Histograms.from_counts(self.speeds, period, len(self.period_keys))

    def days(self, clock_s: int, statistic: str) -> list[Columns]:
        """The counts of daily means and of daily maxima. A day follows the clock that is ``clock_s`` ahead of UTC."""
        first, last = (self.t[[0, -1]] + clock_s) // _DAY_S
        starts = np.searchsorted(self.t, _DAY_S * np.arange(first, last + 1) - clock_s)
        starts = starts[np.diff(starts, prepend=-1) > 0]
        days = Stretches.at(starts, len(self.t))
        step_ms = self.step_ms[np.searchsorted(self.months.starts, starts, side="right") - 1]
        full = days.total(self.months.spread(self.interval_s)) >= _FULL_DAY * _DAY_S
        maxima = statistic == "daily_max"
        means = (days.total(self.speed_ms) / days.lengths).round(6)
        kinds = {
            "daily_max": (days.highest(self.speed_ms), step_ms, full & (maxima | (days.lengths > 1))),
            "daily_mean": (means, step_ms / days.lengths, full & (not maxima)),
        }
        return [
            {"statistic": name, **self._of_days(speed[kept], step[kept])}
            for name, (speed, step, kept) in kinds.items()
        ]

    def _of_days(self, speed_ms: Floats, step_ms: Floats) -> Columns:
        cell = 2 * np.floor(10 * speed_ms + 0.5).astype(np.intp) + (speed_ms >= self.calm_ms)
        days = np.bincount(cell).astype(float)
        filled = np.flatnonzero(days)
        speed_ms, step_ms = (ratio(np.bincount(cell, values), days)[filled] for values in (speed_ms, step_ms))
        speed_ms = speed_ms.round(9)  # Or the mean of 4.47 and 4.53 could fall either side of a class's edge.
        counts = (speed_ms, np.maximum(step_ms, _FINEST_STEP_MS), days[filled], days[filled], filled % 2 == 0)
        return dict(zip(COUNT_COLUMNS, counts, strict=True))
