"""Where the sun stands, as far as the air's stability needs it."""

from functools import cache

import numpy as np

from windsite.models.arrays import Floats, Integers
from windsite.models.tallies import Stretches

SUN_CLASSES = 5
"""0 is night. 1 to 4 are Turner's insolation classes: the sun under 15°, under 35°, under 60°, and higher."""

_SINES = np.sin(np.radians([0, 15, 35, 60]))
_MIDDLE_LATITUDE = 35
_YEAR_DAYS = 365.2422
_EQUINOX_DAY = 79.5
"""The mean sun crosses the equator this many days after the start of 1970."""


def declination_deg(day: Floats) -> Floats:
    """The sun's declination in degrees, on days counted from 1970-01-01.

    δ = 23.45° sin(360° (day - equinox) / year), after Cooper (1969). It is within 2° of the true value.
    """
    return 23.45 * np.sin(2 * np.pi * (day - _EQUINOX_DAY) / _YEAR_DAYS)


def sun_classes(time_s: Integers, latitude: float, longitude: float) -> Integers:
    """The class of the sun at UTC seconds since 1970, for a position in degrees. See ``SUN_CLASSES``.

    sin(elevation) = sin φ sin δ + cos φ cos δ cos h, with the hour angle h from mean solar time. Night lasts
    from an hour before sunset to an hour after sunrise (Turner 1964).

    >>> noon, midnight = np.datetime64("2020-06-21T12:00", "s"), np.datetime64("2020-06-21T00:00", "s")
    >>> sun_classes(np.array([noon, midnight]).astype(int), latitude=35, longitude=0).tolist()
    [4, 0]
    """
    solar_s = time_s + round(240 * longitude)
    day = solar_s // 86400
    from_noon_s = np.abs((solar_s - 86400 * day).astype(np.int32) - 43200)
    days = Stretches.of(day)
    declination = np.radians(declination_deg(day[days.starts].astype(float) + 0.5))
    level, swing = (
        np.sin(np.radians(latitude)) * np.sin(declination),
        np.cos(np.radians(latitude)) * np.cos(declination),
    )
    # For each bound of the classes, and each day: the time from noon at which the sun passes it.
    cosine = (_SINES[:, None] - level) / np.maximum(swing, 1e-9)
    within_s = 43200 / np.pi * np.arccos(np.clip(cosine, -1, 1))
    within_s[0] -= 3600
    within_s = np.where(cosine <= -1, 43201, within_s).astype(np.int32)
    above = [(from_noon_s < days.spread(own)).view(np.int8) for own in within_s]
    return above[0] * (1 + above[1] + above[2] + above[3])


def sun_shares(latitude: float) -> Floats:
    """The share of the year that the sun spends in each class, at a latitude in degrees; at 35° for NaN.

    It is counted from ``sun_classes`` for the nearest whole degree, at steps of 37 minutes.
    """
    return _counted_shares(_MIDDLE_LATITUDE if np.isnan(latitude) else round(latitude))


@cache
def _counted_shares(latitude: int) -> Floats:
    classes = sun_classes(np.arange(0, 365 * 86400, 37 * 60), latitude, 0)
    return np.bincount(classes, minlength=SUN_CLASSES) / len(classes)
