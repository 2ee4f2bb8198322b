"""The blocks of an OpenStreetMap .osm.pbf file, for what GDAL does not tell.

GDAL reads a file that is cut short as a smaller one, and drops a relation that lacks a member, both in silence.
So the blocks are checked here, and their relations listed. The format is Protocol Buffers, with the field numbers
of fileformat.proto and osmformat.proto (wiki.openstreetmap.org/wiki/PBF_Format).
"""

import zlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path
from typing import Any

from windsite.console import show_progress

_LONGEST_HEADER, _LONGEST_BLOCK = 2**16, 2**25
_NUMBER, _BYTES = 0, 2
"""The two wire types that the format uses."""
_RELATIONS = 4
"""The field of a group that holds relations."""
_WAY = 1
"""A member's type."""


class DamagedExtract(Exception):
    """The file is not a whole .osm.pbf."""


@dataclass(frozen=True)
class Relation:
    """An area that is drawn by several ways."""

    osm_id: int
    tags: dict[str, str]
    outer_ways: list[int]


@dataclass
class Contents:
    """What an extract says that it covers, in degrees, and some of its areas."""

    bounds: tuple[float, float, float, float] | None = None
    relations: list[Relation] = field(default_factory=list)


def read_contents(path: Path, keys: Collection[str] = ()) -> Contents:
    """Check every block, and list the areas that are relations and have one of the ``keys``."""
    contents, blocks = Contents(), 0
    try:
        for kind, block in _blocks(path):
            blocks += 1
            show_progress(f"{path.name}: {blocks:,} blocks checked")
            if kind == b"OSMHeader":
                contents.bounds = _bounds(_message(block))
            elif any(key.encode() in block for key in keys):
                contents.relations += _relations(_message(block), set(keys))
    except (IndexError, TypeError, ValueError, zlib.error):
        raise DamagedExtract(f"its block {blocks + 1:,} is damaged or cut short") from None
    if not blocks:
        raise DamagedExtract("it is empty")
    return contents


def _blocks(path: Path) -> Iterator[tuple[bytes, bytes]]:
    """Each block's kind and content. Unpacking one tests its checksum."""
    with path.open("rb") as file:

        def take(size: int, most: int) -> bytes:
            data = file.read(min(size, most))
            if len(data) != size:
                raise ValueError
            return data

        while length := file.read(4):
            header = _message(take(int.from_bytes(length, "big"), _LONGEST_HEADER))
            blob = _message(take(header[3][0], _LONGEST_BLOCK))
            yield header[1][0], zlib.decompress(blob[3][0]) if blob[3] else blob[1][0]


def _bounds(header: dict[int, list[Any]]) -> tuple[float, float, float, float] | None:
    if not header[1]:
        return None
    box = _message(header[1][0])
    west, east, north, south = (_signed(box[number][0]) / 1e9 for number in (1, 2, 3, 4))
    return west, south, east, north


def _relations(block: dict[int, list[Any]], keys: set[str]) -> Iterator[Relation]:
    groups = [group for group in block[2] if group and group[0] >> 3 == _RELATIONS]
    words = [word.decode(errors="replace") for word in _message(block[1][0])[1]] if groups else []
    for group in groups:
        for relation in map(_message, _message(group)[_RELATIONS]):
            pairs = zip(_packed(relation[2]), _packed(relation[3]), strict=True)
            tags = {words[key]: words[value] for key, value in pairs}
            if tags.get("type") in ("multipolygon", "boundary") and keys & tags.keys():
                ids = accumulate(map(_signed, _packed(relation[9])))
                members = zip(ids, _packed(relation[10]), _packed(relation[8]), strict=True)
                outer = [way for way, kind, role in members if kind == _WAY and words[role] != "inner"]
                yield Relation(relation[1][0], tags, outer)


def _message(data: bytes) -> dict[int, list[Any]]:
    """The values of each field, by its number."""
    fields: dict[int, list[Any]] = defaultdict(list)
    place = 0
    while place < len(data):
        key, place = _varint(data, place)
        value, place = _varint(data, place)
        if key & 7 == _NUMBER:
            fields[key >> 3].append(value)
        elif key & 7 == _BYTES:
            fields[key >> 3].append(data[place : place + value])
            place += value
        else:
            raise ValueError
    return fields


def _packed(runs: list[bytes]) -> Iterator[int]:
    data, place = b"".join(runs), 0
    while place < len(data):
        number, place = _varint(data, place)
        yield number


def _varint(data: bytes, place: int) -> tuple[int, int]:
    """A number in groups of seven bits, lowest first, and the place after it."""
    number = shift = 0
    while True:
        byte, place = data[place], place + 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            return number, place
        shift += 7


def _signed(number: int) -> int:
    return (number >> 1) ^ -(number & 1)
