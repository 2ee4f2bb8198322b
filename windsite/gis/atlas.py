"""A wind atlas's rasters on a map: its mean speed, and its Weibull shape where it has one."""

import re
from pathlib import Path

import numpy as np

from windsite.errors import InputError, Warn, unheard
from windsite.gis.area import Workspace
from windsite.gis.bands import Band
from windsite.gis.measures import Values
from windsite.gis.rasters import open_raster
from windsite.models import weibull
from windsite.study.mapping import Atlas, RasterFile
from windsite.study.units import SPEED_MS, speed_unit

PUBLISHED_NAME = re.compile(r"(wind-speed|combined-Weibull-[Ak]|power-density)_(\d+)m?", re.IGNORECASE)
"""How the Global Wind Atlas names its files: the layer, then the height."""
_LAYERS = {"path": "wind-speed", "weibull_a": "combined-Weibull-A", "weibull_k": "combined-Weibull-k"}
_SPEEDS_MS, _SHAPES = (1, 20), (0.8, 5)
_EXACT_FROM_CELLS = 4
"""GDAL warps to within an eighth of a pixel. Where that is over half a cell, each cell is read as a point."""
_MOST_DISAGREEMENT = 0.08


class AtlasLayers:
    """Read bilinearly at points and in cells that are smaller than the pixels, and as means in larger cells."""

    def __init__(self, space: Workspace, atlas: Atlas) -> None:
        rasters = {}
        for key, (file, factor) in atlas_bands(atlas, space.warn).items():
            rasters[key] = Values(space, "atlas", file, smooth=True, positive=True, factor=factor)
        for layer in rasters.values():
            if layer.pixel_m > _EXACT_FROM_CELLS * space.area.grid.cell_m:
                layer.in_cells = layer.at_centres(space.area)
        self.speed, self.shape = rasters["path"], rasters.get("weibull_k")
        _require_median(self.speed, _SPEEDS_MS, "a mean wind speed in m/s")
        if self.shape:
            _require_median(self.shape, _SHAPES, "a Weibull k")
        if self.shape and (scale := rasters.get("weibull_a")):
            ratio = np.nanmedian(weibull.mean(self.shape.in_cells, scale.in_cells) / self.speed.in_cells)
            if abs(ratio - 1) > _MOST_DISAGREEMENT:
                raise InputError(
                    f"{atlas.weibull_a} and its k give {ratio:.2f} times the mean speed in {atlas.path.name}. "
                    "Give all three rasters for the same height, and check that none are swapped."
                )


def _require_median(layer: Values, limits: tuple[float, float], what: str) -> None:
    if not limits[0] <= (median := np.nanmedian(layer.in_cells)) <= limits[1]:
        raise InputError(
            f"{layer.file.path} holds values around {median:,.3g} in the mapped area, which is not {what}. "
            "Check that it is the right layer of the atlas."
        )


def atlas_bands(atlas: Atlas, warn: Warn = unheard) -> dict[str, tuple[RasterFile, float]]:
    """Each of its rasters with the band for its height, and the factor that takes the values to m/s.

    A file that says it is another layer, or for another height, is refused.
    """
    chosen = {}
    for key, file in atlas.rasters.items():
        _check_name(atlas, key, file.path)
        with open_raster(file) as raster:
            bands = raster.bands
        if key == "path" and "band" in atlas.model_fields_set:
            bands = [band for band in bands if band.number == file.band] or bands
        band = _band_at_height(file.path, bands, atlas.height_m, warn)
        if len(bands) > 1:
            file = file.model_copy(update={"band": band.number})
        chosen[key] = file, 1.0 if key == "weibull_k" else _to_ms(file.path, band.unit)
    return chosen


def _band_at_height(path: Path, bands: list[Band], height_m: float, warn: Warn) -> Band:
    heights = sorted({band.height_m for band in bands if band.height_m is not None})
    fitting = [band for band in bands if band.height_m == height_m]
    if heights and not fitting and all(band.height_m is not None for band in bands):
        raise InputError(
            f"{path} says that {'its bands are' if bands[1:] else f'band {bands[0].number} is'} for "
            f"{', '.join(f'{height:g}' for height in heights)} m, but map.atlas.height_m is {height_m:g}. "
            "Correct height_m or band, or give the file for that height."
        )
    first, *others = fitting or [band for band in bands if band.height_m is None]
    if not others:
        return first
    remedy = (
        "Say which holds the whole year's mean with band = under [map.atlas], or save that alone in a file."
    )
    if first.step != others[0].step:
        raise InputError(
            f"{path} has {len(others) + 1} bands, one for each {first.step.split()[0]}. {remedy}"
        )
    warn("atlas_band", f"{path.name} has {len(others) + 1} bands, and band {first.number} was read. {remedy}")
    return first


def _to_ms(path: Path, unit: str) -> float:
    """Where the unit is absent or unknown, the size of the values is checked later."""
    spelt = speed_unit(unit)
    if spelt:
        return SPEED_MS[spelt]
    if re.match(r"k?W\W*m|%|beaufort|bft", unit, re.IGNORECASE):
        raise InputError(
            f'{path} says that its unit is "{unit}", which is no speed. Give the layer of mean speeds.'
        )
    return 1.0


def _check_name(atlas: Atlas, key: str, path: Path) -> None:
    named = PUBLISHED_NAME.search(path.name)
    if not named:
        return
    if named[1].lower() != _LAYERS[key].lower():
        raise InputError(f"{path} is the atlas's {named[1]} layer. map.atlas.{key} needs {_LAYERS[key]}.")
    if int(named[2]) != atlas.height_m and int(named[2]) <= 200:
        raise InputError(
            f"{path} is named for {named[2]} m, but map.atlas.height_m is {atlas.height_m:g}. "
            "Correct height_m, or give the file for that height."
        )
