"""Names and constants that all the models share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Numbers = Any
"""A number, an array or a column of a frame. Arguments of this type broadcast against each other."""

HOURS_PER_YEAR = 8766.0


def ratio(numerator: Numbers, denominator: Numbers) -> Floats:
    """numerator / denominator, or NaN where the denominator is not positive.

    >>> print(ratio([1, 1, 1], [2, 0, -2]))
    [0.5 nan nan]
    """
    return np.asarray(numerator) / np.where(np.asarray(denominator) > 0, denominator, np.nan)


def quantiles(values: Floats, *shares: float) -> list[Floats]:
    """As ``np.nanquantile`` along the last axis, which takes ten times as long for a thousand values.

    >>> print(*quantiles(np.array([4, np.nan, 1, 2]), 0.25, 1))
    1.5 4.0
    """
    ordered = np.sort(values)
    place = np.maximum((~np.isnan(ordered)).sum(axis=-1, keepdims=True) - 1, 0) * np.array(shares)
    low, high = (np.take_along_axis(ordered, to(place).astype(int), -1) for to in (np.floor, np.ceil))
    return list((low + (high - low) * (place % 1)).T)


def bisect(rises_past: Any, low: Floats, high: Floats, steps: int = 48) -> Floats:
    """Where ``rises_past(x)`` turns from false to true between two bounds, for a whole array at once.

    The error is at most (high - low) / 2^(steps + 1). The number of steps is fixed, so that a station's result
    never depends on the others solved with it.

    >>> print(bisect(lambda x: x**2 > [2, 9], np.zeros(2), np.full(2, 10.0)).round(6))
    [1.414214 3.      ]
    """
    for _ in range(steps):
        middle = (low + high) / 2
        past = rises_past(middle)
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return (low + high) / 2


def blocks(count: int, size: int = 100_000) -> list[slice]:
    """Parts of a long array that are small enough to stay in the processor's cache. An empty array has one.

    >>> [len(range(5)[part]) for part in blocks(5, 2)]
    [2, 2, 1]
    """
    return [slice(start, start + size) for start in range(0, max(count, 1), size)]
