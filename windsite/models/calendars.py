"""Gregorian and Persian months, seasons and halves of the year."""

from datetime import date
from functools import cache
from typing import Any

import jdatetime
import numpy as np
import pandas as pd

from windsite.models.arrays import Floats, Integers

ANNUAL = 0
"""The key of the whole-year period. Halves, seasons and months follow it; a single year's key is the year."""
SEASON_KEYS = (3, 4, 5, 6)

_NAMES = {
    "gregorian": "january february march april may june july august september october november december",
    "persian": "farvardin ordibehesht khordad tir mordad shahrivar mehr aban azar dey bahman esfand",
}
_DAYS = {
    "gregorian": [31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31],
    "persian": [*[31] * 6, *[30] * 5, 29.25],
}
_FIRST_OF_SPRING = {"gregorian": 3, "persian": 1}
_FIRST_OF_WARM_HALF = {"gregorian": 4, "persian": 1}
_SEASONS = ("spring", "summer", "autumn", "winter")
_HALVES = ("warm_half", "cold_half")
_PERSIAN_ERA = 621


def months(calendar: str, first_year: int, last_year: int) -> pd.DataFrame:
    """The months of whole years that cover some Gregorian years, with at least one to spare at each end.

    ``month_code`` is 12 · year + month - 1, ``first_day`` counts days from 1970-01-01, and ``days`` is the
    month's length. Persian dates are those of the jdatetime library.

    >>> months("persian", 2021, 2021).set_index("month_code").loc[12 * 1400].tolist()  # 21 March 2021.
    [18707, 31]
    """
    era = _PERSIAN_ERA if calendar == "persian" else 0
    codes = range(12 * max(first_year - era - 2, 1), 12 * min(last_year - era + 2, 9999 - era) + 1)
    starts = [
        jdatetime.date(code // 12, code % 12 + 1, 1).togregorian()
        if era
        else date(code // 12, code % 12 + 1, 1)
        for code in codes
    ]
    first_day = pd.Series([(start - date(1970, 1, 1)).days for start in starts])
    table = pd.DataFrame({"month_code": codes, "first_day": first_day, "days": -first_day.diff(-1)})
    return table.iloc[:-1].astype("int32")


@cache
def periods(calendar: str) -> pd.DataFrame:
    """The periods that each month belongs to, in each hemisphere, with their share of a year of 365.25 days.

    Gregorian seasons are the meteorological ones, with spring from March, and the warm half is April to
    September. Persian seasons are the calendar's quarters, and the warm half is Farvardin to Shahrivar. South
    of the equator all come six months later.
    """
    rows = []
    for southern in (False, True):
        for month, name in enumerate(_NAMES[calendar].split(), 1):
            season = (month + 6 * southern - _FIRST_OF_SPRING[calendar]) % 12 // 3
            half = (month + 6 * southern - _FIRST_OF_WARM_HALF[calendar]) % 12 // 6
            days = _DAYS[calendar][month - 1]
            rows += [
                (southern, month, days, "annual", "annual", 1, ANNUAL),
                (southern, month, days, "half", _HALVES[half], half + 1, half + 1),
                (southern, month, days, "season", _SEASONS[season], season + 1, season + 3),
                (southern, month, days, "month", name, month, month + 6),
            ]
    table = pd.DataFrame(
        rows, columns=["southern", "month", "days", "period_kind", "period", "period_number", "period_key"]
    )
    table["year_share"] = table.groupby(["southern", "period_key"])["days"].transform("sum") / 365.25
    return table.drop(columns="days")


def month_shares(calendar: str) -> Floats:
    """Each month's share of the year."""
    return np.array(_DAYS[calendar]) / 365.25


def month_of_each_day(calendar: str) -> Integers:
    """The month, from 1, that each of the 366 days of a Gregorian year usually falls in.

    >>> month_of_each_day("persian")[[0, 78, 79]].tolist()  # 1 January, 20 March and 21 March.
    [10, 12, 1]
    """
    table, days = months(calendar, 2021, 2022), (date(2021, 1, 1) - date(1970, 1, 1)).days + np.arange(366)
    days[-1] -= 1
    return table["month_code"].to_numpy()[np.searchsorted(table["first_day"], days, "right") - 1] % 12 + 1


def membership(calendar: str, southern: bool, month_code: Integers) -> tuple[Integers, Floats]:
    """The keys, in order, of the periods that some months fall in; and a row for each that is 1 for its months.

    A month's code is 12 · year + month - 1. The periods are those of ``periods``, and then the single years.

    >>> keys, member = membership("gregorian", False, np.array([12 * 2020, 12 * 2020 + 6]))  # January and July.
    >>> [describe("gregorian", False, key)["period"] for key in keys[member[:, 1] == 1].tolist()]
    ['annual', 'warm_half', 'summer', 'july', '2020']
    """
    year, month = np.divmod(month_code, 12)
    own = np.vstack([_keys_by_month(calendar, bool(southern))[month].T, year])
    keys = np.unique(own)
    return keys, (own == keys[:, None, None]).any(axis=1).astype(float)


@cache
def _keys_by_month(calendar: str, southern: bool) -> Integers:
    table = periods(calendar)
    return table.loc[table["southern"] == southern, "period_key"].to_numpy().reshape(12, -1)


def describe(calendar: str, southern: bool, key: int) -> dict[str, Any]:
    """A period's kind, name, number and share of the year, as in ``periods``. A key beyond those is a year."""
    year = {"period_kind": "year", "period": str(key), "period_number": key, "year_share": 1.0}
    return _described(calendar).get((southern, key), year)


@cache
def _described(calendar: str) -> dict[tuple[bool, int], dict[str, Any]]:
    return {(row["southern"], row["period_key"]): row for row in periods(calendar).to_dict("records")}
