"""Interpolators: kriging, inverse distance weighting and the plain mean, each with its error variance.

Positions are in metres. Estimates are in the unit of the values, and variances in its square.
"""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from pykrige import OrdinaryKriging
from scipy.spatial.distance import cdist

from windsite.models.arrays import blocks
from windsite.models.spatial.lattice import Lattice
from windsite.models.spatial.variogram import Variogram, correlation

# Place-station pairs handled at once: few enough to stay in the processor's cache.
_PAIRS = 40_000
# In sills. A lattice then gives the variance to 0.3% of the sill, which is far finer than a variogram is known.
_USUAL_VARIANCE = 3.0


class Places:
    """Rows of x and y in metres, with each covariate's values there, and an atlas's speed at the hub and shape.

    NaN is no value.
    """

    def __init__(
        self,
        xy: NDArray,
        covariates: Mapping[str, NDArray] | None = None,
        atlas_ms: NDArray | None = None,
        atlas_k: NDArray | None = None,
    ) -> None:
        self.xy, self.covariates, none = xy, covariates or {}, np.broadcast_to(np.nan, len(xy))
        self.atlas_ms, self.atlas_k = (none if values is None else values for values in (atlas_ms, atlas_k))
        self.lattice = Lattice(xy)

    def __len__(self) -> int:
        return len(self.xy)

    def __getitem__(self, which: NDArray | slice) -> "Places":
        if isinstance(which, np.ndarray) and which.dtype == bool:
            if which.all():
                return self
            which = np.flatnonzero(which)
        covariates = {name: values[which] for name, values in self.covariates.items()}
        return Places(self.xy[which], covariates, self.atlas_ms[which], self.atlas_k[which])

    def with_covariate(self, name: str, values: NDArray) -> "Places":
        """The same places on the same lattice, with one more covariate."""
        places = copy(self)
        places.covariates = {**self.covariates, name: values}
        return places


class Surface(Protocol):
    """A quantity as a function of place."""

    def estimate(self, places: Places) -> NDArray:
        """The values."""
        ...

    def estimate_with_variance(self, places: Places) -> tuple[NDArray, NDArray]:
        """The values, and the variances of their errors."""
        ...


@dataclass(frozen=True)
class Trend:
    """What the mean varies with: nothing in ordinary kriging, x and y in universal kriging, or covariates."""

    planar: bool = False
    covariates: tuple[str, ...] = ()

    def terms(self, places: Places, stations: Places | None = None) -> NDArray:
        """Places by terms. Given the stations, each term is in their standard deviations from their mean."""
        columns = [*(places.xy.T if self.planar else ()), *(places.covariates[n] for n in self.covariates)]
        terms = np.array(columns, float).reshape(len(columns), len(places)).T
        if stations is None:
            return terms
        known = self.terms(stations)
        spread = known.std(axis=0)
        return (terms - known.mean(axis=0)) / np.where(spread > 0, spread, 1)

    def covers(self, places: Places) -> NDArray:
        """Where every term has a value."""
        return np.isfinite(self.terms(places)).all(axis=1)


