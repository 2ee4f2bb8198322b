"""A country's provinces and counties as their publishers draw them, and the search for one by name."""

from dataclasses import dataclass, replace
from functools import cached_property

import geopandas as gpd
import numpy as np
import shapely

from windsite.console import say
from windsite.errors import InputError, WindsiteError, unheard
from windsite.gis import gazetteer, place_names, spelling
from windsite.gis.attributes import as_text
from windsite.gis.crs import distance_km, repaired
from windsite.gis.layers import find_layer
from windsite.gis.parts import polygons_of
from windsite.services import geoboundaries
from windsite.services.session import Session
from windsite.services.transfer import Failed, ServiceOut
from windsite.study.mapping import VectorFile

COUNTRY, PROVINCE, COUNTY = 0, 1, 2
LEVEL_NAMES = ("country", "province", "county")
_OVERSEAS_KM = 2000


@dataclass(frozen=True)
class Unit:
    """A country, a province or a county, in degrees."""

    name: str
    level: int
    shape: shapely.MultiPolygon
    other_names: tuple[str, ...] = ()
    province: str | None = None
    """That of a county."""

    @property
    def names(self) -> tuple[str, ...]:
        return self.name, *self.other_names

    @property
    def name_fa(self) -> str | None:
        return next(filter(spelling.is_persian, self.names), None)


class CountryMaps:
    """One country's levels, each downloaded when it is first needed."""

    def __init__(self, country: str, session: Session) -> None:
        self.country, self._session = country, session
        self._iso3 = gazetteer.countries()[country].iso3
        self.credits: dict[str, None] = {}
        self.faults: dict[int, str] = {}
        self._has_outline = False

    def level(self, level: int) -> list[Unit]:
        """A level's features as geoBoundaries gives them; none where it has none, or fails."""
        try:
            answer = self._session.file(geoboundaries.description(self._session.url, self._iso3, level))
            release = answer and geoboundaries.read_release(answer)
            path = release and self._session.file(geoboundaries.outlines(release, self._iso3, level))
        except (Failed, ServiceOut) as fault:
            self.faults[level] = fault.cause
            return []
        if not (release and path):
            return []
        self.credits |= dict.fromkeys([geoboundaries.CREDIT, f"Licence: {release.licence or 'not stated'}."])
        return _units(gpd.read_file(path, on_invalid="fix"), level, ["shapeName"])

    def outline(self) -> shapely.MultiPolygon:
        """The whole country."""
        units = self.level(COUNTRY)
        self.faults.pop(COUNTRY, None)
        self._has_outline = bool(units)
        return joined_shapes([unit.shape for unit in units or self.provinces])

    @cached_property
    def provinces(self) -> list[Unit]:
        """Features of one name are one province. Natural Earth's serve where there are no others."""
        units = self.level(PROVINCE)
        if not units and not self._has_outline:
            units = self._fallback()
        return [
            Unit(one.name, PROVINCE, one.shape, (*_spellings(one.name, self.country), *one.other_names))
            for one in _merged(units)
        ]

    @cached_property
    def counties(self) -> list[Unit]:
        """Each belongs to the province that holds the most of it."""
        tree, placed = shapely.STRtree([one.shape.simplify(0.005) for one in self.provinces]), []
        for county in self.level(COUNTY):
            rough = county.shape.simplify(0.005)
            near = tree.query(rough, "intersects")
            province = None
            if len(near):
                shared = shapely.area(shapely.intersection(tree.geometries[near], rough))
                province = self.provinces[near[shared.argmax()]].name
            placed.append(Unit(county.name, COUNTY, county.shape, province=province))
        return _merged(placed)

    def label(self, unit: Unit) -> str:
        """A name that finds this unit and no other."""
        name = unit.name
        if unit.level == COUNTY and spelling.level_in(name) != COUNTY:
            name += " County"
        return ", ".join(filter(None, [name, unit.province, place_names.country_name(self.country)]))

    def _fallback(self) -> list[Unit]:
        cause = self.faults.setdefault(PROVINCE, f"it has no provinces for {self._iso3}")
        say(f"{geoboundaries.NAME}: {cause}. Trying Natural Earth's provinces, about 15 MB.")
        try:
            path = self._session.file(geoboundaries.fallback())
            assert path
            frame = find_layer(VectorFile(path=path)).read(None, unheard)
        except (Failed, ServiceOut) as fault:
            raise self._no_boundary(cause, fault.cause) from None
        frame = frame.rename(columns=str.lower)
        codes = frame.reindex(columns=["adm0_a3", "iso_a2"])
        frame = frame[(codes["adm0_a3"] == self._iso3) | (codes["iso_a2"] == self.country)]
        if frame.empty:
            raise self._no_boundary(cause, "it has none either")
        self.credits[geoboundaries.FALLBACK_CREDIT] = None
        return _units(frame, PROVINCE, ["name", "name_en", "name_fa", "name_alt"])

    def _no_boundary(self, cause: str, fallback_cause: str) -> WindsiteError:
        return WindsiteError(
            f"No boundary in {self._iso3} could be had, and a study needs one. {geoboundaries.NAME}: {cause}. "
            f"Natural Earth: {fallback_cause}. Run the same command later. Or: {geoboundaries.BY_HAND}"
        )


