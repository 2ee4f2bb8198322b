"""How sure a site's long-term figures are, by resampling its years and varying its speed scale.

Each draw has two parts. Whole years are resampled, a block bootstrap (Efron and Tibshirani 1993) that keeps the
persistence of the wind. Then every speed is multiplied by one lognormal factor, for the errors that no length
of record removes, such as the shear's. The hours have two more: the shear may widen or narrow the distribution,
and the calms that it lifts into a range of speeds may be none, or twice as many. All but the bootstrap is
windsite's own.
"""

import zlib
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from windsite.models import weibull
from windsite.models.arrays import HOURS_PER_YEAR, Floats, Integers, quantiles, ratio
from windsite.models.distributions import Distributions, Histograms
from windsite.models.rules import Thresholds
from windsite.models.shear import Scaled

SPEED_STEP_MS = 0.1
SPEEDS_MS: Floats = np.arange(501, dtype=np.float64) * SPEED_STEP_MS
CLASS_CENTRES_MS = (SPEEDS_MS[1:] + SPEEDS_MS[:-1]) / 2
MIN_YEARS_TO_RESAMPLE = 3
SHARED_BY_A_MODEL = 0.5
"""The share of an atlas's or a reanalysis's error variance that is taken as common to all sites: an assumption."""
Z_90 = 1.6448536269514722
"""Standard errors from an estimate to either end of its 90% interval."""


def exceedance(wind: Distributions) -> Floats:
    """The share of all hours above each of ``SPEEDS_MS``, 0 to 50 m/s, with a row for each distribution."""
    if isinstance(wind, Scaled) and isinstance(
        wind.measured, Histograms
    ):  # Far quicker than asking each speed.
        wind = wind.measured.scaled(wind.scaling.factor[:, 0], wind.scaling.power[:, 0])
    if not isinstance(wind, Histograms):
        return wind.share_above(SPEEDS_MS[None])
    classes = wind.class_shares(0, SPEED_STEP_MS, len(SPEEDS_MS))
    return classes[:, ::-1].cumsum(axis=1)[:, ::-1] * (1 - wind.calm_share)[:, None]


@dataclass(frozen=True)
class Years:
    """Hub-height wind year by year. Each array has a row for each year."""

    time: Floats
    above: Floats
    """As ``exceedance``."""
    sums: Floats
    """Over all hours: the share that blows, mean speed, mean cube, and the last two with calms as 0."""
    year: Integers

    @classmethod
    def of(cls, wind: Distributions, time: Floats, year: Integers) -> Self:
        """From one distribution for each year, and the time that each covers, in any unit."""
        blowing = 1 - wind.calm_share
        moments = [wind.moment(power) for power in (1, 3)]
        moments += [np.nan_to_num(wind.moment(power, blowing=True)) * blowing for power in (1, 3)]
        return cls(time, exceedance(wind), np.column_stack([blowing, *moments]), year)

    def __getitem__(self, rows: np.ndarray) -> Self:
        return type(self)(self.time[rows], self.above[rows], self.sums[rows], self.year[rows])

    def hours(self, rules: Thresholds) -> Floats:
        """The two rules' hours a year, as in ``rules.rule_hours``, with each year weighted by its time."""
        above = np.average(self.above, axis=0, weights=self.time)
        starts = np.interp([rules.cut_in_ms, rules.strong_from_ms], SPEEDS_MS, above)
        return HOURS_PER_YEAR * (starts - np.interp(rules.cut_out_ms, SPEEDS_MS, above))


class Interval(NamedTuple):
    """An estimate and its 90% interval, in any unit. Each side is taken as half of a normal distribution."""

    low: NDArray
    estimate: NDArray
    high: NDArray

    def widened(self, standard_error: NDArray) -> "Interval":
        """With an independent error added to each side in quadrature: √(side² + (1.645 σ)²)."""
        below, above = (np.hypot(end - self.estimate, Z_90 * standard_error) for end in (self.low, self.high))
        return Interval(self.estimate - below, self.estimate, self.estimate + above)

    def chance_above(self, needed: float) -> NDArray:
        """Φ((estimate - needed) / σ), with σ from the side that faces the threshold."""
        side = np.where(self.estimate > needed, self.estimate - self.low, self.high - self.estimate)
        return ndtr((self.estimate - needed) / np.maximum(side / Z_90, 1e-9))


