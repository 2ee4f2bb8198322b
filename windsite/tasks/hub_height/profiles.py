"""Carries counts and fits from a record's measured height to any other."""

from copy import copy
from typing import Self

import numpy as np
import pandas as pd

from windsite.models import stability, weibull
from windsite.models.arrays import Floats
from windsite.models.distributions import Histograms, Weibulls
from windsite.models.profiles import CALM_CLASSES, SHEAR_CLASSES, ShearClasses, Sheared
from windsite.models.shear import Scaled, Scaling
from windsite.models.uncertainty import CLASS_CENTRES_MS
from windsite.study import Study
from windsite.tasks.frequencies.conditions import ConditionCounts
from windsite.tasks.frequencies.masts import MeasuredShear
from windsite.tasks.hub_height.methods import fixed_law
from windsite.tasks.shared.frames import PERIOD, Frequencies, from_columns, period_index


class Profiles:
    """The wind profiles of a batch.

    Its methods take rows that each name a distribution by ``record_id`` and ``period_key``, with its
    ``from_height_m``, ``shear_method`` and ``exponent``, and the ``k``, ``c_ms`` and ``calm_share`` of a fit.
    They carry each row to its own ``height_m``, or to all the heights ``to_m``.
    """

    def __init__(
        self,
        study: Study,
        records: pd.DataFrame,
        frequencies: Frequencies,
        fits: pd.DataFrame,
        counts: dict[int, ConditionCounts],
        measured: dict[str, MeasuredShear],
    ) -> None:
        self._study, self._frequencies, self._with_classes = study, frequencies, list(counts)
        keys = [{"record_id": record_id, "period_key": own.period_keys} for record_id, own in counts.items()]
        self._keys, self._counted = period_index(from_columns(keys, PERIOD)), period_index(frequencies.keys)
        shares = np.zeros((len(self._keys), SHEAR_CLASSES, len(CLASS_CENTRES_MS)))
        calms, exponents = np.zeros((len(counts), *shares.shape[1:])), np.zeros((len(counts), SHEAR_CLASSES))
        lengths = np.array([len(own.period_keys) for own in counts.values()], int)
        places = records.loc[list(counts), ["station_id", "height_m", "roughness_m", "water_share"]]
        for row, (record, own) in enumerate(zip(places.itertuples(), counts.values(), strict=True)):
            periods = slice(lengths[:row].sum(), lengths[: row + 1].sum())
            reach = own.shares.shape[-1]
            if (shear := measured.get(record.station_id)) and shear.pattern:
                shares[periods, :, :reach], calms[row, :, :CALM_CLASSES] = own.shares, own.calms
                exponents[row] = shear.pattern.class_exponents
                continue
            ground = record.height_m, record.roughness_m
            shares[periods, :, :reach] = stability.by_stability(own.shares, CLASS_CENTRES_MS[:reach], *ground)
            calms[row, :, :CALM_CLASSES] = stability.by_stability(
                own.calms, CLASS_CENTRES_MS[:CALM_CLASSES], *ground
            )
            water_share = np.nan_to_num(record.water_share)
            exponents[row] = stability.class_exponents(record.roughness_m, record.height_m, water_share)
        self._classes, self._calms = (
            ShearClasses(shares, exponents.repeat(lengths, axis=0)),
            ShearClasses(calms, exponents),
        )
        by_moments = fits.loc[fits["method"].isin(["moments", "published"]), [*PERIOD, "k", "c_ms"]]
        self._by_moments = by_moments.set_axis(period_index(by_moments)).reindex(self._keys)

    def without_classes(self) -> Self:
        """The same profiles, for rows that all name a method that treats the hours alike."""
        plain = copy(self)
        plain._with_classes = []
        return plain

    def by_class(self, rows: pd.DataFrame, to_m: Floats | None = None) -> np.ndarray:
        """Which rows have a shear that differs from hour to hour. At its own height a record stays as measured."""
        moves = to_m is not None or _height_ratios(rows, None)[:, 0] != 1
        return np.isin(rows["record_id"].to_numpy(int), self._with_classes) & moves

    def histograms(self, rows: pd.DataFrame) -> Histograms:
        """The counts at the measured height."""
        return self._frequencies.histograms.take(self._counted.get_indexer(period_index(rows)))

    def scaled(self, rows: pd.DataFrame, to_m: Floats | None = None) -> Scaled:
        """The counts of rows that are not ``by_class``."""
        return Scaled(self.histograms(rows), self._law(rows, to_m))

    def sheared(self, rows: pd.DataFrame, to_m: Floats | None = None) -> Sheared:
        """The counts of rows that are ``by_class``."""
        return Sheared.of(
            self._classes,
            self._keys.get_indexer(period_index(rows)),
            _height_ratios(rows, to_m),
            self._study.quality.calm_ms,
        )

    def calms(self, rows: pd.DataFrame) -> Sheared:
        """The part of their year-round wind that was reported as calm at the measured height."""
        record = pd.Index(self._with_classes).get_indexer(rows["record_id"])
        return Sheared.of(self._calms, record, _height_ratios(rows, None), self._study.quality.calm_ms)

    def fitted(self, rows: pd.DataFrame, to_m: Floats | None = None) -> Scaled:
        """The fits. Where the shear differs by class, each fit moves as the fit by moments does."""
        fits = Weibulls(*(rows[name].to_numpy(float) for name in ("k", "c_ms", "calm_share")))
        law, by_class = self._law(rows, to_m), self.by_class(rows, to_m)
        calm_shares = np.broadcast_to(fits.calm_share[:, None], law.factor.shape).copy()
        if by_class.any():
            wind = self.sheared(rows[by_class], to_m)
            own = self._by_moments.iloc[wind.distribution]
            k, c_ms = weibull.from_moments(wind.moments(1, blowing=True), wind.moments(3, blowing=True))
            law.power[by_class] = own["k"].to_numpy()[:, None] / k
            law.factor[by_class] = c_ms / own["c_ms"].to_numpy()[:, None] ** law.power[by_class]
            calm_shares[by_class] = wind.calm_shares
        return Scaled(fits, law, calm_shares)

    def _law(self, rows: pd.DataFrame, to_m: Floats | None) -> Scaling:
        from_m, own_m, exponent, c_ms = (
            rows[name].to_numpy(float)[:, None] for name in ("from_height_m", "height_m", "exponent", "c_ms")
        )
        method = rows["shear_method"].to_numpy()[:, None]
        return fixed_law(method, from_m, own_m if to_m is None else to_m, exponent, c_ms, self._study)


def _height_ratios(rows: pd.DataFrame, to_m: Floats | None) -> Floats:
    from_m, own_m = (rows[name].to_numpy(float)[:, None] for name in ("from_height_m", "height_m"))
    return (own_m if to_m is None else to_m) / from_m
