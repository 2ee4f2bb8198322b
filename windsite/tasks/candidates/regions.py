"""What each province or county offers: its usable and suitable land, and the capacity and energy of that."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windsite.models.arrays import HOURS_PER_YEAR, blocks
from windsite.models.spatial import climate
from windsite.models.spatial.climate import SPEED
from windsite.models.spatial.levels import LEVEL_SPEEDS
from windsite.models.turbines import Turbine
from windsite.study import Study
from windsite.tasks.candidates.siting import merit
from windsite.tasks.energy.stage import best_yields
from windsite.tasks.land.stage import MappedLand
from windsite.tasks.wind_map import statements
from windsite.tasks.wind_map.sites import draw_winds

_CLASS_WIDTHS = {SPEED: 0.25, "weibull_k": 0.3, "air_density_kgm3": 0.1}
"""Cells this alike share the yield of their mean wind, and so one turbine."""
_DRAWS = 200


def sum_up_regions(
    study: Study, fleet: Sequence[Turbine], mapped: MappedLand, cells: pd.DataFrame
) -> pd.DataFrame:
    """The rows of ``regions``. The ranking adds each one's best site."""
    regions = mapped.regions
    table = pd.DataFrame(
        [(r.name, r.name_fa, r.shape.area / 1e6, r.usable_subcells.sum() * r.subcell_km2) for r in regions],
        columns=["region", "region_fa", "area_km2", "usable_km2"],
    )
    if regions and SPEED in cells:
        passed, speed = cells["rules_passed"].to_numpy(), cells[SPEED].to_numpy()
        kinds = {"suitable_km2": passed == 2, "marginal_km2": passed == 1} | _suitable_by_level(study, cells)
        classes = _classes(cells, passed == 2)
        per_km2 = _energy_per_km2(study, fleet, cells, classes)
        sums = []
        for region in regions:
            own, km2 = region.cells, region.usable_subcells * region.subcell_km2
            row = {name: km2 @ is_of_kind.take(own) for name, is_of_kind in kinds.items()}
            by_class = np.bincount(classes.take(own), km2, len(per_km2) + 1)[1:]
            held = by_class > 0
            row |= {name: by_class[held] @ values.to_numpy()[held] for name, values in per_km2.items()}
            sums.append(row | {SPEED: climate.weighted_mean(speed.take(own), km2)})
        table = table.join(pd.DataFrame(sums)).join(_best_land(cells, mapped))
        table["capacity_caution"] = None if mapped.land.exclusions else statements.NO_EXCLUSIONS
    return table


def _suitable_by_level(study: Study, cells: pd.DataFrame) -> dict[str, NDArray]:
    """Which cells would pass both rules at each of the map's levels, by the column that sums their area."""
    levels = {level: column for level, column in LEVEL_SPEEDS.items() if column in cells}
    passed = np.empty((len(levels), len(cells)), bool)
    for part in blocks(len(cells)) if levels else ():
        wind = cells.iloc[part]
        speeds = np.array([wind[column] for column in levels.values()])
        passed[:, part] = climate.rules_passed(wind, study.rules, speeds) == 2
    return {f"{level}_level_suitable_km2": row for level, row in zip(levels, passed, strict=True)}


def _classes(cells: pd.DataFrame, is_suitable: NDArray) -> NDArray:
    """Each suitable cell's class, numbered from 1 without gaps. The other cells have 0."""
    codes = np.zeros(len(cells), np.intp)
    for name, width in _CLASS_WIDTHS.items():
        steps = (np.where(is_suitable, cells[name], 0) / width).astype(np.int32)
        codes *= steps.max() + 1
        codes += steps
    codes += is_suitable
    is_used = np.bincount(codes) > 0
    is_used[0] = False
    return np.cumsum(is_used).take(codes)


def _energy_per_km2(
    study: Study, fleet: Sequence[Turbine], cells: pd.DataFrame, classes: NDArray
) -> pd.DataFrame:
    """The MW and the GWh of a usable km², with a row for each class from 1."""
    assert study.map
    counts = np.bincount(classes)[1:]
    if not len(counts):
        return pd.DataFrame(columns=["installable_mw", "energy_p50_gwh", "energy_p90_gwh"], dtype=float)
    means = pd.DataFrame(
        {name: np.bincount(classes, cells[name])[1:] / counts for name in (*climate.PARAMETERS, "speed_sd")}
    )
    best = best_yields(study, fleet, means, draw_winds(means, _DRAWS, study.uncertainty.seed))
    return yearly_energy(best, pd.Series(study.map.candidates.mw_per_km2, means.index))


def yearly_energy(best: pd.DataFrame, megawatts: pd.Series) -> pd.DataFrame:
    """What a capacity of each row's best turbine gives."""
    factor, p50, p90 = (
        best[name].astype(float) for name in ("capacity_factor", "energy_p50_mwh", "energy_p90_mwh")
    )
    gwh = megawatts * factor * HOURS_PER_YEAR / 1000
    return pd.DataFrame(
        {"installable_mw": megawatts, "energy_p50_gwh": gwh, "energy_p90_gwh": gwh * p90 / p50}
    )


def _best_land(cells: pd.DataFrame, mapped: MappedLand) -> pd.DataFrame:
    worth, codes = merit(cells), cells["region"].cat.codes.to_numpy()
    best = {}
    for code, region in enumerate(mapped.regions):
        own = region.cells[(codes[region.cells] == code) & ~np.isnan(worth[region.cells])]
        if len(own):
            best[code] = own[worth[own].argmax()]
    places = np.array(list(best.values()), int)
    longitude, latitude = mapped.area.centres_in_degrees(places)
    table = pd.DataFrame({"latitude": latitude, "longitude": longitude}, list(best))
    table["best_land"], table["best_land_fa"] = mapped.names.of(longitude, latitude)
    return table.assign(best_land_speed_ms=cells[SPEED].to_numpy()[places])
