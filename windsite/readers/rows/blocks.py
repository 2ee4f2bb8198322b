"""Rows on their way to being readings. Small files share a block, and large ones fill several.

Which pieces share a block differs from run to run. So whatever is inferred from cells is inferred for one piece
at a time, from that piece and what its ``Table`` holds of the pieces above it, and never from a whole block.
"""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from windsite.models.arrays import Flags, Floats, Integers
from windsite.readers.layout import Column, Layout, Marks
from windsite.readers.results import FileReport


@dataclass
class Table:
    """One table of a file. What its first rows show about it holds for the rest."""

    report: FileReport
    part: str
    station_key: str
    """The station of rows that name none."""
    rows_above: int
    """The lines of the file's earlier tables, so that each row of a file has a number of its own."""
    first_line: int
    titles: list[str]
    footer: list[str]
    """The lines below its rows, in which a legend was looked for."""
    clock_style: str | None = None
    is_daily: bool | None = None
    offset_minutes: int | None = None
    is_signed: bool = False
    """Whether its directions run from -180 to 180."""
    compass_cells: dict[int, list[str]] = field(default_factory=dict)
    """By column: the compass points met so far, which show their language."""
    has_day_zero: bool = False
    """Whether a spreadsheet's 1 January 1900 is hour 24 in its column of times."""
    repeated_hours: set[tuple[str, float]] = field(default_factory=set)
    """The stations and times already met in an hour that daylight saving repeats."""
    probes: list[tuple[float, str, float, float]] = field(default_factory=list)
    """The time, station, height and speed of a few of its first rows, which later rows must not contradict."""
    repeated: int = 0
    contradicted: int = 0
    """How many of the probes have come again so far, and how many with another speed."""
    is_merged: dict[int, bool] = field(default_factory=dict)
    above: dict[int, str | None] = field(default_factory=dict)
    """By column: whether its blanks repeat the cell above, and the last such cell."""
    last_time_s: float = math.nan
    time_sign: int = 0
    """In a table with merged cells: 1 if its times rise, and -1 if they fall."""


@dataclass
class Piece:
    """Whole lines of one table."""

    table: Table
    first_line: int
    data: bytes
    lines: int


@dataclass
class Block:
    """Pieces with one layout, split into cells."""

    layout: Layout
    pieces: list[Piece]
    cells: dict[int, pa.Array]
    """The columns that are used, as text, by their place in the header."""
    lines: Integers
    """For each row, its line among all the pieces' lines, from 0."""
    misshapen: dict[int, str]
    """Lines that are not rows, and why."""
    fellows: dict[str, tuple[dict[int, pa.Array], Flags]] = field(default_factory=dict)
    """In a long table, by parameter: the cells of its row at each row's time, and which rows are its own."""

    @cached_property
    def first_lines(self) -> Integers:
        """The line at which each piece starts, and then the count of lines."""
        return np.cumsum([0, *(piece.lines for piece in self.pieces)])

    @cached_property
    def first_rows(self) -> Integers:
        """The row at which each piece starts, and then the count of rows."""
        return np.searchsorted(self.lines, self.first_lines)

    def numbered(self, firsts: list[int]) -> Integers:
        """Each row's line, where each piece's first line has the number given for it."""
        return self.lines + self.by_row((firsts - self.first_lines[:-1]).tolist(), np.int64)

    def each(self) -> Iterator[tuple[Table, slice]]:
        """Each piece's table, and its rows."""
        bounds = self.first_rows.tolist()
        for piece, start, stop in zip(self.pieces, bounds, bounds[1:], strict=False):
            yield piece.table, slice(start, stop)

    def by_row(self, values: list[Any], dtype: type) -> NDArray[Any]:
        """One value for each piece, spread over its rows."""
        return np.repeat(np.array(values, dtype), np.diff(self.first_rows))

    def text(self, column: Column) -> pa.Array:
        """A column's cells; null where blank."""
        cells = (self.fellows[column.parameter][0] if column.parameter else self.cells)[column.index]
        if column.span:
            return pc.utf8_slice_codeunits(cells, *column.span)
        if column.pattern:
            return pc.struct_field(pc.extract_regex(cells, column.pattern), "value")
        return cells

    def marked(self, marks: Marks | None) -> Flags:
        """The rows that carry a publisher's mark."""
        if marks is None:
            return np.zeros(len(self.lines), bool)
        codes = pc.utf8_trim_whitespace(self.text(marks.column))
        if marks.beside:
            codes = pc.binary_join_element_wise(codes, pc.fill_null(self.text(marks.beside), ""), " ")
        return by_distinct(codes, lambda code: bool(re.search(marks.pattern, code))) > 0


def flags(array: pa.Array) -> Flags:
    """Arrow's booleans as NumPy's; null is false."""
    bits = np.frombuffer((array := pc.fill_null(array, False)).buffers()[1] or b"", np.uint8)
    return np.unpackbits(bits, count=array.offset + len(array), bitorder="little")[array.offset :].view(bool)


def distinct(array: pa.Array | NDArray[Any]) -> tuple[Integers, list[Any]]:
    """The different values, and which of them each row has. A blank cell is ``""``."""
    array = pa.array(array) if isinstance(array, np.ndarray) else array
    if len(array) > 1000 and array[0] == array[-1] and array[1:] == array[:-1]:
        return np.zeros(len(array), np.int32), [array[0].as_py() if array[0].is_valid else ""]
    encoded = pc.dictionary_encode(array, null_encoding="encode")
    return encoded.indices.to_numpy(), [
        "" if value is None else value for value in encoded.dictionary.to_pylist()
    ]


def by_distinct(array: pa.Array | NDArray[Any], meaning: Callable[[Any], Any], width: int = 0) -> Floats:
    """``meaning`` of each row, worked out once for each different value. With ``width``, that many arrays."""
    codes, values = distinct(array)
    table = np.array([meaning(value) for value in values], float)
    return table.reshape(-1, width).T.take(codes, axis=1) if width else table[codes]
