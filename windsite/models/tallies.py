"""Counts and sums over long arrays whose rows are already in order."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from windsite.models.arrays import Flags, Floats, Integers


@dataclass(frozen=True)
class Stretches:
    """Consecutive rows that share their keys, such as one month of one sensor."""

    starts: Integers
    lengths: Integers

    @classmethod
    def of(cls, *keys: NDArray[Any]) -> Self:
        """From one array for each key. A stretch ends where any of them changes."""
        begins = np.zeros(len(keys[0]), bool)
        begins[:1] = True
        for key in keys:
            begins[1:] |= key[1:] != key[:-1]
        return cls.at(np.flatnonzero(begins), len(begins))

    @classmethod
    def at(cls, starts: Integers, rows: int) -> Self:
        """From the row at which each begins, and the count of all rows."""
        return cls(starts, np.append(starts[1:], rows)[: len(starts)] - starts)

    def slices(self) -> list[slice]:
        """The rows of each stretch."""
        return list(map(slice, self.starts.tolist(), (self.starts + self.lengths).tolist()))

    def spread(self, values: Any) -> NDArray[Any]:
        """One value for each stretch, repeated over its rows."""
        return np.repeat(np.asarray(values), self.lengths)

    def total(self, values: NDArray[Any]) -> Floats:
        """The sum of the values in each stretch, in their own unit."""
        return np.add.reduceat(values, self.starts, dtype=float)

    def highest(self, values: NDArray[Any]) -> Floats:
        """NaN only where a stretch has nothing else."""
        return np.fmax.reduceat(values, self.starts).astype(float)


def speed_values(speed_ms: Floats, calm_ms: float) -> Integers:
    """The class that each speed is counted in.

    It is 0 for a calm. Otherwise it is 2, plus twice the speed in tenths of m/s, plus 1 for whole m/s.
    Speeds finer than 0.1 m/s so share a value, and the counts keep their mean.
    """
    return (2 * (10 * speed_ms + 0.5).astype("int16") + 2 + (speed_ms == np.floor(speed_ms))) * (
        speed_ms >= calm_ms
    )


def spells(inside: Flags, adjoins_next: Flags) -> tuple[Integers, Integers]:
    """The first and last row of each unbroken spell. ``adjoins_next`` has no entry for the last row."""
    goes_on = inside[:-1] & inside[1:] & adjoins_next
    first, last = inside.copy(), inside.copy()
    first[1:] &= ~goes_on
    last[:-1] &= ~goes_on
    return np.flatnonzero(first), np.flatnonzero(last)
