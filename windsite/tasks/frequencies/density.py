"""Each station's air density, which its power densities need."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from windsite.models import air
from windsite.study import Study
from windsite.tasks.quality.slotting import Slots
from windsite.tasks.shared.frames import by_record
from windsite.tasks.shared.rows import Warnings

_POSSIBLE = {"temperature_c": (-80, 60), "pressure_hpa": (450, 1100)}


def mean_air(records: pd.DataFrame, slots: Mapping[int, Slots], years: pd.DataFrame) -> pd.DataFrame:
    """Each station's mean temperature and pressure, from the first of its records that has them.

    They come from the accepted years if there are any, since part of a year has its season's air. Impossible
    air is a fault of the record, and is left out.
    """
    found: dict[str, dict[str, float]] = {name: {} for name in _POSSIBLE}
    by_year = by_record(years[["record_id", "year", "accepted"]])
    for record_id, station_id in records.loc[records["valid_s"] > 0, "station_id"].items():
        own, accepted = slots[record_id], by_year[record_id]["accepted"]
        months, month = own.months, own.month_code % 12
        interval_s = own.interval_s * np.isin(
            own.year, by_year[record_id]["year"][accepted == accepted.any()]
        )
        for name, (low, high) in _POSSIBLE.items():
            if name in own.measures and np.isnan(found[name].get(station_id, np.nan)):
                values = own.measures[name]
                sound = (values >= low) & (values <= high)
                sums = (months.lengths, months.total(sound), months.total(np.where(sound, values, 0)))
                found[name][station_id] = _over_the_year(
                    *(np.bincount(month, one * interval_s, 12) for one in sums)
                )
    return pd.DataFrame(found, dtype=float)


def _over_the_year(wind_s: np.ndarray, known_s: np.ndarray, total: np.ndarray) -> float:
    """NaN unless the values cover half of the wind record, and nearly all of its months.

    Each month of the year counts for its share of the wind record, however patchy its own values are.
    """
    known = known_s > 0
    if 2 * known_s.sum() < wind_s.sum() or wind_s[known].sum() < 0.9 * wind_s.sum():
        return np.nan
    return float(np.average(total[known] / known_s[known], weights=wind_s[known]))


def air_densities(
    stations: pd.DataFrame, has_wind: np.ndarray, means: pd.DataFrame, study: Study, warnings: Warnings
) -> pd.DataFrame:
    """By station, its density and the source of that. ``means`` has temperature and pressure by station."""
    given = study.assessment.air_density
    if given != "site":
        return pd.DataFrame({"air_density_kgm3": float(given), "air_density_source": "study"}, stations.index)
    means = means.reindex(stations.index)
    pressure, temperature = (means[name].to_numpy(float) for name in ("pressure_hpa", "temperature_c"))
    elevation = stations["elevation_m"].to_numpy(float)
    # With no elevation to test it by, a pressure like that at sea level may well have been reduced to it.
    unsure = np.isnan(elevation) & (pressure > 1005) & (stations["origin"] == "measured").to_numpy()
    density, source = air.site_density(np.where(unsure, np.nan, pressure), temperature, elevation)
    for row in np.flatnonzero(air.is_foreign_pressure(pressure, elevation)):
        warnings.add(
            stations.index[row],
            "pressure_not_used",
            f"Its mean pressure of {pressure[row]:.0f} hPa does not fit an elevation of {elevation[row]:.0f} m, "
            "as with sea-level pressure, so air density comes from the elevation.",
        )
    for station_id in stations.index[(source == "standard") & has_wind]:
        warnings.add(
            station_id,
            "standard_air",
            "Its elevation is not known, so air density is taken as 1.225 kg/m³; power is about a tenth "
            "lower for each 1,000 m of elevation.",
        )
    return pd.DataFrame({"air_density_kgm3": density, "air_density_source": source}, stations.index)
