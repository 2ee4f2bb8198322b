"""Many speed distributions at once: counted ones and fitted ones, behind the same two questions.

Both answer over all hours. Calms count in the total, and are above no speed.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from windsite.models import weibull
from windsite.models.arrays import Flags, Floats, Integers, Numbers, bisect, ratio


class Distributions(Protocol):
    """Row i of every argument and answer belongs to distribution i."""

    @property
    def calm_share(self) -> Floats:
        """The share of all hours that are calm, from 0 to 1."""

    def share_above(self, speeds_ms: Floats) -> Floats:
        """The share of all hours above each speed in m/s. ``speeds_ms`` has one row for each distribution."""
        ...

    def moment(self, power: Numbers, *, blowing: bool = False) -> Floats:
        """The mean of v to a power p, in (m/s)^p: over all hours, or while the wind blows."""
        ...


def speed_exceeded(wind: Distributions, share: Floats) -> Floats:
    """The speed v in m/s at which ``share_above(v)`` is a given share of all hours; 0 where fewer hours blow.

    This is the speed-duration curve read backwards, by bisection to 0.001 m/s.

    >>> rayleigh = Weibulls(np.array([2.0]), np.array([8.0]), np.array([0.0]))
    >>> print(speed_exceeded(rayleigh, np.array([[0.5]])).round(2))  # The median, 8 √(ln 2).
    [[6.66]]
    """
    return bisect(
        lambda v: wind.share_above(v) < share, np.zeros_like(share), np.full_like(share, 50), steps=16
    )


@dataclass(frozen=True)
class Weibulls:
    """Fitted distributions, each with its calm share s: the hybrid density of Takle and Brown (1978)."""

    k: Floats
    c_ms: Floats
    calm_share: Floats

    def share_above(self, speeds_ms: Floats) -> Floats:
        """The share of all hours above each speed v in m/s: (1 - s) exp(-(v/c)^k)."""
        above = weibull.probability_above(self.k[:, None], self.c_ms[:, None], speeds_ms)
        return (1 - self.calm_share)[:, None] * above

    def moment(self, power: Numbers, *, blowing: bool = False) -> Floats:
        """The mean of v^p in (m/s)^p: c^p Γ(1 + p/k) while the wind blows, and 1 - s times that over all hours."""
        return weibull.moment(self.k, self.c_ms, power) * (1 if blowing else 1 - self.calm_share)


@dataclass(frozen=True)
class Histograms:
    """Counted distributions, as flat arrays with one entry for each distribution and speed value, in order.

    Speeds come rounded, so shares of time spread each value evenly from ``low_ms`` to ``high_ms``. Moments use
    the values themselves. This is the method of bins (Manwell, McGowan and Rogers 2009); the spreading is
    windsite's own.

    >>> counts = {"speed_ms": [0, 4, 7], "step_ms": 1, "weight": [2, 1, 1], "readings": 1, "calm": [1, 0, 0]}
    >>> wind = Histograms.from_counts(counts, group=[0, 0, 0], size=1)
    >>> print(wind.calm_share, wind.moment(1), wind.moment(1, blowing=True))
    [0.5] [2.75] [5.5]
    >>> print(wind.share_above(np.array([[3.0, 7.0]])))  # Half of what is reported as 7 m/s is above 7.
    [[0.5   0.125]]
    """

    size: int
    group: Integers
    speed_ms: Floats
    low_ms: Floats
    high_ms: Floats
    weight: Floats
    """The time that the entry stands for, in any unit."""
    readings: Floats
    calm: Flags

    @classmethod
    def from_counts(cls, counts: Numbers, group: Numbers, size: int) -> Self:
        """From a frame with ``speed_ms``, ``step_ms``, ``weight``, ``readings`` and ``calm``.

        ``group`` numbers each row's distribution, from 0 to ``size`` - 1. A value stands for speed ± step / 2.
        """
        group = np.asarray(group, np.intp)
        order = np.argsort(group, kind="stable") if (group[1:] < group[:-1]).any() else slice(None)
        speed, step, weight, readings, calm = (
            np.broadcast_to(np.asarray(counts[name], bool if name == "calm" else float), group.shape)[order]
            for name in ("speed_ms", "step_ms", "weight", "readings", "calm")
        )
        low, high = np.maximum(speed - step / 2, 0), speed + step / 2
        return cls(size, group[order], speed, low, high, weight, readings, calm)

    @cached_property
    def _edges(self) -> Integers:
        """The entry at which each distribution starts, and then the count of entries."""
        return np.searchsorted(self.group, np.arange(self.size + 1))

    def total(self, values: Numbers) -> Floats:
        """The sums by distribution of a value, or a row of values, for each entry."""
        starts, totals = self._edges[:-1], np.zeros((self.size, *values.shape[1:]))
        filled = starts < self._edges[1:]
        totals[filled] = np.add.reduceat(values, starts[filled])
        return totals

    @cached_property
    def time(self) -> Floats:
        """Each distribution's total weight."""
        return self.total(self.weight)

    @cached_property
    def blowing_weight(self) -> Floats:
        """Each entry's share of the time that its distribution's wind blows."""
        weight = self.weight * ~self.calm
        return np.nan_to_num(ratio(weight, self.total(weight)[self.group]))

    @cached_property
    def calm_share(self) -> Floats:
        """The share of each distribution's time that is calm."""
        return ratio(self.total(self.weight * self.calm), self.time)

    @cached_property
    def blowing_readings(self) -> Floats:
        """The number of each distribution's readings that are not calm."""
        return self.total(self.readings * ~self.calm)

    def moment(self, power: Numbers, *, blowing: bool = False) -> Floats:
        """The mean of v^p in (m/s)^p: Σ w v^p / Σ w, over all entries or over those that are not calm."""
        weight = self.blowing_weight if blowing else self.weight
        values = self.speed_ms ** (power[self.group] if np.ndim(power) else power)
        return ratio(self.total(weight * values), self.total(weight))

    def share_above(self, speeds_ms: Floats) -> Floats:
        """The share of all hours above each speed v in m/s: Σ w f / Σ w.

        f = (high - v) / (high - low), kept within 0 and 1, is an entry's part above v. It is 0 for a calm.
        """
        high, width = self.high_ms[:, None], (self.high_ms - self.low_ms)[:, None]
        above = np.clip((high - speeds_ms[self.group]) / width, 0, 1) * (self.weight * ~self.calm)[:, None]
        return ratio(self.total(above), self.time[:, None])

    def class_shares(self, start_ms: float, width_ms: float, classes: int) -> Floats:
        """Shares of the blowing time in classes of one width from a start, both in m/s, by distribution.

        The first and last class take whatever lies beyond them.
        """
        low, high = (self.low_ms - start_ms) / width_ms, (self.high_ms - start_ms) / width_ms
        first, density = np.floor(low), self.blowing_weight / (high - low)
        shares = np.zeros(self.size * classes)
        for offset in range(int(np.max(np.ceil(high) - first, initial=0))):
            overlap = np.maximum(np.minimum(high, first + offset + 1) - np.maximum(low, first + offset), 0)
            cells = self.group * classes + np.clip(first + offset, 0, classes - 1).astype(np.intp)
            shares += np.bincount(cells, density * overlap, len(shares))
        return shares.reshape(self.size, classes)

    def take(self, rows: Numbers) -> Self:
        """The distributions with the given numbers, in that order; one may be taken several times."""
        starts, taken = self._edges[:-1][rows], np.diff(self._edges)[rows]
        group = np.repeat(np.arange(len(taken)), taken)
        entries = np.arange(len(group)) + np.repeat(starts - (taken.cumsum() - taken), taken)
        columns = (self.speed_ms, self.low_ms, self.high_ms, self.weight, self.readings, self.calm)
        return type(self)(len(taken), group, *(column[entries] for column in columns))

    def scaled(self, factor: Floats, power: Floats) -> Self:
        """The same counts with each speed v in m/s moved to factor · v^power, by distribution."""
        a, b = factor[self.group], power[self.group]
        return replace(
            self, speed_ms=a * self.speed_ms**b, low_ms=a * self.low_ms**b, high_ms=a * self.high_ms**b
        )
