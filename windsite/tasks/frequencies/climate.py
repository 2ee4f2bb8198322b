"""The observed wind at the measured heights: its distribution, its statistics and its daily cycle."""

import numpy as np
import pandas as pd

from windsite.models import air, calendars
from windsite.models.arrays import ratio
from windsite.models.coverage import Timetable
from windsite.tasks.shared.frames import Columns, Frequencies, by_station, with_columns

_HOUR_S, _DAY_S = 3600, 86400


def speed_frequencies(counts: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """The year-round distribution."""
    annual = counts[(counts["period_key"] == calendars.ANNUAL) & (counts["readings"] > 0)]
    record_id, weight = annual["record_id"].to_numpy(int), annual["weight"].to_numpy(float)
    share = weight / np.bincount(record_id, weight)[record_id]
    return by_station(with_columns(annual, share=share), records, "period_key", "weight")


def wind_statistics(frequencies: Frequencies, vectors: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    """Means and spreads, from the counts. ``vectors`` has a row for each of the first distributions."""
    counts, density = (
        frequencies.histograms,
        records["air_density_kgm3"].reindex(frequencies.keys["record_id"]).to_numpy(),
    )
    rows = {"readings": counts.total(counts.readings), "calm_share": counts.calm_share}
    for blowing, suffix in ((False, ""), (True, "_blowing")):
        mean, square, cube = (counts.moment(power, blowing=blowing) for power in (1, 2, 3))
        rows[f"mean_speed{suffix}_ms"] = mean
        rows[f"sd{suffix}_ms"] = np.sqrt(np.maximum(square - mean**2, 0))
        rows[f"power_density{suffix}_wm2"] = air.power_density(density, cube)
    rows["coefficient_of_variation"] = ratio(rows["sd_ms"], rows["mean_speed_ms"])
    table = with_columns(frequencies.keys, **rows, **dict(vectors.reindex(frequencies.keys.index).items()))
    return by_station(table, records, "period_key", "year_share")


def daily_cycle(
    timetables: list[Timetable], years: Columns, local_s: int, calendar: str, southern: bool, density: float
) -> Columns:
    """One record's speed, calms and power by local hour, year-round and by season.

    Only the years at its usual rate count. Hours that rested on different years would show a cycle that is none.
    """
    interval_s = years["interval_s"]
    rates_s, counts = np.unique(np.maximum(interval_s[interval_s < _DAY_S], _HOUR_S), return_counts=True)
    usual = np.maximum(interval_s, _HOUR_S) == (rates_s[counts.argmax()] if len(counts) else 0)
    weight_s = np.zeros(timetables[-1].year[-1] + 1)
    weight_s[years["year"]] = interval_s * usual
    sums = np.zeros((4, 12, 24))
    for table in timetables:
        in_hour = (table.second_of_day[:, None] + local_s) % _DAY_S // _HOUR_S == np.arange(24)
        by_year = np.stack([table.valid_slots, table.speed_sum, table.calm_slots, table.cube_sum])
        sums += np.einsum("y,symt->smt", weight_s[table.year], by_year) @ in_hour
    keys, periods = calendars.membership(calendar, southern, np.arange(12) + 12 * years["year"][0])
    wanted = np.isin(keys, (calendars.ANNUAL, *calendars.SEASON_KEYS))
    time, speed, calm, cube = periods[wanted] @ sums
    period, hour = filled = np.nonzero(time)
    return {
        "period_key": keys[wanted][period],
        "local_hour": hour,
        "utc_offset_minutes": int(local_s / 60),
        "mean_speed_ms": speed[filled] / time[filled],
        "calm_share": calm[filled] / time[filled],
        "power_density_wm2": air.power_density(density, cube[filled] / time[filled]),
    }
