"""Why the land holds no more projects, and which exclusion keeps out the most."""

import numpy as np
import pandas as pd

from windsite.gis.land import Land

_SPOTS = 20_000


def costliest_exclusion(land: Land, cells: pd.DataFrame, mw_per_km2: float) -> dict[str, object]:
    """The columns of ``project_terms`` about the layer that alone covers the most land that passes both rules.

    Land under two layers counts for neither, since lifting one would not free it. Areas come from a sample of spots.
    """
    if "rules_passed" not in cells:
        return {}
    touched = np.flatnonzero((cells["rules_passed"] == 2) & (cells["usable_km2"] < cells["area_km2"]))
    if not len(touched):
        return {}
    grid, rng = land.area.grid, np.random.default_rng(0)
    evenly = touched[np.arange(_SPOTS) * len(touched) // _SPOTS]
    xy = land.area.centres(evenly) + grid.cell_m * rng.uniform(-0.5, 0.5, (_SPOTS, 2))
    covered = land.excludes(xy[land.area.holds(xy)])
    alone_km2 = covered[covered.sum(axis=1) == 1].sum() * len(touched) * grid.cell_km2 / _SPOTS
    if not alone_km2.any():
        return {}
    return {
        "costliest_exclusion": alone_km2.idxmax(),
        "costliest_exclusion_km2": alone_km2.max(),
        "costliest_exclusion_mw": alone_km2.max() * mw_per_km2,
    }


def lack_of_land(cells: pd.DataFrame) -> str:
    """As ``project_terms.limited_by`` names it."""
    is_usable = cells["usable_km2"] > 0
    if not is_usable.any():
        return "no_usable_land"
    if not (is_usable & (cells["rules_passed"] == 2)).any():
        return "wind_fails_rules"
    return "land_used_up"