def _spellings(name: str, country: str) -> tuple[str, ...]:
    return place_names.province_spellings(name, country) if name else ()


def find_unit(name: str, province: str | None, maps: CountryMaps) -> Unit:
    level = COUNTY if province else spelling.level_in(name)
    choices = [] if level == COUNTY else maps.provinces
    score, found = place_names.best_matches(name, [(unit, unit.names) for unit in choices])
    if score < spelling.ALIKE and level != PROVINCE:
        counties = maps.counties
        if province:
            home = find_unit(f"{province} province", None, maps)
            counties = [county for county in counties if county.province == home.name]
        choices = [*choices, *counties]
        score, found = place_names.best_matches(name, [(unit, unit.names) for unit in choices])
    if len(found) > 1:
        raise ambiguous_name(name, [maps.label(unit) for unit in found])
    if score >= spelling.ALIKE:
        return found[0]
    if COUNTY in maps.faults and level != PROVINCE:
        cause = f"{geoboundaries.NAME} did not give the counties: {maps.faults[COUNTY]}"
        raise WindsiteError(f'"{name}" is no province, and {cause}. Run the same command later.')
    named = [(maps.label(unit), unit.names) for unit in choices if unit.name]
    close = [maps.label(unit) for unit in found] + place_names.nearest(name, named)
    raise unknown_name(name, f" in {province or place_names.country_name(maps.country)}", close)


def _units(frame: gpd.GeoDataFrame, level: int, name_columns: list[str]) -> list[Unit]:
    """The first column names each feature, and the others hold more names, between bars."""
    frame = frame[frame.geometry.notna()]
    table = frame.reindex(columns=name_columns).apply(as_text).fillna("")
    units = []
    for (name, *others), shape in zip(table.to_numpy(), repaired(frame.geometry.to_numpy()), strict=True):
        other_names = tuple(filter(None, "|".join(others).split("|")))
        units.append(Unit(" ".join(name.split()), level, polygons_of(shape), other_names))
    return [unit for unit in units if not unit.shape.is_empty]


def _merged(units: list[Unit]) -> list[Unit]:
    groups: dict[tuple[tuple[str, ...], str | None], list[Unit]] = {}
    for unit in units:
        groups.setdefault((spelling.words(unit.name), unit.province), []).append(unit)
    return [replace(same[0], shape=joined_shapes([unit.shape for unit in same])) for same in groups.values()]


def joined_shapes(shapes: list[shapely.Geometry]) -> shapely.MultiPolygon:
    return polygons_of(shapes[0] if len(shapes) == 1 else shapely.union_all(shapes))


def mainland_of(country: shapely.MultiPolygon) -> shapely.MultiPolygon:
    """Without the parts overseas, which one map cannot hold."""
    parts = shapely.get_parts(country)
    largest = parts[shapely.area(parts).argmax()]
    ends = shapely.get_coordinates(shapely.shortest_line(shapely.envelope(parts), largest.envelope))
    near = distance_km(*ends[::2].T, *ends[1::2].T) < _OVERSEAS_KM
    if not near.all():
        say(
            f"{np.count_nonzero(~near)} parts lie over {_OVERSEAS_KM:,} km from the mainland, and are left out."
        )
    return polygons_of(parts[near])


def ambiguous_name(name: str, choices: list[str]) -> InputError:
    return InputError(f'"{name}" can be several places. Write one of these:' + _listed(choices))


def unknown_name(name: str, where: str, close: list[str]) -> InputError:
    offer = f" The nearest names are:{_listed(close[:6])}\n" if close else " "
    return InputError(
        f'"{name}" is no province or county that is known{where}.{offer}'
        'Write it as "Name, Country", or give a boundary file in place of the name.'
    )


def _listed(labels: list[str]) -> str:
    return "".join(f'\n  "{label}"' for label in dict.fromkeys(labels))
