"""Simple additive weighting, with TOPSIS as a cross-check. Rows are sites and columns are criteria."""

import sys
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from windsite.models.arrays import Floats, Integers, Numbers


def scale(values: Floats, prefer_high: Numbers) -> Floats:
    """Each criterion, in any unit, from 0 for its worst site to 1 for its best.

    r = (x - worst) / (best - worst) (Hwang and Yoon 1981). Unlike division by the best value, this holds for
    zero costs and negative values. A criterion that is the same at every site gives each 1. A missing value
    gives 0, so that no site gains from what is unknown. Leading axes, if any, hold separate problems.

    >>> scale(np.array([[300, 0], [500, 8], [450, 2]]), prefer_high=[True, False]).tolist()
    [[0.0, 1.0], [1.0, 0.0], [0.75, 0.75]]
    """
    scaled = values * np.where(prefer_high, 1.0, -1.0)
    worst = np.fmin.reduce(scaled, axis=-2, keepdims=True)
    best = np.fmax.reduce(scaled, axis=-2, keepdims=True)
    varies = best - worst > 1e-9 * np.maximum(np.abs(best), np.abs(worst))
    scaled -= worst
    scaled /= np.where(varies, best - worst, 1)
    np.copyto(scaled, 1, where=~varies)
    scaled[np.isnan(values)] = 0
    return scaled


def ranks(scores: Floats, tiers: Numbers = 0) -> Integers:
    """1 + the number of sites that score higher, to 12 decimals. So equals share a rank, and the next is skipped.

    Scores run from 0 to 1. A site in a higher tier, a whole number, ranks above every site in a lower one.

    >>> print(ranks(np.array([0.5, 0.5, 0.2])), ranks(np.array([0.5, 0.5, 0.2]), tiers=np.array([0, 0, 1])))
    [1 1 3] [2 2 1]
    """
    falling = -np.round(scores, 12) - 2 * tiers
    return np.searchsorted(np.sort(falling), falling) + 1


class _ImportedOnUse(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(import_module(self.__name__), name)


@cache
def scikit_criteria() -> ModuleType:
    """scikit-criteria imports seaborn for its plots, which is slow and makes matplotlib write a font cache in the
    user's home. So it is handed a seaborn that is imported when a plot is first asked for."""
    stand_in = _ImportedOnUse("seaborn")
    sys.modules.setdefault("seaborn", stand_in)
    try:
        for method in ("simple", "topsis"):
            import_module(f"skcriteria.agg.{method}")
    finally:
        if sys.modules["seaborn"] is stand_in:
            del sys.modules["seaborn"]
    return sys.modules["skcriteria"]


def _decision_matrix(scaled: Floats, weights: Floats) -> Any:
    return scikit_criteria().mkdm(scaled, [max] * len(weights), weights=weights)


def scores(scaled: Floats, weights: Floats) -> Floats:
    """Each site's score from 0 to 1: Σ w r, for scaled values r and weights w that sum to 1.

    This is simple additive weighting (Hwang and Yoon 1981), as scikit-criteria computes it.

    >>> print(scores(np.array([[0, 1], [1, 0], [0.75, 0.75]]), np.array([0.6, 0.4])))
    [0.4  0.6  0.75]
    """
    model = scikit_criteria().agg.simple.WeightedSumModel()
    return np.atleast_1d(model.evaluate(_decision_matrix(scaled, weights)).e_.score)


def topsis_scores(scaled: Floats, weights: Floats) -> Floats:
    """Each site's closeness to the ideal site, from 0 to 1, on the same scaled values r and weights w.

    C = d⁻ / (d⁺ + d⁻), for the Euclidean distances of w r from the best and from the worst of each criterion
    (Hwang and Yoon 1981), as scikit-criteria computes it. Sites that are all alike get 1.
    """
    if not np.ptp(scaled * weights, axis=0).any():
        return np.ones(len(scaled))
    model = scikit_criteria().agg.topsis.TOPSIS()
    return np.asarray(model.evaluate(_decision_matrix(scaled, weights)).e_.similarity, float)
