"""The wind at a place as one distribution, so that its speed, power and hours cannot disagree.

Mapping power density and hours each on its own can give a cell more strong hours than operating hours, or
less power than its mean speed alone carries. So the mean speed, the Weibull shape, the calm share and the
air density are mapped, and the rest follows from them.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from windsite.models import weibull
from windsite.models.arrays import HOURS_PER_YEAR, blocks
from windsite.models.distributions import Weibulls
from windsite.models.rules import Thresholds, count_passed
from windsite.models.spatial.surfaces import Places

SPEED, SPEED_10M, SPEED_SE = "mean_speed_ms", "mean_speed_10m_ms", "mean_speed_se_ms"
OPTIONAL = ("steadiness", "yearly_variability")
"""Criteria that some stations lack, such as those known only from published parameters."""
PARAMETERS = (SPEED, "weibull_k", "calm_share", "air_density_kgm3")
STANDARD_ERRORS = {
    "power_density_wm2": "power_density_se_wm2",
    "hours_operating": "hours_operating_se",
    "hours_strong": "hours_strong_se",
}
Wind = Mapping[str, NDArray]


class MappedWind(ABC):
    """Anything that can give the ``PARAMETERS`` at a place, and say how far to trust what follows from them."""

    rules: Thresholds

    @abstractmethod
    def interpolate(self, places: Places) -> dict[str, NDArray]:
        """The ``PARAMETERS``, ``SPEED_10M``, ``SPEED_SE``, ``bounded``, ``extrapolated``, and any others."""

    @abstractmethod
    def standard_errors(self, wind: Wind, speed_se_ms: NDArray) -> dict[str, NDArray]:
        """Those of power density, in W/m², and of both hour counts."""

    def at(self, places: Places, air_density_kgm3: NDArray | None = None) -> dict[str, NDArray]:
        """Every figure at the places. A density that is given, and not NaN, replaces the interpolated one."""
        wind, given = self.interpolate(places), np.zeros(len(places), bool)
        if air_density_kgm3 is not None:
            given = ~np.isnan(air_density_kgm3)
            wind["air_density_kgm3"] = np.where(given, air_density_kgm3, wind["air_density_kgm3"])
        errors = {
            STANDARD_ERRORS[name]: error for name, error in self.standard_errors(wind, wind[SPEED_SE]).items()
        }
        figures = wind | derive(wind, self.rules) | errors | {"density_given": given}
        return {name: np.full(len(places), np.nan) for name in OPTIONAL} | figures

    def errors_apart_from_speed(self, wind: Wind, speed_se_ms: NDArray) -> dict[str, NDArray]:
        """The part of the standard errors that scaling the speed does not account for: √(whole² - that part²)."""
        whole, of_speed = (
            self.standard_errors(wind, speed_se_ms),
            errors_from_speed(wind, speed_se_ms, self.rules),
        )
        return {name: np.sqrt(np.maximum(error**2 - of_speed[name] ** 2, 0)) for name, error in whole.items()}


def weighted_mean(values: NDArray, weights: NDArray) -> float:
    """Σ w x / Σ w over the values that are not NaN; NaN where there are none."""
    known = np.isfinite(values) & (weights > 0)
    if not known.any():
        return np.nan
    total = sum(np.sum(values[part] * weights[part], where=known[part]) for part in blocks(len(values)))
    return float(total / np.sum(weights, where=known))


def matching_shape(speed_ms: NDArray, power_wm2: NDArray, calm_share: NDArray, density: NDArray) -> NDArray:
    """The Weibull k that gives a station its own mean speed and power density, both over all hours.

    It solves Γ(1 + 3/k) / Γ³(1 + 1/k) = mean(v³) / mean(v)³ for the hours that blow: the energy pattern factor
    (Manwell, McGowan and Rogers, Wind Energy Explained, chapter 2). Units are m/s, W/m² and kg/m³.
    """
    blowing = np.where(calm_share < 1, 1 - calm_share, np.nan)
    return weibull.from_moments(speed_ms / blowing, 2 * power_wm2 / density / blowing)[0]


def weibulls(wind: Wind) -> Weibulls:
    """The distributions that have the ``PARAMETERS``: with b = 1 - calm share, c = v / (b Γ(1 + 1/k))."""
    speed_ms, k, calm_share = (np.asarray(wind[name], float) for name in (SPEED, "weibull_k", "calm_share"))
    return Weibulls(k, speed_ms / (1 - calm_share) / weibull.mean(k, 1.0), calm_share)


def derive(wind: Wind, rules: Thresholds) -> dict[str, NDArray]:
    """The Weibull scale in m/s, the power density in W/m² and both hour counts, from the ``PARAMETERS``.

    With b = 1 - calm share: c = v / (b Γ(1 + 1/k)), power = b ½ ρ c³ Γ(1 + 3/k), and the hours between two
    speeds are 8,766 b (exp(-(v₁/c)^k) - exp(-(v₂/c)^k)): the hybrid distribution of Takle and Brown (1978).
    """
    winds = weibulls(wind)
    operating, strong = _hours(winds, rules)
    return {
        "weibull_c_ms": winds.c_ms,
        "power_density_wm2": _power_density(winds, wind),
        "hours_operating": operating,
        "hours_strong": strong,
    }


def _power_density(winds: Weibulls, wind: Wind) -> NDArray:
    return (1 - winds.calm_share) * weibull.power_density(winds.k, winds.c_ms, wind["air_density_kgm3"])


def _hours(winds: Weibulls, rules: Thresholds) -> tuple[NDArray, NDArray]:
    """The operating hours and the strong ones."""
    operating, strong, stopped = (
        weibull.probability_above(winds.k, winds.c_ms, speed)
        for speed in (rules.cut_in_ms, rules.strong_from_ms, rules.cut_out_ms)
    )
    blowing_hours = HOURS_PER_YEAR * (1 - winds.calm_share)
    return blowing_hours * (operating - stopped), blowing_hours * (strong - stopped)


def rules_passed(wind: Wind, rules: Thresholds, speed_ms: NDArray) -> NDArray:
    """How many of the two economic rules the same distribution passes when scaled to a mean speed in m/s."""
    return count_passed(*_hours(weibulls(_at_speeds(wind, speed_ms)), rules), rules)


def errors_from_speed(wind: Wind, speed_se_ms: NDArray, rules: Thresholds) -> dict[str, NDArray]:
    """What the speed's error does to power, in W/m², and to the hours: (f(v + σ) - f(v - σ)) / 2.

    This is the numerical propagation of the Guide to the Expression of Uncertainty in Measurement, 5.1.4.
    """
    speed = np.asarray(wind[SPEED])
    speeds = np.array([np.maximum(speed + sign * speed_se_ms, 0.01 * speed) for sign in (-1, 1)])
    figures = derive(_at_speeds(wind, speeds), rules)
    return {name: np.abs(figures[name][1] - figures[name][0]) / 2 for name in STANDARD_ERRORS}


def _at_speeds(wind: Wind, speed_ms: NDArray) -> Wind:
    """Several rows of speeds share one shape, whose gamma functions are most of the work."""
    return {name: np.asarray(wind[name]) for name in PARAMETERS} | {SPEED: np.asarray(speed_ms)}


def standard_errors(
    wind: Wind, speed_se_ms: NDArray, misfit: Mapping[str, float], rules: Thresholds
) -> dict[str, NDArray]:
    """The standard errors of power, in W/m², and of the hours, keyed by those figures' names.

    Two parts add in quadrature: ``errors_from_speed``, and ``misfit``, the error that remains when the speed is
    right. That is relative for power, and in hours.
    """
    scales = {"power_density_wm2": _power_density(weibulls(wind), wind)}
    errors = errors_from_speed(wind, speed_se_ms, rules)
    return {
        name: np.sqrt(error**2 + (misfit[name] * scales.get(name, 1)) ** 2) for name, error in errors.items()
    }


def misfit_at_true_speed(observed: Wind, predicted: Wind, rules: Thresholds) -> dict[str, float]:
    """The RMS error of power and hours at stations, given their own speeds and predictions of the rest.

    That of power is relative, and the others are in hours a year.
    """
    figures = derive({**predicted, "mean_speed_ms": observed["mean_speed_ms"]}, rules)
    errors = {name: figures[name] - observed[name] for name in STANDARD_ERRORS}
    errors["power_density_wm2"] /= figures["power_density_wm2"]
    return {name: float(np.sqrt(np.mean(error**2))) for name, error in errors.items()}
