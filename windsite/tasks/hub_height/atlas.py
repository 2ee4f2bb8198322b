"""Carries a wind atlas from its own height to the hub."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windsite.gis.area import Workspace
from windsite.gis.atlas import AtlasLayers
from windsite.gis.measures import Where, value_of
from windsite.models import shear
from windsite.models.roughness import of_terrain
from windsite.models.spatial.climate import SPEED, SPEED_10M
from windsite.study.assessment import Assessment
from windsite.study.mapping import Atlas


@dataclass(frozen=True)
class HubAtlas:
    """The atlas at the hub's height."""

    settings: Atlas
    layers: AtlasLayers
    hub_height_m: float
    exponent: float
    shear_source: str
    to_10m: float
    """Its speed at 10 m over that at the hub."""

    @classmethod
    def read(
        cls, space: Workspace, settings: Atlas, assessment: Assessment, spots: pd.DataFrame
    ) -> "HubAtlas":
        """It takes the stations' median shear, so that it follows the study's method; without any, the study's own."""
        layers, hub_m = AtlasLayers(space, settings), assessment.hub_height_m
        exponents = np.log(spots[SPEED] / spots["other_speed_ms"]) / np.log(hub_m / spots["other_height_m"])
        if exponents.notna().any():
            to_10m = float((spots[SPEED_10M] / spots[SPEED]).median())
            return cls(settings, layers, hub_m, float(exponents.median()), "stations", to_10m)
        speed = float(np.nanmedian(layers.speed.in_cells))
        exponent, source = _own_shear(assessment, settings.height_m, hub_m, speed)
        downwards = _own_shear(assessment, hub_m, 10, speed)[0]
        return cls(settings, layers, hub_m, exponent, source, (10 / hub_m) ** downwards)

    @property
    def one_seventh_factor(self) -> float:
        """Its speed at the hub by the 1/7 law over that by the study's shear."""
        return float((self.hub_height_m / self.settings.height_m) ** (shear.ONE_SEVENTH - self.exponent))

    def at(self, where: Where) -> tuple[NDArray, NDArray | None]:
        """Its mean speed in m/s and its Weibull k."""
        speed = value_of(self.layers.speed, where)
        shape = value_of(self.layers.shape, where) if self.layers.shape else None
        return speed * shear.power_law(self.settings.height_m, self.hub_height_m, self.exponent).factor, shape


def _own_shear(assessment: Assessment, from_m: float, to_m: float, speed_ms: float) -> tuple[float, str]:
    """The exponent that the study's method amounts to between two heights, where no station's record has a say."""
    if isinstance(assessment.shear, int | float):
        return assessment.shear, "study"
    to_m *= 1 + 1e-6  # Between equal heights, the exponent is the profile's slope.
    if roughness_m := of_terrain(assessment.terrain) if assessment.terrain else assessment.roughness_m:
        scaling = shear.log_law(from_m, to_m, roughness_m)
    elif assessment.shear == "justus_mikhail":
        scaling = shear.justus_mikhail(from_m, to_m, speed_ms)
    else:
        return shear.ONE_SEVENTH, "study" if assessment.shear == "one_seventh" else "one_seventh"
    return float(np.log(scaling.factor * speed_ms ** (scaling.power - 1)) / np.log(to_m / from_m)), "study"
