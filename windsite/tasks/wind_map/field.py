"""A fitted wind map laid over an area: the layers that it reads, and its figures in the cells or at points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windsite import console
from windsite.gis.area import Area
from windsite.gis.measures import Elevation, Measure, Where, value_of
from windsite.models.air import density_at_elevation
from windsite.models.arrays import blocks
from windsite.models.spatial import levels
from windsite.models.spatial.atlas import ATLAS_ALONE, ATLAS_RATIO
from windsite.models.spatial.climate import SPEED, MappedWind
from windsite.models.spatial.one_seventh import by_one_seventh
from windsite.models.spatial.patterns import Roses, Seasons
from windsite.models.spatial.surfaces import Places
from windsite.models.spatial.windmap import WindMap
from windsite.models.uncertainty import Z_90
from windsite.tasks.hub_height.atlas import HubAtlas
from windsite.tasks.wind_map.errors import MapErrors


@dataclass(frozen=True)
class WindLayers:
    """What the wind map reads at a place."""

    area: Area
    covariates: dict[str, Measure]
    atlas: HubAtlas | None

    def at(self, where: Where) -> Places:
        values = {name: value_of(layer, where) for name, layer in self.covariates.items()}
        atlas_ms, atlas_k = self.atlas.at(where) if self.atlas else (None, None)
        return Places(
            self.area.centres(where) if isinstance(where, slice) else where, values, atlas_ms, atlas_k
        )


@dataclass(frozen=True)
class WindField:
    """A fitted map, with the stations behind it."""

    model: MappedWind
    tested: WindMap | None
    """The map at the stations' level, where they are enough to compare methods on."""
    skill: tuple[float, str, str]
    """The speed map's skill, its level, and, if it was tested, both in words."""
    layers: WindLayers
    used: pd.DataFrame
    spots: pd.DataFrame
    """The stations that are used, one row for each position."""
    elevation: Elevation | None
    errors: MapErrors
    directions: Roses
    months: Seasons

    @property
    def level(self) -> str:
        """Whose level the map has: "stations", "blend", "atlas" or "farms"."""
        if not isinstance(self.model, levels.Levelled):
            return "stations"
        if self.model.by_farms:
            return "farms"
        return self.model.level if self.has_levels else "atlas"

    @property
    def has_levels(self) -> bool:
        """Whether both an atlas and stations have a say."""
        return bool(self.spots["atlas_speed_ms"].notna().any())

    @property
    def method(self) -> str:
        """The method behind the speed, as ``interpolation_scores`` names it."""
        if self.tested:
            return self.tested.chosen[SPEED].method
        return f"{ATLAS_RATIO}_mean" if self.has_levels else ATLAS_ALONE

    @property
    def month_shares(self) -> NDArray:
        """Each month's share of the year, in the study's calendar."""
        return self.months.month_shares

    def roses(self, xy: NDArray) -> tuple[NDArray, NDArray]:
        """Each sector's share and speed ratio, with a row for each point. Sector 0 is centred on north."""
        return self.directions.at(xy)

    def seasons(self, xy: NDArray) -> NDArray:
        """Each month's mean speed over the year's, with a row for each point."""
        return self.months.at(xy)

    def at(self, xy: NDArray) -> pd.DataFrame:
        """The wind at points.

        ``speed_sd`` is the speed's whole relative standard error. Its parts, in quadrature, are ``shared_sd``, which
        all sites have in common, and ``own_sd``.
        """
        return self._table([xy[part] for part in blocks(len(xy))], len(xy), np.float64)

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The same in the area's cells, in the single precision that they are stored in."""
        count = self.layers.area.cell_count
        return self._table(blocks(count), count, np.float32)

    def __getstate__(self) -> dict[str, object]:
        """The cells' wind takes about as long to store and to load as to work out again."""
        return {name: value for name, value in vars(self).items() if name != "cells"}

    def at_farms_level(self, factor: float, shared_sd: float, own_sd: float) -> "WindField":
        """The map with its speeds multiplied by what measured farms show, and with their errors in place of its own.

        It must have an atlas. Around a mast, the mast still has the say.
        """
        assert isinstance(self.model, levels.Levelled)
        errors = MapErrors(shared_sd, regional_share=0, spans_levels=False, separate=self.errors.separate)
        return replace(self, model=replace(self.model, by_farms=(factor, own_sd)), errors=errors)

    def by_one_seventh(self, sites: pd.DataFrame) -> dict[str, NDArray]:
        """The wind of some sites of the map, had everything been carried to the hub by the 1/7 law."""
        atlas, whole = self.layers.atlas, np.ones(len(sites))
        if atlas is None:
            return by_one_seventh(sites, self.spots, 1, whole, whole)
        mast = sites["mast_weight"].to_numpy()
        shape_share = mast if atlas.layers.shape else whole
        if self.level == "farms":  # They would bring either law to the same level.
            return by_one_seventh(sites, self.spots, 1, mast, shape_share)
        share = levels.STATIONS_SHARE[self.level]
        return by_one_seventh(
            sites, self.spots, atlas.one_seventh_factor, share + (1 - share) * mast, shape_share
        )

    def _table(self, parts: Sequence[Where], count: int, precision: type) -> pd.DataFrame:
        columns: dict[str, NDArray] = {}
        progress = console.Progress("wind", len(parts))
        for rows, part in zip(blocks(count), parts, strict=True):
            for name, values in self._figures(part).items():
                if name not in columns:
                    columns[name] = np.empty(count, bool if values.dtype == bool else precision)
                columns[name][rows] = values
            progress.advance()
        return pd.DataFrame(columns, copy=False)

    def _figures(self, where: Where) -> dict[str, NDArray]:
        places = self.layers.at(where)
        wind, nothing = self.model.at(places, self._density(where)), np.zeros(len(places))
        mast_weight, mast_sd = wind.get("mast_weight", nothing), wind.pop("mast_sd", nothing)
        shared_sd, own_sd = self.errors.split(wind, mast_weight, mast_sd)
        reach = np.exp(Z_90 * self.errors.of_cells(wind, mast_weight))
        if self.layers.atlas and not self.has_levels:
            del wind[levels.LEVEL_SPEEDS["stations"]]
        return wind | {
            "shared_sd": shared_sd,
            "own_sd": own_sd,
            "speed_sd": np.sqrt(shared_sd**2 + own_sd**2),
            "mean_speed_low_ms": wind[SPEED] / reach,
            "mean_speed_high_ms": wind[SPEED] * reach,
        }

    def _density(self, where: Where) -> NDArray | None:
        """The standard atmosphere's, times what the stations have of that. An elevation may be of the sea bed."""
        if self.elevation is None:
            return None
        at_stations = density_at_elevation(self.used["elevation_m"].to_numpy(float))
        ratios = (self.used["air_density_kgm3"] / at_stations).dropna()
        standard = np.asarray(density_at_elevation(np.clip(value_of(self.elevation, where), 0, 9000)))
        return standard * (ratios.median() if len(ratios) else 1)
