"""The long_term stage: validates references, and lets a corrected record stand in for a short one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from windsite.models import correction
from windsite.models.slots import Schedule
from windsite.tasks.frequencies.masts import measure_shear
from windsite.tasks.hub_height.methods import rule_speeds
from windsite.tasks.long_term.comparison import CorrectedRecord, ReferenceComparison, month_codes
from windsite.tasks.quality import coverage
from windsite.tasks.quality.slotting import Slots
from windsite.tasks.quality.stage import CheckedRecords
from windsite.tasks.shared.batches import Batch
from windsite.tasks.shared.frames import stack
from windsite.tasks.shared.rows import Rows, Warnings

_HOURS_WORTH_A_WORD = 150


def correct_records(batch: Batch, checked: CheckedRecords, warnings: Warnings) -> CheckedRecords:
    """A correction becomes a record of its own, of the role ``corrected``. ``in_use`` marks the records to count."""
    study, stations = batch.study, batch.stations
    records, slots, months = checked.records, checked.slots, checked.months
    comparisons, applied = [], []
    for record, references in _pairs(records, batch.pairings):
        shear = measure_shear(
            records[records["station_id"] == record["station_id"]], slots, stations["origin"], study
        )
        speeds_ms = rule_speeds(
            study,
            stations.loc[record["station_id"]],
            record["height_m"],
            slots[record.name].speed_ms,
            shear.get(record["station_id"]),
        )
        own = [
            ReferenceComparison(study, slots, months, record, reference, speeds_ms, warnings)
            for reference in references
        ]
        comparisons += own
        if passed := [corrected for comparison in own for corrected in comparison.passed]:
            applied.append(best := max(passed, key=lambda corrected: corrected.r))
            best.row.update(applied=True, reason="Applied: the station's figures come from this correction.")
            warnings.add(record["station_id"], "corrected", _describe(best))
    replaced = records["station_id"].isin([best.row["station_id"] for best in applied])
    records = records.assign(in_use=(records["role"] == "source") & ~replaced, reference=None, speed_sd=0.0)
    tables = {
        "reanalysis_validation": pd.DataFrame([one.validation for one in comparisons]),
        "reanalysis_validation_by_month": pd.DataFrame([row for one in comparisons for row in one.by_month]),
        "reanalysis_scatter": stack([one.scatter() for one in comparisons]),
        "long_term_corrections": pd.DataFrame([row for one in comparisons for row in one.corrections]),
    }
    if not applied:
        return replace(checked, records=records, rows=Rows.of(tables))
    added = records.loc[[best.record_id for best in applied]].assign(
        role="corrected",
        stamp="centre",
        in_use=True,
        reference=[best.reference for best in applied],
        speed_sd=[best.row["speed_uncertainty"] for best in applied],
    )
    added.index = pd.RangeIndex(len(records), len(records) + len(applied), name="record_id")
    predicted = {
        record_id: _predict(best, added.at[record_id, "clock_s"], months)
        for record_id, best in zip(added.index, applied, strict=True)
    }
    found = coverage.measure(predicted, months, study.quality)
    return replace(
        checked,
        records=pd.concat([records, coverage.sum_up(added, found.years, study.quality.min_years)]),
        slots=slots | predicted,
        years=stack([checked.years, found.years]),
        timetables=checked.timetables | found.timetables,
        rows=Rows.of(tables),
    )


def _pairs(records: pd.DataFrame, pairings: pd.DataFrame) -> Iterator[tuple[pd.Series, list[pd.Series]]]:
    """Each station's primary record, with the record of each of its references that is nearest in height."""
    records = records[(records["statistic"] != "daily_max") & (records["valid_s"] > 0)]
    references = records[records["role"] == "reference"]
    for _, record in records[
        records["primary"] & records["station_id"].isin(pairings["station_id"])
    ].iterrows():
        own, nearest = pairings[pairings["station_id"] == record["station_id"]], []
        for dataset, key in own[["dataset", "station_key"]].itertuples(index=False):
            heights = references[(references["dataset"] == dataset) & (references["owner"] == key)]
            if len(heights):
                nearest.append(heights.loc[(heights["height_m"] - record["height_m"]).abs().idxmin()])
        yield record, nearest


def _predict(best: CorrectedRecord, clock_s: int, months: pd.DataFrame) -> Slots:
    """The long-term series that the correction gives, for a station whose clock is ``clock_s`` ahead of UTC."""
    grid, interval_s = best.grid, int(best.grid.interval_s)
    known = np.isfinite(grid.reference_ms)
    t, month_code = grid.centre_s[known].astype("int64"), month_codes(months, grid.centre_s[known] + clock_s)
    schedule = Schedule(interval_s, int(t[-1] % interval_s), once_a_day=False)
    veer = correction.mean_veer_deg(grid.reference_deg, grid.station_deg)
    return Slots.of(
        t,
        best.lines.predict(grid.reference_ms[known], correction.sector_of(grid.reference_deg[known])),
        month_code,
        dict.fromkeys(np.unique(month_code // 12).tolist(), schedule),
        direction_deg=(grid.reference_deg[known] + veer) % 360,
    )


def _describe(best: CorrectedRecord) -> str:
    months, years, missed = (best.row[name] for name in ("overlap_months", "reference_years", "hours_missed"))
    doubts = [
        ", which misses part of the year" * bool(months < 11),
        f"; there the line misses a rule's hours by {missed:+,.0f} a year"
        * bool(abs(missed) > _HOURS_WORTH_A_WORD),
        "; the reference has no directions, so the site has no rose or steadiness"
        * bool(np.isnan(best.grid.reference_deg[np.isfinite(best.grid.reference_ms)]).all()),
    ]
    return (
        f"The figures are corrected to {years} years of {best.reference} from {months:.0f} months of overlap "
        f"(r {best.r:.2f}){''.join(doubts)}."
    )
