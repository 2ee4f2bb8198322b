"""Finds each record's schedule, year by year, and the one valid reading that counts for each slot."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from windsite.models import slots
from windsite.models.arrays import Floats, Integers
from windsite.models.tallies import Stretches
from windsite.tasks.quality.sensors import Readings, SensorSeries
from windsite.tasks.shared.frames import Columns

_MEASURES = ("direction_deg", "speed_sd_ms", "temperature_c", "pressure_hpa")
_GUST_OVER_MEAN_MS = (-0.1, 30)
"""A gust under its mean, or far above it, is a fault of the record."""


@dataclass(frozen=True)
class Slots:
    """The one valid reading that counts for each of a record's reporting intervals, in time order."""

    t: Integers
    """The routine time, in seconds since 1970."""
    speed_ms: Floats
    measures: Mapping[str, Floats]
    """The other measures, in single precision, where any slot has them. A missing value is NaN."""
    months: Stretches
    month_code: Integers
    """Of each of ``months``."""
    schedules: Mapping[int, slots.Schedule]
    """By year."""

    @classmethod
    def of(
        cls,
        t: Integers,
        speed_ms: Floats,
        month_code: Integers,
        schedules: Mapping[int, slots.Schedule],
        **measures: Floats,
    ) -> Self:
        """From arrays with a value for each slot."""
        months = Stretches.of(month_code)
        return cls(t, speed_ms, _with_values(measures), months, month_code[months.starts], schedules)

    def measure(self, name: str) -> Floats:
        """NaN where a slot has no value."""
        return self.measures[name] if name in self.measures else np.full(len(self.t), np.nan, "float32")

    @property
    def year(self) -> Integers:
        """The year of each of ``months``."""
        return self.month_code // 12

    @property
    def years(self) -> Stretches:
        """The slots of each year."""
        return Stretches.at(self.months.starts[Stretches.of(self.year).starts], len(self.t))

    @property
    def interval_s(self) -> Integers:
        """The length of a slot in each of ``months``."""
        return np.array([self.schedules[year].interval_s for year in self.year.tolist()], "int32")

    def in_years(self, years: Integers) -> Self:
        """The slots of some years."""
        wanted = np.isin(self.year, years)
        if wanted.all():
            return self
        rows, lengths = self.months.spread(wanted), self.months.lengths[wanted]
        return replace(
            self,
            t=self.t[rows],
            speed_ms=self.speed_ms[rows],
            measures=_with_values({name: values[rows] for name, values in self.measures.items()}),
            months=Stretches(lengths.cumsum() - lengths, lengths),
            month_code=self.month_code[wanted],
        )


def _with_values(measures: Mapping[str, Floats]) -> dict[str, Floats]:
    return {
        name: values.astype("float32", copy=False)
        for name, values in measures.items()
        if not np.isnan(values).all()
    }


def fill_slots(valid: Readings, series: list[SensorSeries], months: pd.DataFrame) -> tuple[Slots, Columns]:
    """One record's slots; and for each year of them, the highest speed and gust in m/s."""
    month_code = month_codes(valid.t, series[0].clock_s, months)
    years = Stretches.of(month_code // 12)
    numbers, schedules = month_code[years.starts] // 12, _schedules(valid, month_code, years.slices(), series)
    mean_ms, gust_ms = _peaks_ms(valid, years)
    slot_t = slots.slot_times(valid.t, years, schedules)
    counts = slots.counts_for_its_slot(slot_t, valid.t)
    rows = slice(None) if counts.all() else counts
    filled = Slots.of(
        slot_t[rows],
        valid.speed_ms[rows],
        month_code[rows],
        dict(zip(numbers.tolist(), schedules, strict=True)),
        **{name: getattr(valid, name)[rows] for name in _MEASURES},
    )
    # A year's only reading may lose its slot to one of the next year, or of the last.
    kept = np.isin(numbers, filled.year)
    return filled, {"year": numbers[kept], "mean": mean_ms[kept], "gust": gust_ms[kept].astype("float32")}


def month_codes(t: Integers, clock_s: int, months: pd.DataFrame) -> Integers:
    """The month of the study's calendar for times in order, on a clock that is ``clock_s`` ahead of UTC."""
    starts = np.searchsorted(t, 86400 * months["first_day"].to_numpy("int64")[1:] - clock_s)
    return np.repeat(months["month_code"].to_numpy(), np.diff(starts, prepend=0, append=len(t)))


def _schedules(
    valid: Readings, month_code: Integers, years: list[slice], series: list[SensorSeries]
) -> list[slots.Schedule]:
    if not years:
        return []
    detected_s = slots.detect_intervals(valid.t, month_code)
    shortest_s = np.fmin.reduce(detected_s)
    off_midnight = shortest_s == slots.DAY_S and slots.is_off_midnight(valid.t + series[0].clock_s)
    return [
        slots.settle_schedule(
            valid.t[year], _declared_s(valid, year, series), found_s, shortest_s, off_midnight
        )
        for year, found_s in zip(years, detected_s, strict=True)
    ]


def _declared_s(valid: Readings, span: slice, series: list[SensorSeries]) -> np.ndarray:
    """The intervals that the series of some readings declare."""
    if len(series) > 1:
        series = [one for one in series if one.series_id in valid.series_id[span]]
    return np.array([one.declared_s for one in series], float)


def _peaks_ms(valid: Readings, years: Stretches) -> tuple[np.ndarray, np.ndarray]:
    """Yearly maxima of speed and gust over all valid readings, with the storm reports that no slot takes."""
    gusts = years.highest(valid.gust_ms)
    if not np.isnan(gusts).all():
        low, high = (valid.speed_ms + margin for margin in _GUST_OVER_MEAN_MS)
        gusts = years.highest(
            np.where((valid.gust_ms >= low) & (valid.gust_ms <= high), valid.gust_ms, np.nan)
        )
    return years.highest(valid.speed_ms), gusts
