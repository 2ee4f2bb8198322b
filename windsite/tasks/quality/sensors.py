"""Splits a batch's readings by sensor, as arrays in time order.

The checks work on one sensor or one mast at a time. Its arrays fit in the processor's cache, and the order of the
rows spares every sort and hash table, so this is several times faster than SQL over the whole batch.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa

from windsite.arrow import with_nans
from windsite.models.arrays import Flags, Floats, Integers
from windsite.models.tallies import Stretches
from windsite.tasks.shared.batches import OPTIONAL_MEASURES

TYPICAL_YEAR = 2001
"""Where a typical year is put. Neither it nor the Persian year that begins in it is a leap year."""

FLAGS = (
    *("", "excluded", "marked_bad", "out_of_range", "duplicate", "conflict"),
    *("spike", "stuck", "dead_calm", "icing", "failed_twin", "frozen"),
)
"""A flag is held as its place here, so 0 is none."""
_MOST_STRETCHES = 2000


@dataclass(eq=False)
class SensorSeries:
    """A row of ``store.series`` with its readings, and its place among the records."""

    series_id: int
    role: str
    owner: str
    """The station; for a reference, the key that its files give."""
    dataset: str
    station_id: str | None
    origin: str
    statistic: str
    height_m: float
    sensor: str
    speed_column: str
    direction_column: str
    stamp: str
    typical_year: bool
    clock_s: int
    declared_s: float
    """The reporting interval, or NaN where it is to be found."""
    stored: pa.Table
    record_height_m: float
    """Differs from ``height_m`` where a sensor was moved a little."""
    record_id: int = -1

    @property
    def mast(self) -> tuple[str, str, str, str]:
        return self.role, self.owner, self.dataset, self.statistic

    @property
    def record(self) -> tuple[str, str, str, str, float]:
        return *self.mast, self.record_height_m

    @property
    def instrument(self) -> tuple[float, str]:
        return self.height_m, self.sensor


@dataclass(frozen=True)
class Readings:
    """Readings in time order. A missing value is NaN."""

    row: Integers
    """The place among all of the sensor's readings."""
    t: Integers
    """Seconds since 1970. A stamp at the end of its period is moved back one, into the period that it describes."""
    series_id: Integers
    speed_ms: Floats
    direction_deg: Floats
    speed_sd_ms: Floats
    gust_ms: Floats
    temperature_c: Floats
    pressure_hpa: Floats

    def __len__(self) -> int:
        return len(self.t)

    def take(self, rows: Integers | Flags) -> Self:
        return type(self)(**{name: values[rows] for name, values in vars(self).items()})

    def at(self, name: str, t: Integers) -> Floats:
        """A measure at some times; NaN where there is no reading."""
        if not len(self):
            return np.full(len(t), np.nan)
        rows = np.minimum(np.searchsorted(self.t, t), len(self) - 1)
        return np.where(self.t[rows] == t, getattr(self, name)[rows], np.nan)


class Sensor:
    """One anemometer with its vane, whichever series its readings came in, and what the checks have found."""

    def __init__(self, series: list[SensorSeries], stored: pa.Table, readings: Readings) -> None:
        self.series = series
        self.about = series[0]
        """The series agree in station, record, height, sensor and statistic."""
        self.stored = stored
        """The rows as the warehouse has them, in the order of ``readings``."""
        self.readings = readings
        self.valid = readings
        """The readings that have no flag."""
        self.flag, self.direction_flag = np.zeros((2, len(readings)), "uint8")

    def set_aside(self, **found: Integers) -> None:
        """Flags some rows of ``valid``, by the name of their flag."""
        for flag, rows in found.items():
            self.flag[self.valid.row[rows]] = FLAGS.index(flag)
        if any(map(len, found.values())):
            self.valid = self.valid.take(self.flag[self.valid.row] == 0)

    def doubt_directions(self, flag: str, rows: Integers) -> None:
        """Flags the directions of some rows of ``readings``, unless they have none or are flagged already."""
        rows = rows[(self.direction_flag[rows] == 0) & ~np.isnan(self.readings.direction_deg[rows])]
        self.direction_flag[rows] = FLAGS.index(flag)

    def has_direction_flag(self, rows: Integers, *flags: str) -> Flags:
        return np.isin(self.direction_flag[rows], [FLAGS.index(flag) for flag in flags])

    def believed(self) -> Readings:
        """The valid readings, without their flagged directions."""
        if not self.direction_flag.any():
            return self.valid
        doubted = self.direction_flag[self.valid.row] > 0
        return replace(self.valid, direction_deg=np.where(doubted, np.nan, self.valid.direction_deg))


