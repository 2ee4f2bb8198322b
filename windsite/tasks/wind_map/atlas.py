"""Compares the atlas with the stations, and says what was assumed."""

import pandas as pd

from windsite.models.spatial.climate import SPEED, weighted_mean
from windsite.models.spatial.comparison import MIN_STATIONS
from windsite.models.spatial.levels import LEVEL_SPEEDS
from windsite.tasks.hub_height.atlas import HubAtlas
from windsite.tasks.shared.rows import Rows

LARGE_GAP = 1.1
_COARSEST_PIXEL_M = 2000
_LEVEL_IN_WORDS = {
    "blend": "midway between them",
    "stations": "the stations' level",
    "atlas": "the atlas's level",
}


def describe_atlas(atlas: HubAtlas, level: str, spots: pd.DataFrame, cells: pd.DataFrame, rows: Rows) -> None:
    """Gives the row of ``map_atlas``, and warns of what it shows. ``spots`` have ``atlas_speed_ms``."""
    settings, covered = atlas.settings, spots.dropna(subset="atlas_speed_ms")
    ratios = covered[SPEED] / covered["atlas_speed_ms"]
    by_law = covered["one_seventh_mean_speed_ms"] / covered["atlas_speed_ms"] / atlas.one_seventh_factor
    is_mapped = cells["atlas_speed_ms"].notna().to_numpy()
    mapped_km2 = cells["area_km2"].to_numpy() * is_mapped
    speeds = [name for name in (SPEED, "atlas_speed_ms", *LEVEL_SPEEDS.values()) if name in cells]
    row = {
        "file": settings.path.name,
        "height_m": settings.height_m,
        "level": level,
        "shear_exponent": atlas.exponent,
        "shear_source": atlas.shear_source,
        "shape_source": "atlas" if settings.weibull_k else "stations" if len(spots) else "rayleigh",
        "stations": len(covered),
        "masts": int(covered["mast"].sum()) if settings.mast_reach_km else 0,
        "mean_ratio": ratios.mean(),
        "median_ratio": ratios.median(),
        "one_seventh_median_ratio": by_law.median(),
    } | {name: weighted_mean(cells[name].to_numpy(), mapped_km2) for name in speeds}
    rows.add("map_atlas", pd.DataFrame([row]))
    if level != "farms" and len(covered) and not 1 / LARGE_GAP <= (ratio := ratios.median()) <= LARGE_GAP:
        rows.warn(
            "level_gap",
            f"The stations show {abs(ratio - 1):.0%} {'less' if ratio < 1 else 'more'} wind than the atlas. Over "
            f"this area the mean at the hub is {row['stations_level_speed_ms']:.1f} m/s at the stations' level and "
            f"{row['atlas_level_speed_ms']:.1f} m/s at the atlas's. Stations are often sheltered and an atlas is a "
            f"model, so neither is known to be right. The map takes {_LEVEL_IN_WORDS[level]} "
            "(map.atlas.level), and its intervals span both. A mast at hub height would settle it.",
        )
    if (missing := 1 - is_mapped.mean()) > 0.005:
        rest = (
            "The stations fill them, at the same level, and cannot see ridges and passes there."
            if len(covered) >= MIN_STATIONS
            else "They have no wind, so none of their land counts as suitable."
        )
        rows.warn("atlas_gaps", f"{settings.path.name} has no value in {missing:.1%} of the cells. {rest}")
    if (pixel_m := atlas.layers.speed.pixel_m) > _COARSEST_PIXEL_M:
        message = f"The pixels of {settings.path.name} are {pixel_m / 1000:,.0f} km across"
        rows.warn(
            "atlas_coarse",
            message + ", which hides ridges and passes. `windsite fetch atlas` gets 250 m.",
        )


def untested_statement(
    atlas: HubAtlas, level: str, spots: pd.DataFrame, has_density: bool, rows: Rows
) -> str:
    """Warn that too few stations test the atlas, and return the same words with all that was assumed."""
    settings, count = atlas.settings, int(spots["atlas_speed_ms"].count())
    assumed = [f"that its speeds have a standard error of {settings.speed_sd:.0%}"]
    if level == "farms":
        code, opening = "atlas_and_farms", "The wind map is the atlas, at the level of the measured farms."
        assumed = ["that the rest of the area is like theirs"]
    elif count:
        code = "atlas_few_stations"
        opening = (
            f"The wind map is the atlas, scaled to fewer stations ({count}) than the {MIN_STATIONS} "
            "that a test needs."
        )
    else:
        code, opening = "atlas_only", "The wind map is the atlas alone: no station checks it."
    if settings.height_m != atlas.hub_height_m:
        heights = f"from {settings.height_m:g} m to {atlas.hub_height_m:g} m"
        assumed.append(f"a shear exponent of {atlas.exponent:.2f} {heights}")
    if spots.empty and not settings.weibull_k:
        assumed.append("a Weibull shape of 2 with no calms (map.atlas.weibull_k gives the atlas's own)")
    if spots.empty and not has_density:
        assumed.append(
            "air of sea-level density, which overstates power on high ground (map.elevation mends that)"
        )
    if beyond := len(spots) - count:
        opening += (
            f" Stations that it does not reach: {beyond}. An atlas of the whole country would use them."
        )
    statement = f"{opening} It assumes {'; '.join(assumed)}. Measure before you build."
    rows.warn(code, statement)
    return statement
