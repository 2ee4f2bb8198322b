"""How fully the slots cover each year, month and hour of the day."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from math import floor
from typing import Any

import numpy as np
import pandas as pd

from windsite.models import coverage
from windsite.models.arrays import Floats, Integers, ratio
from windsite.models.slots import DAY_S
from windsite.study.quality import Quality
from windsite.tasks.quality.slotting import Slots
from windsite.tasks.shared.frames import Columns, by_station

_KEY: Columns = {"record_id": "int32", "year": "int32"}
_YEARS: Columns = {
    **_KEY,
    "interval_s": "int32",
    **dict.fromkeys(("slots", "valid_slots", "first_t", "last_t"), int),
    **dict.fromkeys(("coverage", "worst_hour_coverage", "mean_speed_ms", "calm_share"), float),
    **dict.fromkeys(("step_ms", "other_step_ms"), float),
    "accepted": bool,
    "reason": "str",
}
_MONTHS = _KEY | {"month": int, "coverage": float, "mean_speed_ms": float}
_HOURS = _KEY | {"hour_utc": int, "coverage": float}
_GAPS: Columns = {
    "record_id": "int32",
    "start_utc": "datetime64[us]",
    "end_utc": "datetime64[us]",
    "hours": float,
}


@dataclass(frozen=True)
class Coverage:
    """Every table has a ``record_id``."""

    years: pd.DataFrame
    """Each year's interval, rounding steps and coverage, and whether it is accepted."""
    months: pd.DataFrame
    hours: pd.DataFrame
    gaps: pd.DataFrame
    timetables: dict[int, list[coverage.Timetable]]
    """By record, the sums of its slots by month and time of day."""

    def tables(self, records: pd.DataFrame) -> dict[str, pd.DataFrame]:
        """Some records' rows for the warehouse."""
        years = self.years.assign(
            speed_step_ms=self.years["step_ms"], interval_minutes=self.years["interval_s"] / 60
        )
        working = ("interval_s", "step_ms", "other_step_ms", "first_t", "last_t")
        return {
            "coverage_by_year": by_station(years, records, *working),
            "coverage_by_month": by_station(self.months, records),
            "coverage_by_hour": by_station(self.hours, records),
            "gaps": by_station(self.gaps, records),
        }


def measure(slots: Mapping[int, Slots], months: pd.DataFrame, settings: Quality) -> Coverage:
    """``slots`` are by record."""
    first_year, month_days = (
        months["month_code"].iat[0] // 12,
        months["days"].to_numpy("int64").reshape(-1, 12),
    )
    years, by_month, by_hour, gaps = [], [], [], []
    timetables: dict[int, list[coverage.Timetable]] = {record_id: [] for record_id in slots}
    for record_id, record in slots.items():
        gaps.append({"record_id": record_id} | _gaps(record))
        for schedule, alike in groupby(np.unique(record.year).tolist(), record.schedules.__getitem__):
            own = record.in_years(np.array(list(alike)))
            table = coverage.Timetable.of(
                own.t, own.speed_ms, own.months, own.month_code, schedule, settings.calm_ms
            )
            timetables[record_id].append(table)
            days, key = (
                month_days[table.year - first_year],
                {"record_id": record_id, "year": table.year[:, None]},
            )
            hours, shares = table.by_hour(days.sum(axis=1))
            years.append(
                {"record_id": record_id}
                | _describe_years(own, table, days.sum(axis=1), hours, shares, settings)
            )
            means_ms = ratio(table.speed_sum.sum(axis=2), table.valid_slots.sum(axis=2))
            by_month.append(
                key | {"month": np.arange(1, 13), "coverage": table.by_month(days), "mean_speed_ms": means_ms}
            )
            by_hour.append(key | {"hour_utc": hours, "coverage": shares})
    return Coverage(
        _stacked(years, _YEARS),
        _stacked(by_month, _MONTHS),
        _stacked(by_hour, _HOURS),
        _stacked(gaps, _GAPS),
        timetables,
    )


