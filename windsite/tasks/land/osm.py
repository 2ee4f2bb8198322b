"""OpenStreetMap's features as a study's exclusions."""

from dataclasses import dataclass, field
from typing import get_args

import geopandas as gpd
import shapely

from windsite.console import show_progress
from windsite.gis.area import Workspace
from windsite.gis.crs import WGS84
from windsite.gis.land import Land
from windsite.gis.osm import OsmFeatures, clip_osm
from windsite.study.constraints import OSM_SUFFIX, Constraint, Osm
from windsite.study.mapping import Exclusion

_LEAST_BUFFER_M = 1
"""A point or a line with a setback of 0 still takes the land that it stands on."""
_UNCOVERED_TOLERATED, _UNCOVERED_UNCHECKED = 0.02, 0.25


@dataclass(frozen=True)
class OsmLand:
    """What ``[map.osm]`` adds to a study's land."""

    exclusions: list[Exclusion] = field(default_factory=list)
    sought: list[str] = field(default_factory=list)
    """The constraints that the extract was searched for, whether or not it has any."""
    features: OsmFeatures | None = None


def read_osm(settings: Osm | None, space: Workspace) -> OsmLand:
    """An exclusion for each kind of feature that has a setback, and comes that near the area."""
    if settings is None:
        return OsmLand()
    area = space.area
    outline = gpd.GeoSeries([area.boundary], crs=area.grid.crs).to_crs(WGS84).make_valid().iloc[0]
    clip = clip_osm(settings, outline, space.scratch)

    def comes_within(kind: str, metres: float) -> bool:
        show_progress(f"looking for {kind.replace('_', ' ')}")
        shapes = clip.features(kind, area.projection)["shape"].to_numpy()
        return bool(shapely.dwithin(area.boundary, shapes, metres).any())

    near = {kind: metres for kind, metres in settings.setbacks_m.items() if comes_within(kind, metres)}
    uncovered = outline.difference(clip.covered).area / outline.area
    if not (near or any(comes_within(kind, 0) for kind in clip.kinds)):
        uncovered = 1
    if uncovered > _UNCOVERED_TOLERATED:
        space.warn(
            "osm_gaps",
            f"{settings.path.name} leaves out {uncovered:.0%} of the area. That land was not checked, and counts "
            "as usable. Give an extract that covers it, or a folder of several.",
        )
    if clip.incomplete:
        space.warn(
            "osm_incomplete",
            f"{settings.path.name} has only part of the outline of {', '.join(clip.incomplete[:5])}"
            f"{' and others' if len(clip.incomplete) > 5 else ''}. Straight lines close the gaps, so check any "
            "site near them.",
        )
    sought = [name for name in get_args(Constraint) if name.replace(" ", "_") in settings.setbacks_m]
    if uncovered > _UNCOVERED_UNCHECKED:
        sought = []
    exclusions = [
        Exclusion(
            name=kind.replace("_", " ") + OSM_SUFFIX,
            path=clip.path,
            layer=kind,
            buffer_m=max(metres, _LEAST_BUFFER_M),
            covers=[name for name in sought if name == kind.replace("_", " ")],
        )
        for kind, metres in near.items()
    ]
    return OsmLand(exclusions, sought, OsmFeatures.of(clip, area.projection))


def credit_extract(land: Land, settings: Osm, osm: OsmLand) -> None:
    """Let the layers name the user's extract in place of its clip, which is only a cache."""
    for position, layer in enumerate(land.exclusions):
        if layer in osm.exclusions and layer.layer:
            metres = settings.setbacks_m[layer.layer]
            land.exclusions[position] = layer.model_copy(update={"path": settings.path})
            land.removed[position]["rule"] = f"within {metres:,g} m of those in {settings.path.name}"
            if metres == Osm.model_fields[f"{layer.layer}_m"].default:
                land.removed[position]["rule"] += "; an ordinary distance, and no authority's rule"
