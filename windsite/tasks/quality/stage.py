"""The quality stage: flags the readings, places the valid ones in slots, and accepts or refuses each year."""

from dataclasses import dataclass

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from windsite.models import calendars
from windsite.models.coverage import Timetable
from windsite.tasks.quality import coverage, sensors
from windsite.tasks.quality.changes import find_changes
from windsite.tasks.quality.exclusions import Exclusions
from windsite.tasks.quality.flag_rows import FlagRows
from windsite.tasks.quality.pooling import pool_heights, tell_twins_apart
from windsite.tasks.quality.records import choose_records, number_records
from windsite.tasks.quality.screening import screen
from windsite.tasks.quality.slotting import Slots, fill_slots
from windsite.tasks.quality.summary import sum_up_stations
from windsite.tasks.shared.batches import Batch
from windsite.tasks.shared.frames import Columns
from windsite.tasks.shared.rows import Rows, Warnings


@dataclass(frozen=True)
class CheckedRecords:
    """A batch's records, and the readings of them that count."""

    records: pd.DataFrame
    slots: dict[int, Slots]
    """By record."""
    years: pd.DataFrame
    timetables: dict[int, list[Timetable]]
    peaks: dict[int, Columns]
    """By record, the highest speed (``mean``) and ``gust`` in m/s of each ``year`` that it has in ``years``."""
    months: pd.DataFrame
    quality: pd.DataFrame
    """The summary of each station's record."""
    changes: pd.DataFrame
    rows: Rows


def check_quality(batch: Batch, warnings: Warnings) -> CheckedRecords:
    study, readings, files = batch.study, batch.readings, batch.files
    settings, months = study.quality, _months(study.calendar, readings)
    listed = sensors.list_series(batch.series, readings)
    paths = dict(zip(files["file_id"].tolist(), files["path"].tolist(), strict=True))
    if settings.tower_shadow:
        tell_twins_apart(listed, paths)
    pool_heights(listed, settings.pool_heights_within, warnings)
    records = number_records(listed, batch.stations)

    excluded, findings, slots, peaks = Exclusions(batch.exclusions), FlagRows(months), {}, {}
    for mast in sensors.masts(listed, months):
        for sensor in mast:
            excluded.apply(sensor)
        for record_id, valid in screen(mast, paths, settings, findings).items():
            series = [one for sensor in mast for one in sensor.series if one.record_id == record_id]
            slots[record_id], peaks[record_id] = fill_slots(valid, series, months)
    excluded.warn_of_unused(warnings)
    findings.warn_of_frozen_vanes(warnings)

    found = coverage.measure(slots, months, settings)
    records = coverage.sum_up(records, found.years, settings.min_years)
    records = choose_records(records, found.years, study.assessment.hub_height_m)
    tables = findings.tables() | found.tables(records[records["reported"]])
    return CheckedRecords(
        records=records,
        slots=slots,
        years=found.years,
        timetables=found.timetables,
        peaks=peaks,
        months=months,
        quality=sum_up_stations(records, found, findings.counts, months, settings.min_years, warnings),
        changes=find_changes(found.years, records[records["primary"]], months),
        rows=Rows.of(tables | {"excluded_periods": excluded.table()}),
    )


def _months(calendar: str, readings: pa.Table) -> pd.DataFrame:
    years = [time.as_py().year for time in pc.min_max(readings["time_utc"]).values() if time.is_valid]
    return calendars.months(
        calendar, min([*years, sensors.TYPICAL_YEAR]), max([*years, sensors.TYPICAL_YEAR])
    )