def _describe_years(
    slots: Slots,
    table: coverage.Timetable,
    days: Integers,
    hours: Integers,
    hour_shares: Floats,
    settings: Quality,
) -> Columns:
    years, expected = slots.years, days * DAY_S // table.schedule.interval_s
    shares = np.minimum(years.lengths / expected, 1)
    worst_hours, worst = np.zeros(len(days), int), shares
    if len(hours):
        worst_hours, worst = hours[hour_shares.argmin(axis=1)], hour_shares.min(axis=1)
    reasons = [
        _refusal(table.schedule.once_a_day, *year, settings)
        for year in zip(shares, worst_hours, worst, strict=True)
    ]
    step_ms, other_step_ms = np.transpose(coverage.rounding_steps_ms(slots.speed_ms, years, settings.calm_ms))
    return {
        "year": table.year,
        "interval_s": table.schedule.interval_s,
        "slots": expected,
        "valid_slots": years.lengths,
        "coverage": shares,
        "worst_hour_coverage": worst,
        "mean_speed_ms": table.speed_sum.sum(axis=(1, 2)) / years.lengths,
        "calm_share": table.calm_slots.sum(axis=(1, 2)) / years.lengths,
        "first_t": slots.t[years.starts],
        "last_t": slots.t[years.starts + years.lengths - 1],
        "step_ms": step_ms,
        "other_step_ms": other_step_ms,
        "reason": np.array(reasons, object),
        "accepted": np.array([reason is None for reason in reasons]),
    }


def _refusal(once_a_day: bool, share: float, worst_hour: int, worst: float, settings: Quality) -> str | None:
    """Why a year is refused, from its share of filled slots and that of its worst hour."""
    if once_a_day:
        return (
            "there is one reading a day, which cannot stand for the day; if these are daily means, add "
            'statistic = "daily_mean" to the source'
        )
    if share < settings.min_coverage:
        return f"only {_percent(share)} of the slots hold a valid reading ({100 * settings.min_coverage:g}% needed)"
    if worst < settings.min_hour_coverage:
        needed = f"{100 * settings.min_hour_coverage:g}% needed"
        return f"the hour from {worst_hour:02d}:00 UTC is only {_percent(worst)} covered ({needed})"
    return None


def _percent(share: float) -> str:
    """Rounded down, so that a year just short never reads as enough."""
    return f"{floor(1000 * share) / 10:.1f}%"


def _gaps(slots: Slots) -> Columns:
    """Stretches of empty slots between two valid readings."""
    start_s, end_s = coverage.gaps(slots.t, slots.months.spread(slots.interval_s))
    start, end = (((seconds + 30) // 60).astype("datetime64[m]") for seconds in (start_s, end_s))
    return {"start_utc": start, "end_utc": end, "hours": (end_s - start_s) / 3600}


def _stacked(parts: list[Columns], kinds: Columns) -> pd.DataFrame:
    """Parts one under another. The columns of a part broadcast against each other."""
    spread = [np.broadcast_arrays(*(part[name] for name in kinds)) for part in parts]
    columns = {}
    for place, (name, kind) in enumerate(kinds.items()):
        values = np.concatenate([part[place].ravel() for part in spread] or [np.empty(0, int)])
        columns[name] = pd.array(values, "str") if kind == "str" else values.astype(kind, copy=False)
    return pd.DataFrame(columns, copy=False)


def sum_up(records: pd.DataFrame, years: pd.DataFrame, min_years: int) -> pd.DataFrame:
    """The records with what their years add up to."""
    by_record: dict[int, list[Any]] = {record_id: [] for record_id in records.index}
    for year in years.itertuples():
        by_record[year.record_id].append(year)
    rows = [_totals(own) for own in by_record.values()]
    totals = {name: np.array([row[name] for row in rows]) for name in _totals([])}
    kinds = [records["typical_year"].to_numpy(bool), totals["interval_s"] >= DAY_S]
    totals["eligible"] = totals["years_accepted"] >= min_years
    totals["record_kind"] = np.select(kinds, ["typical_year", "daily"], "readings")
    kept = records.drop(columns=list(totals), errors="ignore")
    return pd.concat([kept, pd.DataFrame(totals, records.index)], axis=1)


def _totals(years: list[Any]) -> Columns:
    """The usual interval is the one with most slots; of two with as many, the longer."""
    slots: Counter[int] = Counter()
    for year in years:
        slots[year.interval_s] += year.valid_slots
    return {
        "years_with_data": len(years),
        "years_accepted": sum(year.accepted for year in years),
        "valid_s": sum(interval_s * count for interval_s, count in slots.items()),
        "first_year": years[0].year if years else np.nan,
        "last_year": years[-1].year if years else np.nan,
        "first_t": min((year.first_t for year in years), default=np.nan),
        "last_t": max((year.last_t for year in years), default=np.nan),
        "interval_s": max(slots, key=lambda interval_s: (slots[interval_s], interval_s), default=np.nan),
    }
