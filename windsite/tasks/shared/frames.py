"""The shapes of the tables that stages hand on.

A *record* is one station's readings at one height and of one statistic, with twin cups merged. The table
``records`` is indexed by ``record_id``, which most other tables carry in place of a station and a height.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from windsite.models import calendars
from windsite.models.distributions import Distributions, Histograms
from windsite.models.tallies import Stretches

PERIOD = ["record_id", "period_key"]


Columns = dict[str, Any]
"""Rows as NumPy arrays by name. A single value stands for a column of that value."""

_PERIOD_COLUMNS = ("period_kind", "period", "period_number", "year_share")


def period_index(rows: pd.DataFrame) -> pd.Index:
    """Each row's record and period as one number, which is far quicker to look up than a pair."""
    return pd.Index(rows["record_id"].to_numpy(int) * 10_000 + rows["period_key"].to_numpy(int))


def from_columns(parts: Sequence[Columns], at_least: Sequence[str] = ()) -> pd.DataFrame:
    """The parts one under another. Where there are none, an empty frame of the columns ``at_least``."""
    if not parts:
        return pd.DataFrame({name: np.empty(0, int) for name in at_least})
    lengths = [next(len(values) for values in part.values() if np.ndim(values)) for part in parts]
    owner = np.repeat(np.arange(len(parts)), lengths)
    columns = {name: [part[name] for part in parts] for name in parts[0]}
    return pd.DataFrame(
        {
            name: np.concatenate(values) if np.ndim(values[0]) else _taken(values, owner)
            for name, values in columns.items()
        },
        copy=False,
    )


def _taken(values: Sequence[Any], places: np.ndarray) -> Any:
    return (pd.array(values, "str") if len(values) and isinstance(values[0], str) else np.array(values)).take(
        places
    )


def with_columns(rows: pd.DataFrame, **columns: Any) -> pd.DataFrame:
    """As ``assign``, which takes a third of a millisecond for each column."""
    added = pd.DataFrame(columns, rows.index)
    return pd.concat(
        [
            rows.drop(columns=replaced) if (replaced := [name for name in columns if name in rows]) else rows,
            added,
        ],
        axis=1,
    )


def by_record(rows: pd.DataFrame) -> dict[int, Columns]:
    """The columns of each record's rows, which lie together."""
    columns = {name: values.to_numpy() for name, values in rows.items()}
    own = Stretches.of(columns["record_id"])
    return {
        int(columns["record_id"][start]): {
            name: values[start : start + length] for name, values in columns.items()
        }
        for start, length in zip(own.starts, own.lengths, strict=True)
    }


def by_station(rows: pd.DataFrame, records: pd.DataFrame, *without: str) -> pd.DataFrame:
    """The rows of some records, with the station and height in place of the record, and without some columns."""
    place = records.index.get_indexer(rows["record_id"].to_numpy(int))
    if (place < 0).any():
        rows, place = rows[place >= 0], place[place >= 0]
    columns = {name: values.array for name, values in rows.items() if name not in ("record_id", *without)}
    return pd.DataFrame(
        columns | {name: records[name].array.take(place) for name in ("station_id", "height_m")}, copy=False
    )


def stack(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The frames one under another; an empty frame where there are none."""
    frames = [frame for frame in frames if len(frame)] or frames[:1]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()


def named_periods(
    rows: pd.DataFrame, records: pd.DataFrame, calendar: str, columns: Sequence[str] = _PERIOD_COLUMNS
) -> pd.DataFrame:
    """Rows that have a record and a period's key, with the period's kind, name, number and share of the year."""
    southern = records["southern"].to_numpy(bool)[records.index.get_indexer(rows["record_id"].to_numpy(int))]
    places, kinds = pd.factorize(2 * rows["period_key"].to_numpy(int) + southern)
    described = [calendars.describe(calendar, bool(kind % 2), kind // 2) for kind in kinds.tolist()]
    return with_columns(
        rows, **{name: _taken([period[name] for period in described], places) for name in columns}
    )


@dataclass(frozen=True)
class Frequencies:
    """Frequency distributions of speed. Row i of ``keys`` names distribution i."""

    keys: pd.DataFrame
    histograms: Histograms

    @classmethod
    def by(cls, counts: pd.DataFrame, columns: list[str]) -> Self:
        """One distribution for each value of some columns. The counts of each must lie together."""
        groups = Stretches.of(*(counts[name].to_numpy() for name in columns))
        keys, size = counts[columns].iloc[groups.starts].reset_index(drop=True), len(groups.starts)
        return cls(keys, Histograms.from_counts(counts, groups.spread(np.arange(size)), size))

    def where(self, wanted: pd.Series) -> Self:
        """Some of the distributions, numbered anew."""
        return type(self)(
            self.keys[wanted].reset_index(drop=True), self.histograms.take(np.flatnonzero(wanted))
        )


@dataclass(frozen=True)
class Winds:
    """The wind at some heights. Row i of ``rows`` names distribution i by station, height and basis."""

    rows: pd.DataFrame
    wind: Distributions
