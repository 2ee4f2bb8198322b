"""How well Weibull fits describe the counts that they were fitted to."""

import numpy as np
from scipy.special import chdtrc

from windsite.models import weibull
from windsite.models.arrays import Floats, ratio
from windsite.models.distributions import Histograms

_CLASSES = 50
_MIN_EXPECTED = 5


class Goodness:
    """Tests on 1 m/s classes centred on whole speeds. The first class reaches down to 0, the last has no top."""

    def __init__(self, counts: Histograms) -> None:
        self._observed = counts.class_shares(0.5, 1.0, _CLASSES)
        self._cube = counts.moment(3, blowing=True)
        self._readings = counts.blowing_readings

    def of(self, k: Floats, c_ms: Floats) -> dict[str, Floats]:
        """How well a shape k and a scale c in m/s fit each distribution, under the columns' names.

        With the observed and expected shares O and E of each class (Wilks 2011):

        - the error in power density is fitted / observed - 1;
        - R² = 1 - Σ (O - E)² / Σ (O - mean of O)², up to the highest class that holds a reading;
        - the Kolmogorov-Smirnov distance is the greatest |Σ O - Σ E| at a class's edge;
        - ``chi_square`` is on the numbers of readings, and p is the chance of a greater one.
        """
        bounds = np.r_[0, np.arange(1, _CLASSES) + 0.5, np.inf]
        expected = -np.diff(weibull.probability_above(k[:, None], c_ms[:, None], bounds), axis=1)
        readings = self._readings[:, None]
        statistic, freedom = chi_square(self._observed * readings, expected * readings)
        return {
            "power_density_error": weibull.moment(k, c_ms, 3) / self._cube - 1,
            "r_squared": _r_squared(self._observed, expected),
            "ks_distance": np.abs((self._observed - expected).cumsum(axis=1)).max(axis=1),
            "chi_square": statistic,
            "chi_square_dof": freedom,
            "chi_square_p": chdtrc(freedom, statistic),
        }


def _r_squared(observed: Floats, expected: Floats) -> Floats:
    """Over the classes up to the highest that holds a reading, so that empty ones do not flatter the fit."""
    reached = observed[:, ::-1].cumsum(axis=1)[:, ::-1] > 0
    mean = ratio(observed.sum(axis=1), reached.sum(axis=1))[:, None]
    residual, spread = (((observed - other) ** 2 * reached).sum(axis=1) for other in (expected, mean))
    return 1 - ratio(residual, spread)


def chi_square(observed: Floats, expected: Floats) -> tuple[Floats, Floats]:
    """Pearson's χ² = Σ (O - E)² / E for each row of counts, and its degrees of freedom; NaN with under 1.

    A fit of two parameters leaves 3 fewer degrees of freedom than classes. Classes are merged from the left
    until each expects 5, and a remainder under 5 joins the last (Wilks 2011; the Kermanshah study).

    >>> print(*chi_square(np.array([[12.0, 8, 10, 10]]), np.array([[10.0, 10, 10, 10]])))
    [0.8] [1.]
    """
    may_end = expected[:, ::-1].cumsum(axis=1)[:, ::-1] - expected >= _MIN_EXPECTED
    may_end[:, -1] = True
    held = np.stack([observed.T, expected.T], axis=1)  # By class: its own, and what was merged into it.
    full, carried = may_end.T.copy(), np.zeros(held.shape[1:])
    for own, ends in zip(held, full, strict=True):
        own += carried
        ends &= own[1] >= _MIN_EXPECTED
        carried = own * ~ends
    parts = np.where(full, ratio((held[:, 0] - held[:, 1]) ** 2, held[:, 1]), 0)
    statistic, classes = np.ascontiguousarray(parts.T).sum(axis=1), full.sum(axis=0)
    testable = classes > 3
    return np.where(testable, statistic, np.nan), np.where(testable, classes - 3, np.nan)
