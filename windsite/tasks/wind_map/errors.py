"""Splits the error of the map's speeds into what all sites share and what is each site's own.

All figures are relative standard errors of the mean speed at the hub.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windsite.gis.area import Area
from windsite.models.shear import SD_FIXED_LAW
from windsite.models.spatial import levels, masts
from windsite.models.spatial.atlas import ATLAS_RATIO
from windsite.models.spatial.climate import SPEED, SPEED_SE, Wind
from windsite.models.spatial.windmap import WindMap
from windsite.models.uncertainty import SHARED_BY_A_MODEL
from windsite.study import Study
from windsite.tasks.hub_height.atlas import HubAtlas

_SAMPLE_CELLS = 300


@dataclass(frozen=True)
class MapErrors:
    """What is needed, beside the interpolation's own standard error, to tell how sure a place's speed is."""

    level_sd: float
    """The error of the map's level, away from masts."""
    regional_share: float
    """The share of the interpolation's error variance that the whole area has in common."""
    spans_levels: bool = True
    """False once the level is known, so that the gap between the stations' and the atlas's is no doubt."""
    separate: bool = True
    """With False nothing counts as shared, and ``level_sd`` is the stations' whole error."""

    def split(self, wind: Wind, mast_weight: NDArray, mast_sd: NDArray) -> tuple[NDArray, NDArray]:
        """The shared error and the own one. ``mast_sd`` is the masts' errors times their weights.

        The gap between the levels is what their errors came to, so only the larger of it and ``level_sd`` counts.
        """
        interpolation = wind[SPEED_SE] / wind[SPEED]
        level, gap = self.level_sd * (1 - mast_weight), self._gap_sd(wind)
        if not self.separate:
            return 0 * interpolation, np.sqrt(interpolation**2 + gap**2 + (level + mast_sd) ** 2)
        shared = np.sqrt(np.maximum(level, gap) ** 2 + self.regional_share * interpolation**2)
        return shared, np.sqrt(mast_sd**2 + (1 - self.regional_share) * interpolation**2)

    def of_cells(self, wind: Wind, mast_weight: NDArray) -> NDArray:
        """The error behind a cell's interval: the interpolation's, and the gap's or else the known level's."""
        level = self._gap_sd(wind) if self.spans_levels else self.level_sd * (1 - mast_weight)
        return np.sqrt((wind[SPEED_SE] / wind[SPEED]) ** 2 + level**2)

    def _gap_sd(self, wind: Wind) -> NDArray | float:
        return levels.gap_sd(wind) if self.spans_levels else 0.0


def estimate_errors(
    study: Study, area: Area, spots: pd.DataFrame, atlas: HubAtlas | None, tested: WindMap | None
) -> MapErrors:
    """The level rests on the stations by a share s, and on the atlas by the rest, and so does its error.

    One error of the exponent carries the stations up and the atlas up or down, so those two parts add with their
    signs. At the atlas's level the stations' shear cancels. Whatever differs from station to station is in the
    interpolation's error already, and so is all of an untested atlas's.
    """
    carried_sd = 0.0
    if atlas:
        exponent_sd = SD_FIXED_LAW if study.uncertainty.shear_sd is None else study.uncertainty.shear_sd
        carried_sd = exponent_sd * np.log(atlas.hub_height_m / atlas.settings.height_m)
    if not study.uncertainty.shared_errors:
        whole_sd = spots["speed_sd"].median() if spots["speed_sd"].notna().any() else abs(carried_sd)
        return MapErrors(float(whole_sd), 0, separate=False)
    share, atlas_sd = 1.0, 0.0
    if atlas:
        share = (
            levels.STATIONS_SHARE[atlas.settings.first_level] if spots["atlas_speed_ms"].notna().any() else 0
        )
    if atlas and tested:
        atlas_sd = atlas.settings.speed_sd * np.sqrt(SHARED_BY_A_MODEL)
    lifted_sd, record_sd = spots[["shared_rise_sd", "record_sd"]].median().fillna(0)
    parts = [share * lifted_sd + (1 - share) * carried_sd, share * record_sd, (1 - share) * atlas_sd]
    regional_share = _regional_share(area, spots, tested) if tested else SHARED_BY_A_MODEL
    return MapErrors(float(np.linalg.norm(parts)), regional_share)


def _regional_share(area: Area, spots: pd.DataFrame, tested: WindMap) -> float:
    """The variance of the kriging error's mean over the area, over the error's variance at one place."""
    trials = tested.trials[SPEED]
    fit = (
        tested.chosen[SPEED].fit
        or trials.get(ATLAS_RATIO, trials.get("ordinary_kriging", trials["mean"])).fit
    )
    if fit is None:
        return 1 / (len(spots) + 1)
    sample = area.centres(np.random.default_rng(0).integers(area.cell_count, size=_SAMPLE_CELLS))
    covariance = masts.kriging_errors(spots[["x_m", "y_m"]].to_numpy(), fit.best, sample)
    return float(np.clip(covariance.mean() / (covariance.diagonal().mean() + fit.best.nugget), 0, 1))
