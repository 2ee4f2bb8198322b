"""Counts spells of light wind."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from windsite.models.arrays import HOURS_PER_YEAR
from windsite.models.tallies import spells
from windsite.tasks.quality.slotting import Slots
from windsite.tasks.shared.frames import by_record, from_columns

_FROM_HOURS = np.array([0.0, 3, 6, 12, 24, 48, 96, 168])


def count_lulls(slots: Mapping[int, Slots], used: pd.DataFrame, under_ms: pd.Series) -> pd.DataFrame:
    """By record and class of length, in the years in use. ``under_ms`` gives the speed at the measured height.

    A windy or an empty slot ends a spell.
    """
    parts, years = [], by_record(used[["record_id", "year", "valid_slots", "interval_s"]])
    for record_id, speed_ms in under_ms.items():
        own, own_years = slots[record_id], years[record_id]
        t, interval_s = own.t, own.months.spread(own.interval_s)
        first, last = spells(own.speed_ms < speed_ms, 2 * np.diff(t) < 3 * interval_s[:-1])
        in_use = own.months.spread(np.isin(own.year, own_years["year"]))
        hours = (t[last] + interval_s[last] - t[first])[in_use[first]] / 3600
        length = np.searchsorted(_FROM_HOURS, hours, side="right") - 1
        filled, longest = np.flatnonzero(np.bincount(length)), np.zeros(len(_FROM_HOURS))
        np.maximum.at(longest, length, hours)
        span_years = own_years["valid_slots"] @ own_years["interval_s"].astype(float) / 3600 / HOURS_PER_YEAR
        parts.append(
            {
                "record_id": record_id,
                "from_hours": _FROM_HOURS[filled],
                "to_hours": np.r_[_FROM_HOURS[1:], np.nan][filled],
                "lulls_per_year": np.bincount(length)[filled] / span_years,
                "hours": np.bincount(length, hours)[filled] / span_years,
                "longest_hours": longest[filled],
            }
        )
    return from_columns(parts, ["record_id"])
