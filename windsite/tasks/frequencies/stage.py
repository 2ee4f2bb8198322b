"""The frequencies stage: reduces the slots to counts, once, and describes the wind at the measured heights."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from windsite.study import Study
from windsite.tasks.frequencies import climate, conditions
from windsite.tasks.frequencies.conditions import ConditionCounts
from windsite.tasks.frequencies.counting import COUNT_COLUMNS, RecordCounts
from windsite.tasks.frequencies.density import air_densities, mean_air
from windsite.tasks.frequencies.directions import Directions
from windsite.tasks.frequencies.extremes import extreme_winds, turbulence
from windsite.tasks.frequencies.masts import MeasuredShear, measure_shear, shear_by_hour_and_sector
from windsite.tasks.frequencies.published import published_records
from windsite.tasks.quality.records import years_in_use
from windsite.tasks.quality.stage import CheckedRecords
from windsite.tasks.shared.batches import Batch
from windsite.tasks.shared.frames import (
    PERIOD,
    Columns,
    Frequencies,
    by_record,
    by_station,
    from_columns,
    named_periods,
    stack,
)
from windsite.tasks.shared.rows import Rows, Warnings


@dataclass(frozen=True)
class WindCounts:
    """A batch's wind at the measured heights."""

    assessed: pd.DataFrame
    """The records, published ones included, whose wind goes on to be fitted and scaled."""
    air: pd.DataFrame
    """By station, its air's density and the source of that."""
    quality: pd.DataFrame
    """The summary of each station's record, published ones included."""
    by_period: Frequencies
    by_sector: Frequencies
    of_days: Frequencies
    by_condition: dict[int, ConditionCounts]
    measured_shear: dict[str, MeasuredShear]
    statistics: pd.DataFrame
    extreme_winds: pd.DataFrame
    rows: Rows


def count_frequencies(batch: Batch, checked: CheckedRecords, warnings: Warnings) -> WindCounts:
    study, stations, records, slots, years = (
        batch.study,
        batch.stations,
        checked.records,
        checked.slots,
        checked.years,
    )
    published, published_counts = published_records(
        study, batch.frequency_classes, batch.published_weibull, len(records), warnings
    )
    sources, in_use = (
        records[records["role"] == "source"],
        records[records["in_use"] & (records["valid_s"] > 0)],
    )
    assessed = in_use[in_use["reported"] & (in_use["statistic"] != "daily_max")]
    assessed = assessed.assign(published_k=np.nan, published_c_ms=np.nan, calm_share=np.nan)
    if len(published):
        counted = published.index.isin(published_counts["record_id"]) | (
            published["record_kind"] == "weibull"
        )
        assessed = pd.concat([assessed, published[counted]])
    means = mean_air(sources[sources["usable"]], slots, years)
    air = air_densities(stations, stations.index.isin(assessed["station_id"]), means, study, warnings)
    measured = measure_shear(records, slots, stations["origin"], study)
    # A reanalysis with a shear of its own keeps one exponent for all hours.
    by_condition = [
        study.assessment.shear_for(origin) == "auto" and not (name in measured and origin == "modelled")
        for name, origin in stations["origin"].items()
    ]
    assessed = assessed.join(
        stations[["latitude", "longitude"]].assign(
            air_density_kgm3=air["air_density_kgm3"], by_condition=by_condition
        ),
        on="station_id",
    )

    found, by_conditions = _count_records(study, in_use, assessed, checked, measured)
    counts = stack([from_columns(found["speeds"], [*PERIOD, *COUNT_COLUMNS]), published_counts])
    frequencies = Frequencies.by(counts, PERIOD)
    frequencies = replace(frequencies, keys=named_periods(frequencies.keys, assessed, study.calendar))

    def by_period(table: str, *names: str) -> pd.DataFrame:
        return by_station(
            named_periods(from_columns(found[table], PERIOD), assessed, study.calendar, names),
            assessed,
            "period_key",
        )

    def by_key(table: str, key: str) -> Frequencies:
        return Frequencies.by(
            from_columns(found[table], ["record_id", key, *COUNT_COLUMNS]), ["record_id", key]
        )

    tables = {
        "speed_frequencies": climate.speed_frequencies(counts, assessed),
        "wind_statistics": climate.wind_statistics(
            frequencies, from_columns(found["vectors"], ["steadiness"]), assessed
        ),
        "wind_roses": by_period("roses", "period_kind", "period"),
        "direction_frequencies": by_period("by_direction", "period"),
        "daily_cycle": by_period("daily_cycle", "period"),
        "extreme_winds": extreme_winds(sources[sources["primary"]], checked.peaks, years),
        "turbulence": turbulence(sources[sources["reported"]], slots),
        "measured_shear": shear_by_hour_and_sector(measured),
    }
    quality = checked.quality
    if len(published):
        quality = pd.concat([quality, published[published["primary"]].set_index("station_id")])
        own = assessed[assessed.index.isin(published.index)]
        by_conditions |= _published_conditions(own, frequencies, study.quality.calm_ms)
    return WindCounts(
        assessed=assessed,
        air=air,
        quality=quality,
        by_period=frequencies,
        by_sector=by_key("sectors", "sector_deg"),
        of_days=by_key("days", "statistic"),
        by_condition=by_conditions,
        measured_shear=measured,
        statistics=tables["wind_statistics"],
        extreme_winds=tables["extreme_winds"],
        rows=Rows.of(tables),
    )


