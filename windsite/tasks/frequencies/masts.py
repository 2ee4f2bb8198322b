"""The shear that stations with several heights have measured."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from windsite.models import masts
from windsite.models.profiles import SHEAR_CLASSES
from windsite.study import Study
from windsite.tasks.quality.slotting import Slots
from windsite.tasks.shared.frames import stack

_MIN_HEIGHT_RATIO = 1.25
"""Between closer heights, a 2% difference of the sensors alone would move the exponent by over 0.09."""
_LOWEST_TOP_M = 20
"""A profile that ends below this shows the nearest hedge, not the shear up to a hub."""
_REACH = 2.5
"""The exponent falls with height, so cups this many times lower than the one scaled are left out if others remain."""
_ENOUGH_SHARED_S = 30 * 86400
"""Cups must share this long, or half of the shorter record. The hours of a handover show only their own weather."""


@dataclass(frozen=True)
class MeasuredShear:
    exponent: float
    height_ratio: float
    """The highest cup over the lowest."""
    pattern: masts.ShearPattern | None = None
    """By hour and sector, where the study's shear is ``auto`` and the station is no reanalysis."""


def measure_shear(
    records: pd.DataFrame, slots: Mapping[int, Slots], origins: pd.Series, study: Study
) -> dict[str, MeasuredShear]:
    """The shear of each station whose usable heights show one, over the slots that they all have."""
    found, usable = {}, records[(records["role"] == "source") & records["usable"]]
    for station_id, own in usable[usable.duplicated("station_id", keep=False)].groupby("station_id"):
        by_hour = (
            study.assessment.shear_for(origins[station_id]) == "auto" and origins[station_id] != "modelled"
        )
        upper = own[_REACH * own["height_m"] >= own.loc[own["primary"], "height_m"].max()]
        own = upper if by_hour and _far_apart(upper["height_m"]) else own
        speeds, cell = _concurrent(own, slots)
        if by_hour and len(cell) * own["interval_s"].max() < min(_ENOUGH_SHARED_S, own["valid_s"].min() / 2):
            continue
        blows = speeds.any(axis=1)
        heights_m, speeds = own["height_m"].to_numpy(float)[blows], speeds[blows]
        if blows.any() and _far_apart(heights_m) and not (by_hour and heights_m.max() < _LOWEST_TOP_M):
            found[station_id] = MeasuredShear(
                float(masts.exponent(heights_m, speeds.mean(axis=1))),
                heights_m.max() / heights_m.min(),
                masts.shear_pattern(heights_m, speeds, cell, SHEAR_CLASSES) if by_hour else None,
            )
    return found


def _far_apart(heights_m: pd.Series | np.ndarray) -> bool:
    return bool(heights_m.max() >= _MIN_HEIGHT_RATIO * heights_m.min())


def _concurrent(records: pd.DataFrame, slots: Mapping[int, Slots]) -> tuple[np.ndarray, np.ndarray]:
    """The speeds at the shared times, with a row for each record, and those times' cells of hour and sector."""
    own, starts = [slots[record_id] for record_id in records.index], []
    for one, stamp in zip(own, records["stamp"], strict=True):
        # The heights may come from files that stamp their periods differently.
        interval_s = one.months.spread(one.interval_s)
        starts.append(one.t - {"end": interval_s - 1, "centre": interval_s // 2}.get(stamp, 0))
    shared = reduce(np.intersect1d, starts)
    rows, primary = (
        [np.searchsorted(times, shared) for times in starts],
        records["primary"].to_numpy().argmax(),
    )
    cell = masts.cell_of(own[primary].t, own[primary].measure("direction_deg"))[rows[primary]]
    return np.array([one.speed_ms[at] for one, at in zip(own, rows, strict=True)]), cell


def shear_by_hour_and_sector(measured: dict[str, MeasuredShear]) -> pd.DataFrame:
    """The rows of ``measured_shear``."""
    hour, sector = np.indices(masts.CELLS).reshape(2, -1)
    cells = pd.DataFrame({"hour_utc": hour, "sector_deg": np.where(sector < 12, 30.0 * sector, np.nan)})
    return stack(
        [
            cells.assign(station_id=station_id, exponent=pattern.exponents, readings=pattern.readings)[
                pattern.readings > 0
            ]
            for station_id, shear in measured.items()
            if (pattern := shear.pattern)
        ]
    )
