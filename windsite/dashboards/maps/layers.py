"""The maps of wind, its uncertainty, excluded land and suitability, each with its legend."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from windsite.dashboards.language import Words, isolated
from windsite.dashboards.maps import pictures
from windsite.dashboards.stored import Row, StoredRun
from windsite.sql import script

MOST_PIXELS = 600
"""A larger grid is thinned to this many cells each way, which is as many as a page can show."""

Grid = NDArray[np.float64]
Grids = dict[str, Grid]


@dataclass(frozen=True)
class DrawnLayer:
    """One map. A ramp's legend has a text between each two colours; any other has one for each colour."""

    name: str
    picture: str | None
    colours: list[str]
    texts: list[str]
    ramp: bool = False
    shapes: list[tuple[str, str]] = field(default_factory=list)
    """The colour and the SVG path of each outline that is drawn over the picture."""


def stride(grid: Row) -> int:
    """How many cells each way one pixel stands for."""
    return math.ceil(max(grid["grid_rows"], grid["grid_columns"]) / MOST_PIXELS)


def read_cells(run: StoredRun, grid: Row) -> Grids:
    """Each drawn quantity as an array, NaN outside the boundary. Only the latest run has any."""
    if not run.is_latest():
        return {}
    step = stride(grid)
    columns = run.con.execute(script("report/cells"), {"run": run.run_id, "stride": step}).fetchnumpy()
    where = columns.pop("pixel_row"), columns.pop("pixel_column")
    grids = {}
    for name, values in columns.items():
        grids[name] = np.full(
            (math.ceil(grid["grid_rows"] / step), math.ceil(grid["grid_columns"] / step)), np.nan
        )
        grids[name][where] = np.ma.filled(np.ma.asarray(values).astype(float), np.nan)
    return {name: values for name, values in grids.items() if np.isfinite(values).any()}


def wind_layers(cells: Grids, words: Words) -> Iterator[DrawnLayer]:
    """The maps of those wind quantities that the run has. The maps of speed share one scale."""
    speeds = ["mean_speed_ms"]
    if "stations_level_speed_ms" in cells:
        speeds += ["stations_level_speed_ms", "atlas_level_speed_ms"]
    groups = (
        (speeds, pictures.WIND),
        (["mean_speed_se_ms"], pictures.ERROR),
        (["power_density_wm2"], pictures.WIND),
        (["hours_strong"], pictures.WIND),
    )
    for names, ramp in groups:
        if all(name in cells for name in names):
            breaks = pictures.class_breaks(np.stack([cells[name] for name in names]))
            yield from (_ramp(name, cells[name], breaks, ramp, words) for name in names)


def _ramp(name: str, values: Grid, breaks: list[float], ramp: tuple[str, ...], words: Words) -> DrawnLayer:
    colours = pictures.spread(ramp, len(breaks) + 1)
    classes = np.where(np.isnan(values), np.nan, np.digitize(values, breaks))
    if not breaks:
        everywhere = words("map.everywhere", value=words.rough(float(np.nanmedian(values))))
        return DrawnLayer(name, pictures.picture(classes, colours), colours, [everywhere])
    places = max(0, -math.floor(math.log10(breaks[1] - breaks[0]) + 1e-6))
    texts = [words.number(value, places) for value in breaks]
    return DrawnLayer(name, pictures.picture(classes, colours), colours, texts, ramp=True)


def exclusion_layers(cells: Grids, areas: list[Row], paths: dict[str, str]) -> tuple[DrawnLayer, DrawnLayer]:
    """Excluded land in a colour for each exclusion, and all of it in one quiet colour.

    ``paths`` are the outlines by name. Exclusions from rasters have none, and go into the pictures.
    """
    count = len(pictures.DISTINCT)
    colours = {area["layer"]: pictures.DISTINCT[(area["position"] - 1) % count] for area in areas}
    from_rasters = [area["position"] for area in areas if area["layer"] not in paths]
    each = together = None
    if from_rasters and "exclusion" in cells:
        positions = np.where(np.isin(cells["exclusion"], from_rasters), cells["exclusion"], np.nan)
        with_pale = [*pictures.DISTINCT, *(colour + "55" for colour in pictures.DISTINCT)]
        each = pictures.picture((positions - 1) % count + count * (1 - cells["excluded"]), with_pale)
        together = pictures.picture(
            np.where(cells["excluded"] == 1, 0 * positions, np.nan), [pictures.BARRED]
        )
    largest_first = [a["layer"] for a in sorted(areas, key=lambda a: -a["area_km2"]) if a["layer"] in paths]
    shapes = [(colours[name], paths[name]) for name in largest_first]
    return (
        DrawnLayer(
            "exclusions", each, [*colours.values()], [isolated(name) for name in colours], shapes=shapes
        ),
        DrawnLayer("barred", together, [], [], shapes=[(pictures.BARRED, path) for _, path in shapes]),
    )


def suitability_layer(cells: Grids, classes: list[Row], words: Words) -> DrawnLayer:
    """The five classes with their areas, and excluded cells. The exclusions' own legend has their total."""
    shown = [row for row in reversed(classes) if row["suitability_class"] or row["area_km2"]]
    texts: list[str] = [
        words(
            "map.class_area",
            name=words(f"class.{row['suitability_class']}"),
            area=words.rough(row["area_km2"]),
            share=words.percent(row["share"], 1),
        )
        if row["suitability_class"]
        else words("map.excluded_land")
        for row in shown
    ]
    picture = pictures.picture(cells["suitability_class"], list(pictures.SUITABILITY))
    return DrawnLayer(
        "suitability", picture, [pictures.SUITABILITY[row["suitability_class"]] for row in shown], texts
    )
