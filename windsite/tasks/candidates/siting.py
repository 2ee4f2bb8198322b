"""Where on the scored cells to build."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windsite.gis.land import Land
from windsite.models.spatial.areas import Cells, Limits, best_areas
from windsite.study.mapping import Candidates


def merit(cells: pd.DataFrame) -> NDArray:
    """Land that passes both rules comes before land that passes one. Land that passes neither has NaN."""
    worth = np.array([np.nan, 2, 4]).take(cells["rules_passed"].to_numpy())
    worth += cells["score"].to_numpy()
    return worth


def candidate_areas(settings: Candidates, land: Land, cells: pd.DataFrame) -> list[Cells]:
    """The best overall, and then in each region as many more as it is owed."""
    area = land.area
    score, usable = area.on_grid(merit(cells), np.nan), area.on_grid(cells["usable_km2"].to_numpy(), 0)
    region = area.on_grid(cells["region"].cat.codes.to_numpy(), -1)
    spacing_m = (
        0.05 * np.sqrt(area.boundary.area) if settings.spacing_km is None else 1000 * settings.spacing_km
    )
    limits = Limits(settings.min_area_km2, settings.max_area_km2, spacing_m / area.grid.cell_m)
    found = best_areas(score, usable, settings.count, limits)
    for code in range(len(cells["region"].cat.categories) if settings.per_region else 0):
        owed = settings.per_region - sum(region[rows[0], columns[0]] == code for rows, columns in found)
        found += best_areas(np.where(region == code, score, np.nan), usable, owed, limits, found)
    return found
