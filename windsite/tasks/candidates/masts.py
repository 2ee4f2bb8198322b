"""Where new masts would remove most of the map's doubt."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree

from windsite.gis.land import Land
from windsite.gis.naming import PlaceNames
from windsite.models.spatial import masts
from windsite.models.spatial.climate import SPEED
from windsite.models.spatial.levels import Levelled
from windsite.tasks.wind_map.field import WindField

_MAST_CHOICES = 1500


def suggest_masts(
    count: int, land: Land, cells: pd.DataFrame, wind: WindField, names: PlaceNames
) -> pd.DataFrame:
    """The rows of ``suggested_masts``."""
    if not (picks := dict(_mast_cells(count, land, cells, wind))):
        return pd.DataFrame()
    places = np.array(list(picks))
    xy, (longitude, latitude) = land.area.centres(places), land.area.centres_in_degrees(places)
    table = pd.DataFrame({"latitude": latitude, "longitude": longitude}).assign(
        position=range(1, len(xy) + 1), x_m=xy[:, 0], y_m=xy[:, 1], variance_reduction=list(picks.values())
    )
    if len(wind.spots):
        table["nearest_station_km"] = KDTree(wind.spots[["x_m", "y_m"]]).query(xy)[0] / 1000
    table["place"], table["place_fa"] = names.of(longitude, latitude)
    return table


def _mast_cells(count: int, land: Land, cells: pd.DataFrame, wind: WindField) -> list[tuple[int, float]]:
    """Cells for new masts, each with the share of the error variance that it removes.

    From stations alone, a mast informs the whole map. On an atlas it speaks only for its surroundings, so it is
    wanted on the candidates.
    """
    usable = ~cells["excluded"]
    if isinstance(wind.model, Levelled) and "candidate_id" in cells:
        usable = cells["candidate_id"].notna()
    if not (count and len(sample := _even_sample(land, np.flatnonzero(usable)))):
        return []
    xy, picks = land.area.centres(sample), []
    if isinstance(wind.model, Levelled):
        picks = masts.suggest_on_atlas(wind.model.masts.xy, wind.model.reach_m, xy, count)
    elif wind.tested and (kriging := wind.tested.trials[SPEED].get("ordinary_kriging")) and kriging.fit:
        picks = masts.suggest(wind.spots[["x_m", "y_m"]].to_numpy(), kriging.fit.best, xy, count)
    return [(int(sample[row]), share) for row, share in picks]


def _even_sample(land: Land, cells: NDArray) -> NDArray:
    """Some of the cells, whose centres are on usable land."""
    stride = max(int(np.ceil(np.sqrt(len(cells) / _MAST_CHOICES))), 1)
    sample = cells[(land.area.rows_and_columns[:, cells] % stride == 0).all(axis=0)]
    if not _MAST_CHOICES / 10 <= len(sample) <= 2 * _MAST_CHOICES:  # Thin strips of land can dodge a lattice.
        sample = cells[:: len(cells) // _MAST_CHOICES + 1]
    xy = land.area.centres(sample)
    return sample[land.area.holds(xy) & land.is_clear(xy)]
