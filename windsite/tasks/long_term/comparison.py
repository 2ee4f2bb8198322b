"""Checks one reference against one station, and tries each way of correcting its record."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from windsite.models import correction, pairing, uncertainty
from windsite.models.arrays import HOURS_PER_YEAR, Floats
from windsite.study import Study
from windsite.tasks.quality.slotting import Slots
from windsite.tasks.shared.rows import Warnings

_NEARLY_WHOLE, _ANY_READING = 0.8, 1e-6
"""Shares of a period's readings. The first is five of an hour's six 10-minute means."""
_MIN_PAIRS = 3


@dataclass
class CorrectedRecord:
    """A correction that passed, ready to stand in for a station's own record."""

    record_id: int
    reference: str
    r: float
    grid: pairing.PairedPeriods
    lines: correction.Lines
    row: dict[str, Any]
    """Its row of ``long_term_corrections``."""


class ReferenceComparison:
    """One station against one reference. The public attributes are rows for the warehouse, and what passed."""

    def __init__(
        self,
        study: Study,
        slots: Mapping[int, Slots],
        months: pd.DataFrame,
        record: pd.Series,
        reference: pd.Series,
        rule_speeds_ms: Floats,
        warnings: Warnings,
    ) -> None:
        self._study, self._record, self._warnings = study, record, warnings
        self._rule_speeds_ms = rule_speeds_ms
        self._name, self._reference_years = reference["dataset"], int(reference["years_accepted"])
        self._key = {"station_id": record["station_id"], "reference": self._name}
        self.corrections: list[dict[str, Any]] = []
        self.passed: list[CorrectedRecord] = []
        self.by_month: list[dict[str, Any]] = []
        shift = next((r.shift_hours for r in study.references if (r.name or r.path) == self._name), 0)
        station, long = _series(slots[record.name], record), _series(slots[reference.name], reference, shift)
        self._grid = grid = _paired(station, long, study.correction.min_overlap_months)
        self._shared_months = pairing.common_grid(station, long, _ANY_READING).months
        self._x, self._y = grid.reference_ms[grid.paired], grid.station_ms[grid.paired]
        self._month = month_codes(months, grid.centre_s[grid.paired] + record["clock_s"])
        self._months = grid.months
        row = self._key | {
            "height_m": record["height_m"],
            "reference_height_m": reference["height_m"],
            "interval_minutes": grid.interval_s / 60,
            "pairs": len(self._x),
        }
        self._r = np.nan
        if len(self._x) >= _MIN_PAIRS:
            row |= pairing.errors(self._y, self._x) | self._clock(station, long, shift)
            self._r = row["r"]
            self._by_month()
        self.validation = row | self._correct()

    def _clock(
        self, station: pairing.WindSeries, long: pairing.WindSeries, declared: float
    ) -> dict[str, float]:
        hours, r = pairing.clock_shift(station, long)
        if abs(hours) > 0 and r > 0.3:
            self._warnings.add(
                self._record["station_id"],
                "clock_shift",
                f"The reference {self._name} agrees best when {hours:+g} hours are added to its times "
                f"(r {r:.3f}); this was not applied, so check both time zones, or set "
                f"shift_hours = {declared + hours:g}.",
            )
            return {"clock_shift_hours": hours, "r_shifted": r}
        return {
            "clock_shift_hours": 0 * hours,
            "r_shifted": pairing.correlation(self._x, self._y) + 0 * hours,
        }

    def scatter(self) -> pd.DataFrame:
        """The rows of ``reanalysis_scatter``."""
        classes = pd.DataFrame({"reference_speed_ms": self._x, "station_speed_ms": self._y})
        return ((classes + 0.5) // 1).value_counts(sort=False).reset_index(name="pairs").assign(**self._key)

    def _by_month(self) -> None:
        for month in np.unique(self._month % 12):
            x, y = self._x[self._month % 12 == month], self._y[self._month % 12 == month]
            means = {"month": month + 1, "station_mean_ms": y.mean(), "reference_mean_ms": x.mean()}
            self.by_month.append(self._key | means | pairing.errors(y, x))

    def _correct(self) -> dict[str, Any]:
        """Tries each method, and returns the variance ratio's figures."""
        settings = self._study.correction
        wanted = settings.apply == "always" or (settings.apply == "short" and not self._record["eligible"])
        common = self._key | {"overlap_months": self._months, "reference_years": self._reference_years}
        for method in correction.METHODS:
            row: dict[str, Any] = common | {"method": method, "applied": False}
            lines = self._fit(method, row) if np.isfinite(self._r) else None
            fault = self._fault(row.get("hours_missed", 0))
            row["reason"] = self._why_not(method, fault, wanted)
            self.corrections.append(row)
            if wanted and method == settings.method and lines and not fault:
                self.passed.append(
                    CorrectedRecord(int(self._record.name), self._name, self._r, self._grid, lines, row)
                )
            elif wanted and method == settings.method:
                message = f"No long-term correction from {self._name}: {fault}."
                self._warnings.add(self._record["station_id"], "correction_refused", message)
        return {
            name: self.corrections[0].get(name, np.nan)
            for name in ("slope", "intercept_ms", "long_term_mean_ms")
        }

    def _fit(self, method: str, row: dict[str, Any]) -> correction.Lines:
        grid = self._grid
        overlap = correction.Overlap(self._x, self._y, grid.reference_deg[grid.paired], self._month)
        known = np.isfinite(grid.reference_ms)
        speed, direction = grid.reference_ms[known], grid.reference_deg[known]
        lines = overlap.lines(method)
        rng = uncertainty.generator(self._study.uncertainty.seed, self._record["station_id"])
        row["long_term_mean_ms"] = lines.predict(speed, correction.sector_of(direction)).mean()
        # In months that the overlap lacks, the reference is no better known than it is without a station.
        unseen = 1 - min(len(np.unique(self._month % 12)), round(self._months) + 1) / 12
        seasons = self._study.uncertainty.modelled_sd * np.sqrt(unseen)
        row["speed_uncertainty"] = np.hypot(overlap.long_term_sd(method, speed, direction, rng), seasons)
        missed = [overlap.share_missed(method, speed_ms) for speed_ms in self._rule_speeds_ms]
        row["hours_missed"] = HOURS_PER_YEAR * max(missed, key=abs)
        row["held_out_rmse_ms"], row["held_out_power_error"] = overlap.held_out(method)
        if method != "variance_ratio_by_sector":
            row["slope"], row["intercept_ms"] = lines.slope[0], lines.intercept_ms[0]
        if method == "variance_ratio":
            row["slope_uncertainty"], row["intercept_uncertainty_ms"] = overlap.taylor_uncertainty()
        return lines

    def _fault(self, hours_missed: float) -> str | None:
        settings, min_years = self._study.correction, self._study.quality.min_years
        if self._months < settings.min_overlap_months:
            return self._short_overlap()
        if not self._r >= settings.min_r:
            return f"the correlation is too weak (r {np.nan_to_num(self._r):.3f}, and {settings.min_r:g} is needed)"
        if self._reference_years < max(min_years, self._record["years_accepted"]):
            needed = max(min_years, self._record["years_accepted"])
            return f"the reference has {self._reference_years} accepted years, and {needed:g} are needed"
        if self._grid.interval_s >= 86400 > self._record["interval_s"]:
            return "the reference is daily, which would hide the station's strong hours"
        if pairing.evenness(self._grid.centre_s, self._grid.paired) < self._study.quality.min_hour_coverage:
            return "the station skips part of the day, so the overlap cannot show its daily cycle"
        if abs(hours_missed) > settings.max_hours_missed:
            return (
                f"the line misses the station's own hours for a rule by {abs(hours_missed):,.0f} a year "
                f"({settings.max_hours_missed:,.0f} allowed), as it does where calms are many"
            )
        return None

    def _short_overlap(self) -> str:
        needed = self._study.correction.min_overlap_months
        fault = f"the overlap is {self._months:.1f} months, and {needed:g} are needed"
        if self._shared_months < needed:
            return fault
        return (
            f"{fault}. The two series share {self._shared_months:.1f} months, but gaps are scattered through "
            f"them, and only periods with all their readings, or at least {_NEARLY_WHOLE:.0%}, are paired"
        )

    def _why_not(self, method: str, fault: str | None, wanted: bool) -> str:
        if fault:
            return f"Refused: {fault}."
        if method != self._study.correction.method:
            return "For comparison."
        if wanted:
            return "Another reference correlates better."
        if self._study.correction.apply == "never":
            return 'The study says apply = "never".'
        return "Not needed: the station has enough accepted years of its own."


def _paired(station: pairing.WindSeries, long: pairing.WindSeries, months: float) -> pairing.PairedPeriods:
    """Whole periods; or nearly whole ones, if scattered gaps, such as a lidar's, leave too few ``months``."""
    whole = pairing.common_grid(station, long)
    if whole.months >= months:
        return whole
    return pairing.common_grid(station, long, _NEARLY_WHOLE)


def _series(slots: Slots, record: pd.Series, shift_hours: float = 0) -> pairing.WindSeries:
    time_s = slots.t.astype(float) + (record["stamp"] == "end") + 3600 * shift_hours
    direction_deg = slots.measure("direction_deg").astype(float)
    return pairing.WindSeries(time_s, slots.speed_ms, direction_deg, record["interval_s"], record["stamp"])


def month_codes(months: pd.DataFrame, local_s: Floats) -> np.ndarray:
    """The month of the study's calendar that each local time falls in."""
    place = np.searchsorted(months["first_day"], local_s // 86400, side="right") - 1
    return months["month_code"].to_numpy()[place]
