"""Sectors and the mean wind vector. Directions are degrees clockwise from north, and say where the wind comes from."""

from functools import cache

import numpy as np

from windsite.models.arrays import Flags, Floats, Integers, Numbers, ratio

HALF_DEGREES = 720
_STEPS_DEG = (5.0, 10.0, 22.5, 30.0, 45.0)


def mean_vector(
    east_ms: Numbers, north_ms: Numbers, mean_speed_ms: Numbers
) -> tuple[Numbers, Numbers, Numbers]:
    """The mean wind vector's length in m/s, its direction in degrees, and the steadiness from 0 to 1.

    The arguments are the means of v sin θ, v cos θ and v over the same readings. Length = √(east² + north²),
    direction = atan2(east, north) and steadiness = length / mean speed (the Ardabil study).

    >>> print(np.round(mean_vector(1.92, 2.247, 6.37), 2))  # Ardabil.
    [ 2.96 40.51  0.46]
    """
    length = np.hypot(east_ms, north_ms)
    return length, np.round(np.degrees(np.arctan2(east_ms, north_ms)), 6) % 360, ratio(length, mean_speed_ms)


def rounding_steps(counts: Floats) -> Floats:
    """The step in degrees that each record's directions were rounded to, or 0.

    ``counts`` has a row for each record and a column for each half degree. A step needs nine readings in ten on
    its points, and more than half of its points in use, so that a steady wind is not taken for a coarse one.
    Compass points may themselves be rounded, as 22.5 to 23. The test is windsite's own.
    """
    steps = np.zeros(len(counts))
    for step in _STEPS_DEG:
        by_point = counts @ _on_points(step)
        fits = (by_point.sum(axis=1) >= 0.9 * counts.sum(axis=1)) & ((by_point > 0).mean(axis=1) > 0.5)
        steps[fits] = step
    return steps


@cache
def _on_points(step_deg: float) -> Floats:
    """1 where a half degree, by row, is one of the step's points, by column."""
    points = np.arange(0, 360, step_deg)
    return (np.abs(np.arange(HALF_DEGREES)[:, None] / 2 - points) <= points % 1).astype(float)


def lies_in_one_sector(step_deg: Floats, sectors: int) -> Flags:
    """Whether no rounding interval crosses a sector's edge, as with tens of degrees and 12 sectors.

    That is so for a step of 0, and where a sector is an odd number of steps wide.
    """
    return (step_deg == 0) | (ratio(360 / sectors, step_deg) % 2 == 1)


def sector_shares(direction_deg: Floats, step_deg: Floats, sectors: int) -> list[tuple[Integers, Floats]]:
    """Spreads each direction evenly over θ ± step / 2, in degrees: parts of a sector (0 is north) and a share.

    Otherwise 16 compass points in 12 sectors would give the four cardinal sectors twice the wind of the rest.
    The method is windsite's own.

    >>> for sector, share in sector_shares(np.array([350]), np.array([10]), sectors=16):
    ...     print(sector, share)  # 345° to 355°, with an edge at 348.75°.
    [15] [0.375]
    [0] [0.625]
    """
    width = np.maximum(step_deg * sectors / 360, 1e-9)
    low = direction_deg.astype(float) * sectors / 360 + 0.5 - step_deg * sectors / 720
    first, before, parts = np.floor(low), 0.0, []
    for offset in range(int(np.ceil(width.max(initial=0))) + 1):
        reached = np.minimum(np.round((first + offset + 1 - low) / width, 9), 1)
        parts.append((((first + offset) % sectors).astype("int8"), reached - before))
        before = reached
    return parts
