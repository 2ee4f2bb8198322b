"""The 50-year wind and the turbulence, from a station's own readings even where it is corrected."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from windsite.models import extremes
from windsite.tasks.quality.slotting import Slots
from windsite.tasks.shared.frames import Columns, by_record, by_station, from_columns

_TURBULENCE_NOTE = (
    "From the logger's standard deviation, not detrended, and with tower shadow left in. "
    "Classes with few readings are unsure. It is no turbine class assessment."
)


def turbulence(records: pd.DataFrame, slots: Mapping[int, Slots]) -> pd.DataFrame:
    """Turbulence intensity over all valid readings, by 1 m/s class from 3 m/s up."""
    parts = [
        {"record_id": record_id, "speed_ms": own.speed_ms, "speed_sd_ms": own.measures["speed_sd_ms"]}
        for record_id in records.index
        if "speed_sd_ms" in (own := slots[record_id]).measures
    ]
    if not parts:
        return pd.DataFrame()
    rows = from_columns(parts).query("0 < speed_sd_ms < speed_ms >= 2.5")
    intensity = (rows["speed_sd_ms"] / rows["speed_ms"]).groupby(
        [rows["record_id"], np.floor(rows["speed_ms"] + 0.5)]
    )
    table = intensity.agg(readings="size", mean_intensity="mean", sd="std").reset_index()
    table["representative_intensity"] = table["mean_intensity"] + 1.28 * table.pop("sd")
    return by_station(table, records).assign(note=_TURBULENCE_NOTE)


def extreme_winds(records: pd.DataFrame, peaks: Mapping[int, Columns], years: pd.DataFrame) -> pd.DataFrame:
    """A Gumbel fit to the highest speed, and to the highest gust, of each record's accepted years."""
    rows, by_year = [], by_record(years[["record_id", "accepted"]])
    for record in records[records["years_accepted"] > 0].itertuples():
        for statistic in ("mean", "gust"):
            speeds = peaks[record.Index][statistic][by_year[record.Index]["accepted"]].astype(float)
            if count := len(speeds := speeds[np.isfinite(speeds)]):
                enough = count >= extremes.MIN_YEARS
                speed, error = (
                    extremes.gumbel_return_speed(speeds.mean(), speeds.std(ddof=1), count)
                    if enough
                    else (np.nan, np.nan)
                )
                note = _extreme_note(record, statistic, count)
                rows.append(
                    (record.station_id, record.height_m, statistic, count, speeds.max(), speed, error, note)
                )
    columns = [
        "station_id",
        "height_m",
        "statistic",
        "years",
        "highest_speed_ms",
        "speed_50_year_ms",
        "standard_error_ms",
        "note",
    ]
    return pd.DataFrame(rows, columns=columns)


def _extreme_note(record: Any, statistic: str, years: int) -> str:
    if years < extremes.MIN_YEARS:
        return f"Not estimated: {extremes.MIN_YEARS} accepted years are needed."
    notes = [f"Extrapolated from {years} yearly maxima; not a design value."]
    if statistic == "mean" and record.statistic != "daily_max" and record.interval_s > 600:
        notes.append(f"A reading every {record.interval_s / 60:g} minutes misses the 10-minute peak.")
    return " ".join(
        [*notes, "The spike check can drop a real squall, and a fault that it misses weighs heavily."]
    )
