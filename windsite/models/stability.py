"""Shear from the air's stability and the ground's roughness, where only one height was measured.

The sun's height and the wind speed give a Pasquill class by Turner's table, and each class has an exponent.
No constant here is fitted to a mast.

Turner (1964), "A diffusion model for an urban area", Journal of Applied Meteorology 3, 83-91.
US EPA (2000), Meteorological Monitoring Guidance for Regulatory Modeling Applications, sections 6.2.5 and
6.4.1, whose exponents are from Irwin (1979), Atmospheric Environment 13, 191-194.
"""

from functools import cache

import numpy as np

from windsite.models.arrays import Floats
from windsite.models.sun import SUN_CLASSES

PASQUILL_CLASSES = "ABCDEF"
WATER_ROUGHNESS_M = 0.0005
"""Ground as smooth as this is taken for open water, whose stability has no daily cycle."""

_RURAL_EXPONENTS = np.array([0.07, 0.07, 0.10, 0.15, 0.35, 0.55])
_NEUTRAL = PASQUILL_CLASSES.index("D")
_KNOT_MS = 1852 / 3600
# Turner's table. A row holds up to a speed at 10 m in knots, and its letters are for the net radiation
# indices 4 down to -2. His extremely stable class is counted as F.
_TURNER = {
    1.5: "AABCDFF",
    3.5: "ABBCDFF",
    5.5: "ABCDDEF",
    6.5: "BBCDDEF",
    7.5: "BBCDDDE",
    9.5: "BCCDDDE",
    10.5: "CCDDDDE",
    11.5: "CCDDDDD",
    np.inf: "CDDDDDD",
}
# The net radiation index for each class of the sun, night first.
_SKIES = {"clear": (-2, 1, 2, 3, 4), "cloudy": (-1, 1, 1, 2, 3), "overcast": (0, 0, 0, 0, 0)}


def neutral_exponent(roughness_m: float, height_m: float = 10) -> float:
    """The exponent that the log law amounts to from z₁ to 100 m, over a roughness length z₀ in metres.

    α = ln(ln(100/z₀) / ln(z₁/z₀)) / ln(100/z₁), from the neutral profile v ∝ ln(z/z₀) (Stull 1988, section 9.7).
    z₁ is 10 m, or the cups' height in metres if that is lower, since the profile is steepest near the ground.
    It goes no lower than 10 z₀, about the obstacles' height, under which the law fails.

    >>> round(neutral_exponent(0.03), 3)
    0.145
    """
    from_m = min(10, max(height_m, 10 * roughness_m))
    return float(np.log10(np.log(100 / roughness_m) / np.log(from_m / roughness_m)) / np.log10(100 / from_m))


def class_exponents(roughness_m: float, height_m: float = 10, water_share: float = 0) -> Floats:
    """The power-law exponent of each Pasquill class, A to F, for a roughness length and the cups' height in metres.

    α = the EPA's rural exponent + (``neutral_exponent`` - 0.15), so that class D follows the log law and the
    others keep their distance from it. Over water every class is neutral, so the distance shrinks with the share of
    the wind that comes over water.

    >>> class_exponents(0.038).round(2).tolist()
    [0.07, 0.07, 0.1, 0.15, 0.35, 0.55]
    """
    land_share = 1 - water_share if roughness_m > WATER_ROUGHNESS_M else 0
    departures = (_RURAL_EXPONENTS - _RURAL_EXPONENTS[_NEUTRAL]) * land_share
    return neutral_exponent(roughness_m, height_m) + departures


def class_chances(speed_10m_ms: Floats) -> Floats:
    """The chance of each Pasquill class, along the axes sun class, Pasquill class and speed (m/s at 10 m).

    Turner's table also asks for the cloud, which wind records lack. So clear, cloudy and overcast skies each
    count for a third.

    >>> class_chances(np.array([1.0]))[0, :, 0].round(2).tolist()  # A light wind at night.
    [0.0, 0.0, 0.0, 0.33, 0.0, 0.67]
    """
    return _chances_by_row().take(np.searchsorted(list(_TURNER), speed_10m_ms / _KNOT_MS), axis=2)


@cache
def _chances_by_row() -> Floats:
    rows = np.array([[PASQUILL_CLASSES.index(letter) for letter in row] for row in _TURNER.values()])
    chances = np.zeros((SUN_CLASSES, len(PASQUILL_CLASSES), len(rows)))
    for indices in _SKIES.values():
        for sun, index in enumerate(indices):
            chances[sun, rows[:, 4 - index], np.arange(len(rows))] += 1 / len(_SKIES)
    return chances


def by_stability(shares: Floats, speed_ms: Floats, height_m: float, roughness_m: float) -> Floats:
    """Shares of time by sun class and speed, the last two axes, sorted by Pasquill class and speed instead.

    The speeds are in m/s at a height in metres, and are taken to Turner's 10 m by ``neutral_exponent``.
    """
    chances = class_chances(speed_ms * (10 / height_m) ** neutral_exponent(roughness_m, height_m))
    return np.einsum("...sv,scv->...cv", shares[..., :SUN_CLASSES, :], chances)