def stamps_s(stored: pa.Table) -> Integers:
    """The times as they were stamped, in seconds since 1970."""
    return stored["time_utc"].cast(pa.timestamp("us")).to_numpy().view("int64") // 1_000_000


def list_series(series: pd.DataFrame, readings: pa.Table) -> list[SensorSeries]:
    """The batch's series, each with its readings."""
    parts, listed = _by_series(readings), []
    for row in series.itertuples():
        station_id = row.station_id if row.role == "source" else None
        declared_minutes = np.maximum(np.round(row.interval_minutes), 1) if row.statistic == "mean" else 1440
        derived = {
            "station_id": station_id,
            "owner": station_id or row.station_key,
            "clock_s": 60 * row.utc_offset_minutes,
            "declared_s": 60 * declared_minutes,
            "stored": parts.get(row.series_id, readings[:0]),
            "record_height_m": row.height_m,
        }
        given = {name: value for name, value in row._asdict().items() if name in SensorSeries.__annotations__}
        listed.append(SensorSeries(**given | derived))
    return listed


def _by_series(readings: pa.Table) -> dict[int, pa.Table]:
    """Each series' rows. They are copied only where series interleave closely, as they do in daily files."""
    series_id = readings["series_id"].to_numpy()
    stretches = Stretches.of(series_id)
    if len(stretches.starts) > _MOST_STRETCHES:
        order = np.argsort(series_id.astype(np.min_scalar_type(series_id.max())), kind="stable")
        readings, series_id = readings.take(order), series_id[order]
        stretches = Stretches.of(series_id)
    parts = defaultdict(list)
    for own in stretches.slices():
        parts[int(series_id[own.start])].append(readings[own])
    return {number: pa.concat_tables(own) for number, own in parts.items()}


def masts(series: list[SensorSeries], months: pd.DataFrame) -> Iterator[list[Sensor]]:
    """The sensors of each station and statistic, by record. Only one mast's arrays are in memory at a time."""
    ordered = sorted(series, key=lambda one: (one.record_id, one.instrument))
    for _, mast in groupby(ordered, lambda one: one.mast):
        yield [_gather(list(own), months) for _, own in groupby(mast, lambda one: one.instrument)]


def _gather(series: list[SensorSeries], months: pd.DataFrame) -> Sensor:
    stored = pa.concat_tables(one.stored for one in series)
    t = np.concatenate([_times_s(one, months) for one in series])
    if (t[1:] < t[:-1]).any():
        order = np.argsort(t, kind="stable")
        stored, t = stored.take(order), t[order]
    columns = {name: stored[name].to_numpy() for name in ("series_id", "speed_ms")}
    columns |= {name: _values(stored, name) for name in OPTIONAL_MEASURES}
    return Sensor(series, stored, Readings(np.arange(len(t)), t, **columns))


def _values(stored: pa.Table, name: str) -> np.ndarray:
    return with_nans(stored[name]) if name in stored.column_names else np.full(len(stored), np.nan, "float32")


def _times_s(series: SensorSeries, months: pd.DataFrame) -> Integers:
    t = stamps_s(series.stored) - (series.stamp == "end")
    return _in_one_year(t + series.clock_s, months) - series.clock_s if series.typical_year else t


def _in_one_year(local_s: Integers, months: pd.DataFrame) -> Integers:
    """Gathers the months of a typical year, each from a year of its own, into one year of the calendar."""
    years = 86400 * months["first_day"].to_numpy("int64")[::12]
    time, plain_year = local_s.astype("datetime64[s]"), np.datetime64(str(TYPICAL_YEAR))
    start = years[years.astype("datetime64[s]") >= plain_year][0]
    month = time.astype("datetime64[M]")
    since_new_year = plain_year + (month - time.astype("datetime64[Y]")) + (time - month) - plain_year
    moved = (plain_year + since_new_year).astype("int64")
    return start + (moved - start) % (365 * 86400)
