"""Reads the features of any vector file that GDAL knows, or of a table of points."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS

from windsite.errors import InputError, Warn, unheard
from windsite.gis.attributes import as_text, attribute_named, matching, name_column, persian_name_column
from windsite.gis.closed_lines import enclosed_by
from windsite.gis.coordinates import cut_at_180, in_degrees
from windsite.gis.crs import file_crs
from windsite.gis.layers import VectorLayer, find_layer
from windsite.gis.parts import polygons_of, single_parts
from windsite.gis.point_tables import PointTable, is_point_table
from windsite.readers.lists.small_tables import SmallTable
from windsite.study.mapping import VectorFile
from windsite.text import PERSIAN_DIGITS


@dataclass(frozen=True)
class Features:
    """Valid single-part geometries in longitude and latitude."""

    shapes: NDArray
    enclosed: NDArray
    """The polygons inside those that are closed lines."""
    open_lines: int


@dataclass(frozen=True)
class _Chosen:
    """The features that match a file's filter and have a geometry."""

    attributes: pd.DataFrame
    """Indexed by each feature's place in the file, from 0."""
    shapes: NDArray
    """Valid, and in degrees."""
    table: SmallTable | None
    """Where the file is a table of points."""


def check_vector(file: VectorFile) -> CRS:
    """Check a file's layer, attributes and coordinate system without reading its shapes."""
    with _reading(file):
        return _open(file, unheard)[1]


def read_features(file: VectorFile, warn: Warn = unheard) -> Features:
    """The features that match the file's filter."""
    shapes = single_parts(_read(file, warn, all_attributes=False).shapes)
    enclosed, open_lines = enclosed_by(shapes[shapely.get_dimensions(shapes) == 1])
    shapes, enclosed = (single_parts(cut_at_180(some)) for some in (shapes, enclosed))
    return Features(shapes, enclosed, open_lines)


def read_with_attributes(file: VectorFile, warn: Warn = unheard) -> tuple[NDArray, pd.DataFrame]:
    """Each feature whole and in degrees, and its attributes by its place in the file, from 0."""
    chosen = _read(file, warn)
    return chosen.shapes, chosen.attributes


def read_named_areas(file: VectorFile, warn: Warn = unheard) -> list[tuple[str, str | None, NDArray]]:
    """Each name, its Persian form, and its polygons in degrees. A feature without a name gets its number."""
    chosen = _read(file, warn)
    table = _names(file, chosen.attributes).assign(shape=[_area_of(shape) for shape in chosen.shapes])
    table = table[~shapely.is_empty(table["shape"].to_numpy())]
    numbered = pd.Series([f"Unnamed {number + 1}" for number in table.index], table.index, object)
    names = table["name"].fillna(numbered if len(table) > 1 else file.path.stem)
    if len(table) > 1:
        in_persian = numbered.str.replace("Unnamed", "بی‌نام").str.translate(PERSIAN_DIGITS)
        table["name_fa"] = table["name_fa"].astype(object).fillna(in_persian[table["name"].isna()])
    return [
        (
            name,
            next(iter(rows["name_fa"].dropna()), None),
            single_parts(cut_at_180(single_parts(rows["shape"].to_numpy()))),
        )
        for name, rows in table.groupby(names, sort=False)
    ]


def _area_of(shape: shapely.Geometry) -> shapely.MultiPolygon:
    """A feature's polygons, and those inside its closed lines."""
    parts = single_parts(shape)
    return polygons_of(np.concatenate([parts, enclosed_by(parts[shapely.get_dimensions(parts) == 1])[0]]))


def read_points(file: VectorFile, warn: Warn = unheard) -> tuple[pd.DataFrame, SmallTable]:
    """A point on each feature, and a table of all their attributes as text.

    The frame has ``name``, ``name_fa``, ``longitude``, ``latitude`` and ``line``, which is the key of the row in
    the table. Its index is the feature's place in the file, from 0.
    """
    chosen = _read(file, warn)
    attributes, points = chosen.attributes, shapely.point_on_surface(chosen.shapes)
    if chosen.table:
        lines = np.array(list(chosen.table.rows))[attributes.index].tolist()
        table = replace(chosen.table, rows={line: chosen.table.rows[line] for line in lines})
    else:
        lines = (attributes.index + 1).tolist()
        texts = pd.DataFrame({name: as_text(attributes[name]) for name in attributes}, attributes.index)
        rows = dict(zip(lines, texts.fillna("").to_numpy().tolist(), strict=True))
        table = SmallTable(list(attributes), rows, row_word="feature")
    longitude = shapely.get_x(points)
    frame = _names(file, attributes).assign(
        longitude=np.where(longitude > 180, longitude - 360, longitude),
        latitude=shapely.get_y(points),
        line=lines,
    )
    return frame, table