def _count_records(
    study: Study,
    in_use: pd.DataFrame,
    assessed: pd.DataFrame,
    checked: CheckedRecords,
    measured: dict[str, MeasuredShear],
) -> tuple[dict[str, list[Columns]], dict[int, ConditionCounts]]:
    """Each record's part of each table, and its counts by condition."""
    found, by_conditions = defaultdict[str, list[Columns]](list), {}
    used = years_in_use(in_use, checked.years)
    years = by_record(used[["record_id", "year", "interval_s", "step_ms", "other_step_ms"]])
    described = {record.Index: record for record in assessed.itertuples()}
    for record_id, southern, clock_s, statistic in in_use[["southern", "clock_s", "statistic"]].itertuples():
        counts = RecordCounts(
            checked.slots[record_id], years[record_id], study.calendar, southern, study.quality.calm_ms
        )
        found["days"] += [{"record_id": record_id, **part} for part in counts.days(clock_s, statistic)]
        if (record := described.get(record_id)) is None:
            continue
        directions = Directions(counts, study.assessment.sectors)
        parts = dict(zip(("sectors", "by_direction"), directions.by_speed(), strict=True))
        parts |= {"speeds": counts.speeds, "roses": directions.roses()}
        parts["daily_cycle"] = climate.daily_cycle(
            checked.timetables[record_id],
            years[record_id],
            int(record.local_s),
            study.calendar,
            southern,
            record.air_density_kgm3,
        )
        for table, part in parts.items():
            found[table].append({"record_id": record_id, **part})
        found["vectors"].append(directions.vectors())
        if record.by_condition and record.usable:
            shear = measured.get(record.station_id)
            by_conditions[record_id] = conditions.count_by_condition(
                record, counts, shear.pattern if shear else None
            )
    return found, by_conditions


def _published_conditions(
    published: pd.DataFrame, frequencies: Frequencies, calm_ms: float
) -> dict[int, ConditionCounts]:
    found, keys = {}, frequencies.keys
    for record in published[published["by_condition"]].itertuples():
        if len(own := np.flatnonzero(keys["record_id"] == record.Index)):
            found[record.Index] = conditions.without_time_of_day(
                record, keys["period_key"].to_numpy()[own], frequencies.histograms.take(own), calm_ms
            )
        else:
            found[record.Index] = conditions.of_published_fit(record, calm_ms)
    return found
