"""Finds and names the candidate areas."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windsite.gis.land import Land
from windsite.gis.naming import PlaceNames, position_code
from windsite.models.spatial.climate import OPTIONAL, PARAMETERS, SPEED_SE, weighted_mean
from windsite.models.spatial.levels import LEVEL_SPEEDS
from windsite.study.mapping import Candidates
from windsite.tasks.candidates.siting import candidate_areas, merit
from windsite.tasks.shared.rows import Rows

_AVERAGED = [
    *PARAMETERS,
    *OPTIONAL,
    *LEVEL_SPEEDS.values(),
    SPEED_SE,
    "speed_sd",
    "shared_sd",
    "own_sd",
    "atlas_speed_ms",
    "mast_weight",
]
_AVERAGED += ["score", "rules_passed", "extrapolated", "density_given"]


def find_areas(
    settings: Candidates, land: Land, cells: pd.DataFrame, layers: Mapping[str, NDArray], rows: Rows
) -> pd.DataFrame:
    """One row for each area, with its mean wind, its ``shape``, its ``cells`` and its criteria's ``values``."""
    found: list[dict[str, Any]] = []
    eligible = ~np.isnan(merit(cells))
    for patch in candidate_areas(settings, land, cells):
        shape, spots = land.usable_part(*patch)
        if len(spots):
            members = land.area.numbers[patch]
            weights = cells["usable_km2"].to_numpy()[members]
            found.append(
                {
                    name: weighted_mean(cells[name].to_numpy()[members], weights)
                    for name in _AVERAGED
                    if name in cells
                }
                | {"x_m": spots[0, 0], "y_m": spots[0, 1], "area_km2": shape.area / 1e6}
                | {"shape": shape, "cells": members}
                | {
                    "values": {
                        name: weighted_mean(values[members], weights) for name, values in layers.items()
                    }
                }
            )
    if settings.count and not found:
        cause = (
            f"No connected area of {settings.min_area_km2:g} km² is usable and passes a rule"
            if eligible.any()
            else "No usable land passes either rule"
        )
        rows.warn("no_candidates", f"{cause} on the map, so there are no candidate sites.")
    elif found and eligible.sum() > 1 and np.ptp(cells["score"].to_numpy()[eligible]) < 1e-9:
        message = (
            "All usable land scores the same, so the candidates are no better than any other part of it."
        )
        rows.warn("arbitrary_candidates", message)
    return pd.DataFrame(sorted(found, key=lambda row: (-round(row["rules_passed"]), -row["score"])))


def name_areas(candidates: pd.DataFrame, settings: Candidates, land: Land, names: PlaceNames) -> pd.DataFrame:
    """With their positions, identifiers and names."""
    longitude, latitude = land.area.projection.to_degrees(candidates[["x_m", "y_m"]].to_numpy()).T
    placed = candidates.assign(latitude=latitude, longitude=longitude, inside=True)
    if settings.names == "number":
        numbers = (placed.index + 1).astype(str)
        return placed.assign(site_id="candidate-" + numbers, name="Candidate " + numbers, name_fa=None)
    placed["name"], placed["name_fa"] = names.of(longitude, latitude)
    return placed.assign(
        site_id=[f"candidate-{position_code(land.area, cells)}" for cells in placed["cells"]]
    )