def generator(seed: int, site_id: str) -> np.random.Generator:
    """Random numbers that depend on the seed and the site alone, not on which sites are assessed with it."""
    return np.random.default_rng([seed, zlib.crc32(site_id.encode())])


class Draws:
    """Possible long-term climates of one site.

    With no years to resample, the 90% interval of the mean speed is exp(±1.645 ``speed_sd``):

    >>> above = weibull.probability_above(2, 8, SPEEDS_MS)
    >>> draws = Draws(above, None, speed_sd=0.1, count=20_000, rng=generator(0, "Marvast"))
    >>> print(np.quantile(draws.relative_figures()["mean_speed_ms"], [0.05, 0.95]).round(2))
    [0.85 1.18]
    """

    def __init__(
        self,
        above: Floats,
        years: Years | None,
        speed_sd: float,
        count: int,
        rng: np.random.Generator,
        shape_sd: float = 0.0,
        from_calms: Floats | None = None,
    ) -> None:
        """``above`` is the site's share of hours above each of ``SPEEDS_MS``.

        ``speed_sd`` and ``shape_sd`` are the relative standard uncertainties of the speeds' level and of their
        spread. ``from_calms`` is the part of ``above`` that was reported as calm at the measured height.
        """
        self._above, self.years = above, years
        self._years = years or Years(np.ones(1), above[None], np.ones((1, 5)), np.zeros(1, int))
        self._weights = self._years.time / self._years.time.sum()
        self._departures = _resampled_departures(self._weights, count, rng)
        self._level = rng.standard_normal(count)
        self._factor = np.exp(speed_sd * self._level)
        self._shape = np.exp(shape_sd * rng.standard_normal(count))
        self._calm_doubt = rng.uniform(-1, 1, count)
        self._from_calms = np.zeros_like(above) if from_calms is None else from_calms

    def speed_interval(self, speed_sd: Floats) -> Floats:
        """The 90% interval of the mean speed over its estimate, low and high, for some values of ``speed_sd``.

        Its ends are the 5th and 95th percentiles of r exp(speed_sd · z), where r is the resampled years' mean
        over the record's own, and z the draw's normal deviate.
        """
        relative = self._relative(self._years.sums[:, 1]) * np.exp(speed_sd[:, None] * self._level)
        return np.array(quantiles(relative, 0.05, 0.95))

    @property
    def years_sd(self) -> float:
        """The relative standard error of the mean speed from resampling alone, by the width of its 90% interval."""
        low, high = self.speed_interval(np.zeros(1))[:, 0]
        return float(np.log(high / low) / (2 * Z_90))

    def _relative(self, by_year: Floats) -> Floats:
        """Each draw's average of some yearly figures, over the record's own."""
        change = self._departures @ np.nan_to_num(ratio(by_year, self._weights @ by_year))
        # 1 + change, bent just enough to stay positive when a few very unlike years are stretched.
        return change + np.sqrt(1 + change**2)

    def relative_figures(self) -> dict[str, Floats]:
        """Mean speed, power density, k and c in each draw, as ratios to the record's own.

        The factor f = exp(speed_sd · z) multiplies the resampled mean and c, and f³ the power. k and c are
        those of ``weibull.from_moments``. With four to six years the 90% interval of k holds the truth only
        about 85% of the time, in simulation.
        """
        sums = self._weights @ self._years.sums
        relative = self._relative(self._years.sums)
        blowing, *_, speed, cube = np.vstack([sums, relative * sums]).T
        k, c = weibull.from_moments(ratio(speed, blowing), ratio(cube, blowing))
        figures = {
            "mean_speed_ms": relative[:, 1] * self._factor,
            "power_density_wm2": relative[:, 2] * self._factor**3,
            "weibull_c_ms": np.nan_to_num(c[1:] / c[0], nan=1) * self._factor,
        }
        # Without years to compare, nothing is known about the spread of k.
        return figures | ({"weibull_k": k[1:] / k[0] * self._shape} if np.isfinite(k[0]) else {})

    def _share_above(self, speed_ms: float) -> Floats:
        # Speeds stretch about their mean m as m (v / m)^(1 / shape), which multiplies a Weibull's k by the shape.
        mean_ms = max(np.trapezoid(self._above, SPEEDS_MS), SPEED_STEP_MS)
        at = mean_ms * (speed_ms / self._factor / mean_ms) ** self._shape
        lifted = np.interp(at, SPEEDS_MS, self._from_calms)
        doubt = self._calm_doubt * np.where(
            self._calm_doubt < 0, lifted, np.minimum(lifted, self._from_calms[0] - lifted)
        )
        place = np.minimum(at / SPEED_STEP_MS, len(CLASS_CENTRES_MS))
        below = np.fmin(place, len(CLASS_CENTRES_MS) - 1).astype(int)
        lower, upper = (np.vecdot(self._departures, self._years.above.T[edge]) for edge in (below, below + 1))
        return np.interp(at, SPEEDS_MS, self._above) + doubt + lower + (place - below) * (upper - lower)

    def hours(self, rules: Thresholds) -> dict[str, Floats]:
        """Operating and strong-wind hours a year in each draw: 8,766 times its share between the rule's speeds."""
        stopped = self._share_above(rules.cut_out_ms)
        return {
            name: HOURS_PER_YEAR * np.clip(self._share_above(speed) - stopped, 0, 1)
            for name, speed in (("hours_operating", rules.cut_in_ms), ("hours_strong", rules.strong_from_ms))
        }

    def mean_power_kw(self, power_kw: Floats) -> tuple[Floats, Floats]:
        """Each turbine's mean power in kW, and its P90: the power that nine draws in ten exceed.

        The mean is Σ share · power over the speed classes, the method of bins (IEC 61400-12-1). P90 is that
        times the draws' 10th percentile over their median. ``power_kw`` has a row for each of
        ``CLASS_CENTRES_MS`` and a column for each turbine.
        """
        factors = np.linspace(self._factor.min() - 1e-6, self._factor.max() + 1e-6, 25)
        by_factor = -np.diff(np.interp(SPEEDS_MS / factors[:, None], SPEEDS_MS, self._above)) @ power_kw
        place = np.interp(self._factor, factors, np.arange(len(factors)))
        below = place.astype(int)
        part = (place - below)[:, None]
        drawn = by_factor[below] * (1 - part) + by_factor[below + 1] * part
        drawn *= self._relative(-np.diff(self._years.above) @ power_kw)
        mean = -np.diff(self._above) @ power_kw
        low, median = quantiles(np.ascontiguousarray(drawn.T), 0.1, 0.5)
        return mean, mean * np.nan_to_num(ratio(low, median))


def _resampled_departures(weights: Floats, count: int, rng: np.random.Generator) -> Floats:
    """How far each year's weight departs from its own in each draw.

    A plain bootstrap of n years is too sure of itself: for 5 years its 90% interval holds the truth about
    78% of the time. Departures are therefore stretched by √(n / χ²), with n - 1 degrees of freedom, which
    turns the spread of a mean into Student's.
    """
    years = len(weights)
    if years == 1:
        return np.zeros((count, 1))
    picked = rng.multinomial(years, np.full(years, 1 / years), count) * weights
    stretch = np.sqrt(years / rng.chisquare(years - 1, count))
    return (picked / picked.sum(axis=1, keepdims=True) - weights) * stretch[:, None]
