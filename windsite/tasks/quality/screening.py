"""The checks on a mast's readings, in their order. Each sees the readings that the earlier ones left."""

from collections.abc import Mapping
from itertools import groupby

import numpy as np
import pyarrow.compute as pc

from windsite.models import faults, icing
from windsite.models.arrays import Flags
from windsite.study.quality import Quality
from windsite.tasks.quality import twins, vanes
from windsite.tasks.quality.flag_rows import FlagRows
from windsite.tasks.quality.sensors import Readings, Sensor

_BY_CONTENT = ("t", "speed_ms", "direction_deg", "temperature_c", "pressure_hpa", "speed_sd_ms", "gust_ms")
_COLDEST_AIR_C = -80


def screen(
    mast: list[Sensor], paths: Mapping[int, str], settings: Quality, findings: FlagRows
) -> dict[int, Readings]:
    """The valid readings of each record. ``mast`` is one station's sensors of one statistic, by record."""
    for sensor in mast:
        _flag_impossible(sensor, settings)
        _flag_duplicates(sensor, paths, settings)
        _flag_sensor_faults(sensor, settings)
    measured = mast[0].about.origin == "measured"
    if measured and settings.frozen_vanes:
        vanes.flag_frozen(mast, settings, findings)
    may_ice = measured and settings.icing and mast[0].about.statistic == "mean"
    cold = {sensor: _cold(sensor.readings, settings) & may_ice for sensor in mast}
    _flag_ice(mast, cold, settings)
    vanes.stand_in(mast)
    records = {record_id: list(cups) for record_id, cups in groupby(mast, lambda cup: cup.about.record_id)}
    valid = {
        record_id: twins.merge(cups, cold, settings, findings) if len(cups) > 1 else cups[0].valid
        for record_id, cups in records.items()
    }
    for sensor in mast:
        findings.note_flags(sensor)
    return valid


def _flag_impossible(sensor: Sensor, settings: Quality) -> None:
    valid = sensor.valid
    column = sensor.stored["marked_bad"]
    marked = column.to_numpy()[valid.row] if pc.any(column).as_py() else []
    impossible = np.flatnonzero((valid.speed_ms < 0) | (valid.speed_ms > settings.max_speed_ms))
    sensor.set_aside(out_of_range=impossible, marked_bad=np.flatnonzero(marked))


def _flag_duplicates(sensor: Sensor, paths: Mapping[int, str], settings: Quality) -> None:
    """Of readings at one time that agree, one stays. It is chosen by content, so that order changes no result."""
    valid = sensor.valid
    at_once = faults.repeats(valid.t)
    if not len(at_once.first):
        return
    conflicts = faults.conflicting(at_once, valid.speed_ms, settings.duplicate_tolerance_ms)
    rows = at_once.where(~conflicts).rows()
    stored = sensor.stored.select(["file_id", "row_number"]).take(valid.row[rows])
    files, file = np.unique(stored["file_id"].to_numpy(), return_inverse=True)
    keys = [getattr(valid, name)[rows] for name in _BY_CONTENT]
    by_path = np.unique([paths[file_id] for file_id in files], return_inverse=True)[1]
    keys += [by_path[file], stored["row_number"].to_numpy()]
    rows = rows[np.lexsort(keys[::-1])]
    sensor.set_aside(
        conflict=at_once.where(conflicts).rows(), duplicate=rows[1:][np.diff(valid.t[rows]) == 0]
    )


def _flag_sensor_faults(sensor: Sensor, settings: Quality) -> None:
    valid = sensor.valid
    runs = faults.unchanging(valid.t, valid.speed_ms, valid.direction_deg, settings.calm_ms)
    runs = runs.where(runs.readings >= settings.stuck_readings)
    calm, hours = valid.speed_ms[runs.first] < settings.calm_ms, runs.seconds(valid.t) / 3600
    found = {
        "stuck": runs.where(~calm & (hours >= settings.stuck_hours)).rows(),
        "dead_calm": runs.where(calm & (hours >= 24 * settings.dead_calm_days)).rows(),
    }
    if sensor.about.statistic != "daily_max":
        found["spike"] = faults.spikes(valid.speed_ms, settings.spike_ms, settings.spike_jump_ms)
    sensor.set_aside(**found)


def _cold(readings: Readings, settings: Quality) -> Flags:
    return (readings.temperature_c <= settings.icing_below_c) & (readings.temperature_c >= _COLDEST_AIR_C)


def _flag_ice(mast: list[Sensor], cold: Mapping[Sensor, Flags], settings: Quality) -> None:
    """All are judged before any is flagged, so that the order of the sensors does not matter."""
    iced = {
        sensor: [find(sensor, mast, cold[sensor], settings) for find in (_iced_cup, vanes.flag_iced)]
        for sensor in mast
        if cold[sensor].any()
    }
    for sensor, rows in iced.items():
        sensor.set_aside(icing=np.concatenate(rows))


def _iced_cup(sensor: Sensor, mast: list[Sensor], cold: Flags, settings: Quality) -> np.ndarray:
    """The rows of ``valid`` at which ice holds a cup. A higher cup that turns in light air shows a true calm."""
    valid, height_m = sensor.valid, sensor.about.height_m
    cold, at_rest = cold[valid.row], icing.still(valid.speed_ms, valid.speed_sd_ms, settings.calm_ms)
    stopped = icing.stopped_cup(valid.t, valid.speed_ms, valid.speed_sd_ms, at_rest, cold)
    if len(mast) == 1:
        return stopped.rows()
    rows, least_ms, turns_above = np.flatnonzero(at_rest), np.zeros(len(valid)), np.zeros(len(valid), bool)
    for other in mast:
        speed_ms = other.valid.at("speed_ms", valid.t[rows])
        least_ms[rows] = np.fmax(
            least_ms[rows], icing.least_wind_ms(speed_ms, other.about.height_m, height_m)
        )
        turns_above[rows] |= (speed_ms >= settings.calm_ms) & (other.about.height_m > height_m)
    stopped = stopped.where(2 * stopped.count(turns_above) < stopped.readings)
    return np.r_[stopped.rows(), icing.held_cup(valid.t, at_rest, cold, least_ms).rows()]
