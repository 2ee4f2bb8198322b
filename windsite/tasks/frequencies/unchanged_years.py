"""Spares the stations whose accepted years are as they were, though their files have changed.

A day that a schedule adds falls in a year that is too short to be accepted, until that year is nearly over.
Only the record's summary, its turbulence and its lulls can then differ, and those are made anew here.
"""

import hashlib
from dataclasses import dataclass, replace

import pandas as pd

from windsite.tasks.frequencies.extremes import turbulence
from windsite.tasks.frequencies.lulls import count_lulls
from windsite.tasks.quality.stage import CheckedRecords
from windsite.tasks.shared.batches import Batch
from windsite.tasks.shared.frames import by_record, by_station
from windsite.tasks.shared.rows import Rows, Warnings

_OF_ALL_YEARS = ["readings", "valid_s", "years_with_data", "first_year", "last_year", "first_t", "last_t"]
"""The columns of ``records`` that refused years move, and from which no later stage takes a figure."""


@dataclass(frozen=True)
class ChangedYears:
    """A batch and its records without the stations that are spared."""

    batch: Batch
    checked: CheckedRecords
    fingerprints: dict[str, str]
    """Of each station's accepted years, for the next run."""
    spared: list[str]
    rows: Rows
    """Those of the spared stations that are made anew."""


def spare_unchanged(batch: Batch, checked: CheckedRecords, warnings: Warnings) -> ChangedYears:
    """A station with several records is never spared, since the shear between them is measured over all years."""
    records, slots, years, counted = checked.records, checked.slots, checked.years, batch.counted_years
    alone = records[records["eligible"] & records["in_use"] & ~records.duplicated("station_id", keep=False)]
    accepted = years[years["accepted"]]
    found = _fingerprints(alone, batch.stations, checked, warnings)
    standing = counted[counted["fingerprint"] == counted["station_id"].map(found)]
    if standing.empty:
        return ChangedYears(batch, checked, found, [], Rows())
    ids = sorted(standing["station_id"])
    spared = records["station_id"].isin(ids)
    under_ms = records.loc[spared, "station_id"].map(standing.set_index("station_id")["lull_speed_ms"])
    tables = {
        "store.counted_years": standing,
        "station_quality": checked.quality[checked.quality.index.isin(ids)].reset_index(),
        "turbulence": turbulence(records[spared], slots),
        "lulls": by_station(count_lulls(slots, accepted, under_ms), records).drop(columns="height_m"),
    }
    changes = checked.changes
    rest = replace(
        checked,
        records=records.assign(
            role=records["role"].mask(spared, "spared"), in_use=records["in_use"] & ~spared
        ),
        quality=checked.quality.drop(ids),
        changes=changes[~changes["station_id"].isin(ids)] if len(changes) else changes,
    )
    return ChangedYears(replace(batch, stations=batch.stations.drop(ids)), rest, found, ids, Rows.of(tables))


def _fingerprints(
    records: pd.DataFrame, stations: pd.DataFrame, checked: CheckedRecords, warnings: Warnings
) -> dict[str, str]:
    """By station, a hash of all that the stages from here on take from its record's accepted years."""
    found, by_year = {}, by_record(checked.years)
    for record_id, record in records.drop(columns=_OF_ALL_YEARS).to_dict("index").items():
        station_id, years = record["station_id"], by_year[record_id] | checked.peaks[record_id]
        facts = [
            stations.at[station_id, "settings_fingerprint"],
            record,
            [warning for warning in warnings if warning[0] == station_id],
            [values[years["accepted"]].tolist() for name, values in years.items() if name != "record_id"],
        ]
        digest = hashlib.sha256(repr(facts).encode())
        # The slots' months and intervals follow from their times.
        own = checked.slots[record_id].in_years(years["year"][years["accepted"]])
        for name, values in {"t": own.t, "speed_ms": own.speed_ms, **own.measures}.items():
            digest.update(name.encode())
            digest.update(values.data)
        found[station_id] = digest.hexdigest()
    return found
