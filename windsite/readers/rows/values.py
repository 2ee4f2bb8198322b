"""Whole columns of speeds, directions, temperatures and pressures, in windsite's units."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from windsite.arrow import with_nans
from windsite.models.arrays import Flags, Floats
from windsite.readers.faults import listed
from windsite.readers.layout import Channel, Column
from windsite.readers.rows.blocks import Block, by_distinct, distinct, flags
from windsite.readers.rows.quality import marked_bad
from windsite.readers.words import cells, compass
from windsite.readers.words.units import CONVERSIONS, unit_of
from windsite.study.sources import Source
from windsite.text import fold
from windsite.vocabulary import languages_of

FIGURE, CALM, UNREADABLE, CONVERTED = range(4)
"""What a cell holds. A blank is a figure of NaN. A converted figure came with a unit of its own."""
_SPEED_CODES = (99.9, 99.99, 999.9, 999.99, 6999, 7999, 8888, 32767, 65535)
_CODE_TOLERANCE = 5e-5
"""Stored in single precision, 99.9 comes back as 99.900002."""
_WITH_GUST = re.compile(r"(?<=\d)G\d{2,3}")
_PLAIN_NUMBER = r"^[+-]?[0-9]{1,9}([.,]([0-9]{1,2}|[0-9]{4,20}))?$|^[+-]?[0-9]{1,9}\.[0-9]{3}$"
_MANY = 5000
_MOST_POINTS = 500
_points = lru_cache(maxsize=256)(compass.points)
PLAUSIBLE = {"temperature": (-90.0, 60.0), "pressure": (450.0, 1100.0)}


@dataclass
class ChannelReadings:
    """One channel's readings. Speeds are in m/s, and directions in degrees; NaN is missing."""

    speed: Floats
    direction: Floats | None
    unreadable: Flags
    marked_bad: Flags


def figures(text: pa.Array, meaning: Callable[[str], tuple[float, int]]) -> tuple[Floats, Floats | None]:
    """Each cell's number and kind; the kinds are None where all are plain figures."""
    with suppress(pa.ArrowInvalid):
        text[:200].cast(pa.float64())  # fails cheaply, where failing on every row would not
        values = with_nans(text.cast(pa.float64()))
        if not (np.abs(values) >= 1e30).any():  # ``meaning`` tells "inf" from a garbled figure
            return values.copy(), None
    if len(text) < 4 * _MANY or len(pc.unique(text[: 4 * _MANY])) < _MANY:
        values, kinds = by_distinct(text, meaning, 2)
        return values, kinds
    text = pc.utf8_trim_whitespace(text)
    simple = flags(pc.match_substring_regex(text, _PLAIN_NUMBER))
    values, kinds = np.empty(len(text)), np.zeros(len(text))
    values[simple] = pc.replace_substring(text.filter(simple), ",", ".").cast(pa.float64()).to_numpy()
    values[~simple], kinds[~simple] = by_distinct(text.filter(~simple), meaning, 2)
    return values, kinds


def _cell(text: str, quantity: str, missing: set[str], is_persian: bool) -> tuple[float, int]:
    """Windows-1256 has no Persian digits, so under a Persian header any ``3/5`` is three and a half."""
    if fold(text) in missing:
        return math.nan, FIGURE
    if is_persian:
        text = re.sub(r"(?<=\d)/(?=\d)", ".", text)
    if quantity == "speed":
        text = _WITH_GUST.sub("", text)
    if found := cells.quantity(text, "," if quantity == "pressure" and text.startswith("1,") else ""):
        value, rest = found
        if (
            not rest
            or (rest in "°º˚" and quantity in ("direction", "temperature"))
            or (rest == "m" and not quantity)
        ):
            return value, FIGURE
        if quantity and rest not in "oO" and (unit := unit_of(quantity, rest)):
            scale, offset = CONVERSIONS[unit]
            return (math.nan, FIGURE) if value in cells.MISSING_CODES else (value * scale + offset, CONVERTED)
    if cells.is_calm(text):
        return math.nan, CALM
    return math.nan, FIGURE if cells.is_missing(text) else UNREADABLE


def measured(block: Block, column: Column, quantity: str = "") -> tuple[Floats, Floats | None]:
    """A column in the common unit of its quantity, with missing-value codes as NaN; and each cell's kind."""
    declared = [
        (code, cells.number(code) if isinstance(code, str) else code) for code in block.layout.missing
    ]
    words = {fold(str(code)) for code, number in declared if number is None}
    is_persian = block.layout.clock.persian_header
    text = block.text(column)
    raw, kinds = figures(text, lambda cell: _cell(cell, quantity, words, is_persian))
    if quantity == "direction" and kinds is not None and (worded := kinds == UNREADABLE).any():
        raw[worded], kinds[worded] = _compass_points(block, column, text, worded), CONVERTED
    codes = [*cells.MISSING_CODES, *column.missing, *(number for _, number in declared if number is not None)]
    if quantity == "speed":
        codes += (*_SPEED_CODES, *[99] * (column.unit == "m/s"))
    elif quantity == "pressure" or not quantity:  # 999 is an ordinary pressure, or elevation
        codes = [
            code for code in codes if code not in (999, 9999) or (code == 9999 and column.unit != "0.1 hPa")
        ]
    scale, offset = _conversion(block, column, quantity)
    values = raw * scale + offset
    if kinds is not None:
        values = np.where(kinds == CONVERTED, raw, values)
    is_code = _among(raw, codes)
    values[is_code] = np.nan
    if quantity == "speed" and np.isnan(scale).any():  # neither the row nor the cell gives a unit
        kinds = np.zeros(len(raw)) if kinds is None else kinds
        bare = (kinds == FIGURE) & np.isnan(scale) & ~is_code
        values[bare & (raw == 0)], kinds[bare & (np.abs(raw) > 0)] = 0, UNREADABLE
    return values, kinds


