"""Where the turbines of a farm should stand: a search among given spots, against any model of wakes.

The search is simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983). In each step one turbine is offered some
spots, near it and anywhere, and takes one with a chance that grows with the whole farm's energy.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.spatial import KDTree

from windsite.models.arrays import Floats, Integers

_OFFERS_NEAR, _OFFERS_ANYWHERE = 16, 8
_HEAT = (3e-2, 1e-3)
"""First and last, as shares of one turbine's energy. A move that loses this much is e times less likely."""
_STRIDE = (2.0, 0.15)
"""How far a near offer lies, at the start and at the end, in units of the spacing."""


class WakeModel(Protocol):
    """Wakes as something that each turbine casts on each other, and that adds up."""

    def shade(self, east_m: Floats, north_m: Floats) -> Floats:
        """What a turbine casts on another at these offsets from it, along one more axis, such as directions."""

    def energy(self, spots: Integers, shade: Floats) -> Floats:
        """The energy, in any unit, of turbines on some spots under the sum of what is cast on each."""


def first_fit(xy: Floats, worth: Floats, count: int, spacing_m: float) -> Integers:
    """Up to ``count`` spots that keep their spacing: the best first, or row by row where that fits more.

    >>> ridge = np.column_stack([np.arange(5) * 100.0, np.zeros(5)])
    >>> print(first_fit(ridge, np.array([1, 5, 2, 4, 1]), count=2, spacing_m=200))
    [1 3]
    """
    by_worth = _in_turn(xy, np.argsort(-worth, kind="stable"), count, spacing_m)
    if len(by_worth) == count:
        return by_worth
    return max(by_worth, _in_turn(xy, np.lexsort(xy.T), count, spacing_m), key=len)


def _in_turn(xy: Floats, order: Integers, count: int, spacing_m: float) -> Integers:
    taken: list[int] = []
    while len(order) and len(taken) < count:
        taken.append(order[0])
        order = order[np.hypot(*(xy[order] - xy[order[0]]).T) >= spacing_m]
    return np.array(taken, np.intp)


def improve(
    xy: Floats, start: Integers, spacing_m: float, wakes: WakeModel, steps: int, rng: np.random.Generator
) -> Integers:
    """The best layout met in some steps from ``start``. Layouts are rows of ``xy``, the spots in metres."""
    layout, tree, (x, y) = start.copy(), KDTree(xy), np.ascontiguousarray(xy.T)
    offsets = xy[layout] - xy[layout, None]
    cast = wakes.shade(offsets[..., 0], offsets[..., 1])  # From each turbine, on each turbine.
    cast[np.diag_indices(len(layout))] = 0
    best, most = start, wakes.energy(layout, cast.sum(axis=0)).sum()
    heats = np.geomspace(*_HEAT, steps) * most / len(layout)
    strides_m = np.geomspace(*_STRIDE, steps) * spacing_m
    for step in range(steps):
        mover = step % len(layout)
        others = np.flatnonzero(np.arange(len(layout)) != mover)
        near = tree.query(xy[layout[mover]] + strides_m[step] * rng.standard_normal((_OFFERS_NEAR, 2)))[1]
        offers = np.concatenate([[layout[mover]], near, rng.integers(len(xy), size=_OFFERS_ANYWHERE)])
        east_m, north_m = (side[layout[others]] - side[offers, None] for side in (x, y))
        has_room = (east_m**2 + north_m**2 >= spacing_m**2).all(axis=1)
        has_room[0] = True
        offers, east_m, north_m = offers[has_room], east_m[has_room], north_m[has_room]

        given, taken = wakes.shade(east_m, north_m), wakes.shade(-east_m, -north_m)
        among_others = cast[others].sum(axis=0)[others]
        totals = wakes.energy(layout[others], among_others + given).sum(axis=1)
        totals += wakes.energy(offers, taken.sum(axis=1))
        choice = (totals + heats[step] * rng.gumbel(size=len(offers))).argmax()
        layout[mover], cast[mover, others], cast[others, mover] = offers[choice], given[choice], taken[choice]
        if totals[choice] > most:
            best, most = layout.copy(), totals[choice]
    return best


@dataclass(frozen=True)
class PairLosses:
    """A quick wake model for the search: each turbine takes a share of another's yearly energy, by where it stands."""

    gross: Floats
    """Each spot's energy without wakes."""
    shares: Floats
    """The share lost by metres east and north of the turbine that casts the wake, which stands in the middle."""
    step_m: float

    @classmethod
    def of(cls, gross: Floats, distances_m: Floats, lost: Floats, rose: Floats) -> "PairLosses":
        """From the share ``lost`` at each distance and each angle between the wind and the pair.

        The angles, and the directions of ``rose`` that the wind comes from, go round in equal steps from 0.
        """
        by_bearing = np.fft.irfft(np.fft.rfft(lost) * np.fft.rfft(rose / rose.sum()), len(rose))
        step_m = distances_m[0] / 4
        half = int(distances_m[-1] / step_m) + 1
        east_m, north_m = np.mgrid[-half : half + 1, -half : half + 1] * step_m
        upwind = np.rint(np.arctan2(-east_m, -north_m) / (2 * np.pi) * len(rose)).astype(int) % len(rose)
        apart_m = np.hypot(east_m, north_m)
        place = np.interp(apart_m, distances_m, np.arange(len(distances_m)))
        inner = np.minimum(place.astype(int), len(distances_m) - 2)
        part = place - inner
        shares = by_bearing[inner, upwind] * (1 - part) + by_bearing[inner + 1, upwind] * part
        return cls(gross, np.where(apart_m > distances_m[-1], 0, shares), step_m)

    def shade(self, east_m: Floats, north_m: Floats) -> Floats:
        """The share of its energy that a turbine at these offsets loses."""
        half = len(self.shares) // 2
        places = np.rint(np.array([east_m, north_m]) / self.step_m).astype(int) + half
        return self.shares.take(np.ravel_multi_index(tuple(places), self.shares.shape, mode="clip"))[
            ..., None
        ]

    def energy(self, spots: Integers, shade: Floats) -> Floats:
        """The gross energy less the shares that are lost, which add."""
        return self.gross[spots] * (1 - shade[..., 0])