def read_named_points(file: VectorFile, needs_names: bool = False, warn: Warn = unheard) -> pd.DataFrame:
    """``name``, ``name_fa``, ``longitude`` and ``latitude`` of a point on each feature, by its place in the file."""
    points, table = read_points(file, warn)
    if needs_names and points["name"].isna().all():
        known = ", ".join(table.names) or "none"
        raise InputError(
            f'{file.path} gives its places no names. Add name = "..." with one of its attributes: {known}.'
        )
    return points.drop(columns="line")


def feature_names(file: VectorFile) -> tuple[str | None, tuple[str, ...]]:
    """The attribute that names the features, and its values."""
    attributes = _read(file, unheard).attributes
    attribute = name_column(attributes)
    return attribute, tuple(as_text(attributes[attribute]).dropna().unique()) if attribute else ()


@contextmanager
def _reading(file: VectorFile) -> Iterator[None]:
    try:
        yield
    except UnicodeError:
        raise InputError(
            f"{file.path} holds text that is not in the encoding that its format declares. Save it as UTF-8."
        ) from None
    except (DataSourceError, DataLayerError) as error:
        cause = str(error).split(";")[0].rstrip(".")
        raise InputError(
            f"{file.path} cannot be read as a vector file: {cause}. Give a GeoPackage, GeoJSON, KML, or a "
            "shapefile with its .shx and .dbf. A raster goes under the key raster, not path."
        ) from None


def _open(file: VectorFile, warn: Warn) -> tuple[VectorLayer | PointTable, CRS]:
    layer = PointTable.open(file, warn) if is_point_table(file.path) else find_layer(file)
    for given in (*file.where, *filter(None, (file.name, file.name_fa))):
        attribute_named(file.path, given, layer.attributes)
    return layer, file_crs(file.path, layer.crs, file.crs)


def _read(file: VectorFile, warn: Warn, all_attributes: bool = True) -> _Chosen:
    with _reading(file):
        layer, crs = _open(file, warn)
        where = {
            attribute_named(file.path, key, layer.attributes): value for key, value in file.where.items()
        }
        frame = layer.read(None if all_attributes else list(where), warn)
    # Each filter is checked against the whole file, so that a misspelt value is told from an empty overlap.
    keep = np.ones(len(frame), bool)
    for column, wanted in where.items():
        keep &= matching(file.path, frame[column], wanted, warn)
    shapes = frame.geometry.to_numpy()
    is_blank = keep & (shapely.is_missing(shapes) | shapely.is_empty(shapes))
    keep &= ~is_blank
    if not keep.any():
        which = "that meet every condition of where" if file.where else "with a geometry"
        raise InputError(f"{file.path} has no features {which}. Correct it, or remove it from the study.")
    if is_blank.any():
        warn(
            "geometry_missing",
            f"{is_blank.sum()} features of {file.path.name} have no geometry, and were left out. "
            f"The first is feature {is_blank.argmax() + 1}.",
        )
    table = layer.table if isinstance(layer, PointTable) else None
    attributes = pd.DataFrame(frame.drop(columns=frame.geometry.name))[keep]

    def place(index: int) -> str:
        number = attributes.index[index]
        return table.place(list(table.rows)[number]) if table else f"feature {number + 1}"

    return _Chosen(attributes, in_degrees(shapes[keep], crs, place, file.path, warn), table)


def _names(file: VectorFile, attributes: pd.DataFrame) -> pd.DataFrame:
    names = pd.DataFrame({"name": None, "name_fa": None}, attributes.index, dtype=object)
    for key, given, usual in (
        ("name", file.name, name_column),
        ("name_fa", file.name_fa, persian_name_column),
    ):
        column = attribute_named(file.path, given, list(attributes)) if given else usual(attributes)
        if column:
            names[key] = as_text(attributes[column])
    return names.where(names != "")