def _conversion(block: Block, column: Column, quantity: str) -> tuple[Floats | float, Floats | float]:
    """The scale and the offset, for all rows or for each. A speed in no known unit has a scale of NaN."""
    usual = CONVERSIONS.get(column.unit or "", (math.nan if quantity == "speed" else column.scale, 0.0))
    if not column.units:
        return usual
    codes = dict(column.units.codes)

    def rule(text: str) -> tuple[float, float]:
        if unit := unit_of(quantity, codes.get(cells.identifier(text), text)):
            return CONVERSIONS[unit]
        return (math.nan, 0) if quantity == "speed" and not cells.is_missing(text) else usual

    scale, offset = by_distinct(block.text(column.units), rule, 2)
    return scale, offset


def _compass_points(block: Block, column: Column, text: pa.Array, worded: Flags) -> Floats:
    """The degrees in the ``worded`` rows. Each table's language is told by its own cells and its header."""
    codes, texts = distinct(text)
    spoken, degrees = languages_of(block.layout.names), np.full(len(text), np.nan)
    for table, rows in block.each():
        places, which = np.unique(codes[rows][worded[rows]], return_inverse=True)
        words = [texts[place].strip() for place in places.tolist()]
        met = {*table.compass_cells.get(column.index, ()), *filter(compass.is_point, words)}
        table.compass_cells[column.index] = sorted(met)[:_MOST_POINTS]
        found = _points(frozenset(met), spoken)
        own = np.array([found.get(word, math.nan) for word in words], float)[which]
        degrees[rows][worded[rows]] = own
        if unclear := sorted(word for word in words if math.isnan(found.get(word, 0))):
            message = f'{listed(unclear, 4)} under "{column.name}" could be east or west, by the language'
            table.report.note("direction_unit", f"{message}, so they were not used. Write degrees")
        unknown = [word not in found and cells.meaning(word) != "variable" for word in words]
        if 2 * np.count_nonzero(np.array(unknown, bool)[which]) > rows.stop - rows.start:
            message = f'most cells under "{column.name}" are neither degrees nor compass points'
            table.report.note("direction_unit", f"{message}, so they were not used. Write degrees")
    return degrees[worded]


def _among(values: Floats, codes: list[float]) -> Flags:
    found = np.zeros(len(values), bool)
    if len(values):
        low, high = np.fmin.reduce(values), np.fmax.reduce(values)
        for code in codes:
            if low - _CODE_TOLERANCE <= code <= high + _CODE_TOLERANCE:
                found |= values == code if code % 1 == 0 else np.abs(values - code) < _CODE_TOLERANCE
    return found


def optional(block: Block, column: Column | None, quantity: str, source: Source) -> Floats | None:
    """A column that only accompanies the speed. What is unreadable or marked bad in it is simply missing."""
    if column is None:
        return None
    values, _ = measured(block, column, quantity)
    if column.marks or column.quality:
        values[marked_bad(block, column, source)] = np.nan
    return values


def wind(block: Block, channel: Channel, source: Source, calm_ms: float) -> ChannelReadings:
    """Speeds to six decimals, so that a change of unit changes nothing. Directions are under 360."""
    speed, kinds = measured(block, channel.speed, "speed")
    unreadable = np.zeros(len(speed), bool) if kinds is None else kinds == UNREADABLE
    calm = block.marked(channel.speed.calm) | (kinds == CALM)
    direction = None
    if channel.northward:
        north, kinds = measured(block, channel.northward, "speed")
        unreadable |= kinds == UNREADABLE
        speed, direction = np.hypot(speed, north), np.degrees(np.arctan2(-speed, -north)).round(4) % 360
    elif channel.direction:
        direction, kinds = measured(block, channel.direction, "direction")
        calm |= kinds == CALM
        _unsign(block, channel.direction, direction)
        direction[(direction < 0) | (direction > 360) | marked_bad(block, channel.direction, source)] = np.nan
    speed[calm & np.isnan(speed) & ~unreadable] = 0
    speed = speed.round(6)
    if direction is not None:
        direction[direction > 359.9999] = 0
        direction[speed < calm_ms] = np.nan
    return ChannelReadings(speed, direction, unreadable, marked_bad(block, channel.speed, source))


def _unsign(block: Block, column: Column, direction: Floats) -> None:
    """Directions from -180 to 180 are put on the compass. One or two negative values are rather codes."""
    for table, rows in block.each() if (direction < 0).any() else ():
        own = direction[rows]
        negative = (own < 0) & (own >= -180)
        many = len(np.unique(own[negative])) > 2
        table.is_signed = table.is_signed or (many and not ((own > 180) & (own <= 360)).any())
        if table.is_signed:
            own[negative] += 360
            message = (
                f'negative directions under "{column.name}" were taken as west of north, so that -90 is 270'
            )
            table.report.note("signed_directions", message, "direction_unit", "degrees")
        elif many:
            table.report.note("direction_unit", f'negative directions under "{column.name}" were not used')
