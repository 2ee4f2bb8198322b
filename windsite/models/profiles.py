"""Wind whose shear differs from hour to hour: counts split into classes that each follow a power law."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from windsite.models.arrays import Floats, Integers, Numbers, blocks, ratio
from windsite.models.distributions import Histograms
from windsite.models.uncertainty import CLASS_CENTRES_MS, SPEED_STEP_MS, SPEEDS_MS

SHEAR_CLASSES = 6
HIGHEST_THRESHOLD_MS = 3.0
CALM_CLASSES = round(HIGHEST_THRESHOLD_MS / SPEED_STEP_MS)
_CELLS_AT_ONCE = 50_000
_COMMON = 0.2
"""A speed value is in common use if it is reported this often, against the commonest one."""


def calm_thresholds(counts: Histograms, calm_ms: float) -> Floats:
    """The speed in m/s under which each distribution's wind was reported as calm.

    It is the lower edge of the lowest speed value in common use, and lies from ``calm_ms`` to 3 m/s. So an
    observer who reports 0, 2, 3, … m/s has a threshold of 1.5.
    """
    weight, commonest = counts.weight * ~counts.calm, np.zeros(counts.size)
    np.maximum.at(commonest, counts.group, weight)
    common = (weight > 0) & (weight >= _COMMON * commonest[counts.group])
    lowest = np.full(counts.size, np.inf)
    np.minimum.at(lowest, counts.group[common], counts.low_ms[common])
    return np.clip(np.where(np.isfinite(lowest), lowest, 0), calm_ms, HIGHEST_THRESHOLD_MS).round(3)


def spread_calms(threshold_ms: Floats, calm_share: Floats) -> Floats:
    """How calms divide among the first ``CALM_CLASSES`` speed classes, with a row for each threshold in m/s.

    They follow the Rayleigh distribution that puts the calm share s under the threshold t:
    P(v) = (1 - (1 - s)^(v²/t²)) / s. Rayleigh is the law of a wind with no prevailing drive (Hennessey 1977).

    >>> spread_calms(np.array([0.2]), np.array([1e-6]))[0, :3].round(2).tolist()
    [0.25, 0.75, 0.0]
    """
    share = np.clip(calm_share, 1e-6, 0.99)[:, None]
    reach = np.minimum(SPEEDS_MS[: CALM_CLASSES + 1] / np.maximum(threshold_ms, SPEED_STEP_MS)[:, None], 1)
    return np.diff(-np.expm1(reach**2 * np.log1p(-share)) / share)


def spread_evenly(row: Integers, rows: int, speed_ms: Floats, step_ms: Floats, weight: Floats) -> Floats:
    """Weights in the 0.1 m/s classes of ``CLASS_CENTRES_MS``, summed by row.

    Each is spread evenly over its speed's rounding interval, speed ± step / 2. The last class takes what
    lies beyond 50 m/s. Classes that no speed reaches are left off the end, down to ``CALM_CLASSES``.
    """
    classes = len(CLASS_CENTRES_MS)
    low = np.clip((speed_ms - step_ms / 2) / SPEED_STEP_MS, 0, classes - 1)
    high = np.clip((speed_ms + step_ms / 2) / SPEED_STEP_MS, low + 1e-3, classes)
    classes = int(np.ceil(high.max(initial=CALM_CLASSES)))
    density, changes = weight / (high - low), np.zeros(rows * (classes + 2))
    for edge, rise in ((low, density), (high, -density)):
        whole = edge.astype(np.intp)
        cell, late = row * (classes + 2) + whole, rise * (edge - whole)
        changes += np.bincount(
            np.concatenate([cell, cell + 1]), np.concatenate([rise - late, late]), len(changes)
        )
    return np.maximum(changes.reshape(rows, classes + 2)[:, :classes].cumsum(axis=1), 0)


@dataclass(frozen=True)
class ShearClasses:
    """Distributions at the measured height, each split into classes with an exponent of their own."""

    shares: Floats
    """Shares of all hours, by distribution, class and each of ``CLASS_CENTRES_MS``. Calms are spread in them."""
    exponents: Floats
    """By distribution and class."""

    @cached_property
    def above(self) -> Floats:
        """The shares above each of ``SPEEDS_MS``."""
        above = np.zeros((*self.shares.shape[:2], len(SPEEDS_MS)))
        np.cumsum(self.shares[..., ::-1], axis=-1, out=above[..., -2::-1])
        return above

    @cached_property
    def moments(self) -> dict[int, Floats]:
        """Each class's part of the mean of v, and of v³."""
        return {power: np.einsum("dcv,v->dc", self.shares, CLASS_CENTRES_MS**power) for power in (1, 3)}


@dataclass(frozen=True)
class Sheared:
    """Some of those distributions at other heights, where each class's speeds are v₂ = v₁ (z₂/z₁)^α.

    Like ``Scaled`` it has a row for each distribution and a column for each height, and its moments and calm
    share are those of the first height.
    """

    classes: ShearClasses
    distribution: Integers
    factors: Floats
    """By row, class and height."""
    calm_ms: float

    @classmethod
    def of(cls, classes: ShearClasses, distribution: Integers, height_ratios: Floats, calm_ms: float) -> Self:
        """``height_ratios`` is z₂/z₁, with a row for each of the numbered distributions."""
        return cls(
            classes, distribution, height_ratios[:, None] ** classes.exponents[distribution, :, None], calm_ms
        )

    def share_above(self, speeds_ms: Floats) -> Floats:
        """The share of all hours above each speed in m/s: the sum over the classes."""
        rows, classes, heights = self.factors.shape
        speeds_ms = np.broadcast_to(speeds_ms, (rows, max(speeds_ms.shape[1], heights)))
        first = (classes * self.distribution[:, None, None] + np.arange(classes)[:, None]) * len(SPEEDS_MS)
        above, shares = self.classes.above.ravel(), np.empty(speeds_ms.shape)
        for own in blocks(rows, _CELLS_AT_ONCE // (classes * speeds_ms.shape[1]) + 1):
            place = np.minimum(
                speeds_ms[own, None] / (self.factors[own] * SPEED_STEP_MS), len(CLASS_CENTRES_MS)
            )
            whole = np.minimum(np.floor(place), len(CLASS_CENTRES_MS) - 1)
            at = whole.astype(np.intp) + first[own]
            lower, upper = above.take(at), above[1:].take(at)
            shares[own] = (lower + (place - whole) * (upper - lower)).sum(axis=1)
        return shares

    @cached_property
    def calm_shares(self) -> Floats:
        """The share of hours that are calm, at each height."""
        return np.clip(1 - self.share_above(np.full((len(self.factors), 1), self.calm_ms)), 0, 1)

    @property
    def calm_share(self) -> Floats:
        """The same at the first height."""
        return self.calm_shares[:, 0]

    def moments(self, power: int, *, blowing: bool = False) -> Floats:
        """The mean of v or of v³ at each height. The little that calms add is left in that of the blowing hours."""
        total = (self.classes.moments[power][self.distribution, :, None] * self.factors**power).sum(axis=1)
        return ratio(total, 1 - self.calm_shares) if blowing else total

    def moment(self, power: Numbers, *, blowing: bool = False) -> Floats:
        """The same at the first height."""
        return self.moments(power, blowing=blowing)[:, 0]