@dataclass(frozen=True)
class Kriging:
    """The best linear unbiased estimate, given a variogram and the form of the trend.

    Matheron (1963); Cressie (1993), sections 3.2 and 3.4.
    """

    stations: Places
    values: NDArray
    variogram: Variogram
    trend: Trend = Trend()

    def estimate(self, places: Places) -> NDArray:
        """By the dual form, which solves once for all places: z(x) = Σ aᵢ C(x, xᵢ) + Σ bⱼ fⱼ(x).

        PyKrige always solves for each place's weights, which only the variance needs.
        """
        known = self.trend.terms(self.stations, self.stations)
        solution = self._solve(known, self.values[:, None])
        (residual,) = self._sums(solution, places, np.abs(self.values).mean())
        return residual + np.dot(self.trend.terms(places, self.stations), solution[len(known) + 1 :, 0])

    def estimate_with_variance(self, places: Places) -> tuple[NDArray, NDArray]:
        """The variance is ordinary kriging's, by PyKrige, plus that of the trend: d' (F' P F)⁻¹ d.

        F has the trend's terms at the stations, and P F is their dual weights under ordinary kriging. d is how far
        the terms at a place lie from their own kriged values (Chilès and Delfiner, 2012, section 3.4).
        """
        (variance,) = places.lattice.sample(self._ordinary_variance, self.stations.xy, _USUAL_VARIANCE)
        known = self.trend.terms(self.stations, self.stations)
        if known.size:
            solution = self._solve(known[:, :0], known)
            inverse = np.linalg.inv(known.T @ solution[: len(known)])
            # A departure of this size would add one sill to the variance.
            usual_size = np.abs(inverse.diagonal()) ** -0.5
            departure = self.trend.terms(places, self.stations).T - self._sums(solution, places, usual_size)
            variance = variance + (departure * np.dot(inverse, departure)).sum(axis=0)
        return self.estimate(places), np.maximum(variance, 0) * self.variogram.sill

    def _correlations(self, distance: NDArray) -> NDArray:
        model = self.variogram
        return (1 - model.nugget / model.sill) * correlation(model.model, distance, model.range_m)

    def _solve(self, terms: NDArray, values: NDArray) -> NDArray:
        """The aᵢ, the constant and the bⱼ, with a column for each column of values."""
        among = self._correlations(cdist(self.stations.xy, self.stations.xy))
        np.fill_diagonal(among, 1)
        design = np.column_stack([np.ones(len(terms)), terms])
        system = np.block([[among, design], [design.T, np.zeros((design.shape[1],) * 2)]])
        return np.linalg.solve(system, np.pad(values, ((0, design.shape[1]), (0, 0))))

    def _sums(self, solution: NDArray, places: Places, usual_size: NDArray | float) -> NDArray:
        """Σ aᵢ C(x, xᵢ) plus the constant, with a row for each column of the solution."""
        weights, constant = solution[: len(self.stations)], solution[len(self.stations)]
        return by_distance(
            lambda distance: (self._correlations(distance) @ weights + constant).T,
            self.stations.xy,
            places.lattice,
            usual_size,
        )

    @cached_property
    def _pykrige(self) -> OrdinaryKriging:
        return OrdinaryKriging(
            *self.stations.xy.T,
            self.values,
            variogram_model="custom",
            variogram_parameters=[],
            variogram_function=lambda _, distance: 1 - self._correlations(distance),
            exact_values=False,
        )

    def _ordinary_variance(self, xy: NDArray) -> NDArray:
        """As a share of the sill, in one row."""
        variance = np.empty((1, len(xy)))
        # PyKrige inverts the stations' matrix on each call, so a part holds many more places than stations.
        size = max(_PAIRS // len(self.values), 12 * len(self.values))
        for start in range(0, len(xy), size):
            _, variance[0, start : start + size] = self._pykrige.execute(
                "points", *xy[start : start + size].T
            )
        return variance


@dataclass(frozen=True)
class InverseDistance:
    """Weights in proportion to distance to the minus ``power``. Power 0 gives the plain mean.

    z(x) = Σ dᵢ⁻ᵖ zᵢ / Σ dᵢ⁻ᵖ (Shepard, 1968).

    The weights come with no error of their own. Given the stations' values, any estimate's expected squared
    error is the kriging variance plus its squared distance from the kriged value. So the peak that these
    weights put around an unusual station has a large error, unless its neighbours bear it out.
    """

    stations: Places
    values: NDArray
    power: float
    kriging: Kriging | None = None
    """None where no variogram could be fitted. The variance is then that of the values."""

    def estimate(self, places: Places) -> NDArray:
        """Σ w z / Σ w, with w = distance^-power, in the quantity's unit (Delbari et al. 2016)."""
        if self.power == 0:
            return np.full(len(places), self.values.mean())

        def weighted(distance: NDArray) -> NDArray:
            weights = self._weights(distance)
            return (weights @ self.values / weights.sum(axis=1))[None]

        return by_distance(weighted, self.stations.xy, places.lattice, np.abs(self.values).mean())[0]

    def estimate_with_variance(self, places: Places) -> tuple[NDArray, NDArray]:
        """The estimate, and the kriging variance + (estimate - kriged)². Without kriging, the stations' variance."""
        estimate = self.estimate(places)
        if self.kriging is None:
            return estimate, np.full(len(places), self.values.var())
        kriged, variance = self.kriging.estimate_with_variance(places)
        return estimate, variance + (estimate - kriged) ** 2

    def leave_one_out(self) -> NDArray:
        """Each station as estimated from the others."""
        weights = self._weights(cdist(self.stations.xy, self.stations.xy))
        np.fill_diagonal(weights, 0)
        return weights @ self.values / weights.sum(axis=1)

    def _weights(self, distance: NDArray) -> NDArray:
        return np.maximum(distance, 1.0) ** -self.power


@dataclass(frozen=True)
class Patched:
    """Kriging with covariates where they have values, and another surface where they have none."""

    kriging: Kriging
    elsewhere: Surface

    def estimate(self, places: Places) -> NDArray:
        """Each place's value from the surface that covers it."""
        covered = self.kriging.trend.covers(places)
        result = np.empty(len(places))
        result[covered] = self.kriging.estimate(places[covered])
        result[~covered] = self.elsewhere.estimate(places[~covered])
        return result

    def estimate_with_variance(self, places: Places) -> tuple[NDArray, NDArray]:
        """Each place's value, and the variance of its error, from the surface that covers it."""
        covered = self.kriging.trend.covers(places)
        both = np.empty((2, len(places)))
        both[:, covered] = self.kriging.estimate_with_variance(places[covered])
        both[:, ~covered] = self.elsewhere.estimate_with_variance(places[~covered])
        return both[0], both[1]


def by_distance(
    function: Callable[[NDArray], NDArray], stations: NDArray, lattice: Lattice, usual_size: NDArray | float
) -> NDArray:
    """``Lattice.sample`` of a function of the distances in metres, which have a column for each station."""
    size = max(_PAIRS // len(stations), 1)

    def in_parts(xy: NDArray) -> NDArray:
        return np.hstack([function(cdist(xy[part], stations)) for part in blocks(len(xy), size)])

    return lattice.sample(in_parts, stations, usual_size)
