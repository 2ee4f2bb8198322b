"""The study as a whole."""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel, Field, PrivateAttr, model_validator

from windsite.study.assessment import Assessment, Rules, Uncertainty
from windsite.study.base import ExistingPath, Section, StudyPath, TimeZone
from windsite.study.energy import Costs, Energy
from windsite.study.hierarchy import Hierarchy, build_hierarchy
from windsite.study.mapping import Map
from windsite.study.projects import Projects
from windsite.study.quality import Quality
from windsite.study.ranking import Ranking
from windsite.study.references import Correction, Reference
from windsite.study.sources import Encoding, Source


class Study(Section):
    """Everything that a run is told."""

    name: str
    simulated: bool = False
    credits: list[str] = []
    output: StudyPath
    language: Literal["en", "fa"] = "en"
    calendar: Literal["gregorian", "persian"] = "gregorian"
    timezone: TimeZone | None = None
    wait_seconds: float = Field(30, ge=0)
    overdue_days: int = Field(7, ge=0, lt=365)
    stations: ExistingPath | None = None
    stations_encoding: Encoding | None = None
    sources: list[Source] = []
    references: list[Reference] = []
    quality: Quality = Field(default_factory=Quality)
    assessment: Assessment = Field(default_factory=Assessment)
    rules: Rules = Field(default_factory=Rules)
    energy: Energy = Field(default_factory=Energy)
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
    correction: Correction = Field(default_factory=Correction)
    ranking: Ranking = Field(default_factory=Ranking)
    map: Map | None = None
    projects: Projects | None = None

    _file: Path = PrivateAttr()
    _parents: list[Path] = PrivateAttr(default_factory=list)

    @model_validator(mode="before")
    @classmethod
    def _persian_months_for_persian(cls, settings: dict[str, Any]) -> dict[str, Any]:
        return {"calendar": "persian", **settings} if settings.get("language") == "fa" else settings

    @model_validator(mode="after")
    def _has_wind(self) -> Self:
        if not self.sources and not (self.map and self.map.atlas):
            raise ValueError("the study has no wind. Add [[sources]] with a path to records, or [map.atlas]")
        return self

    @model_validator(mode="after")
    def _priceable(self) -> Self:
        if self.projects is None:
            self.costs.check_currency()
            return self
        if self.map is None:
            raise ValueError("[projects] are placed on a map. Add a [map] section, with a boundary")
        from_osm = getattr(self.map, "osm", None) is not None
        self.costs.check_currency(from_osm or bool(self.projects.grid), from_osm or bool(self.projects.roads))
        self.costs.check_credible()
        return self

    @model_validator(mode="after")
    def _weighable(self) -> Self:
        self.hierarchy()
        return self

    @model_validator(mode="after")
    def _unambiguous(self) -> Self:
        for source in self.sources:
            if source.kind != "records" and (source.statistic == "daily_max" or source.origin == "modelled"):
                raise ValueError(
                    f'the source {source.path} is of kind "{source.kind}", which takes measured mean speeds only. '
                    "Daily maxima say nothing of the hours of wind, and modelled wind is read as records"
                )
            if source.kind != "records" and source.statistic == "daily_mean" and source.interval_hours != 24:
                raise ValueError(f"the source {source.path} holds daily means. Add interval_hours = 24")
        shifts: dict[str, float] = {}
        for reference in self.references:
            name = reference.name or reference.path
            if shifts.setdefault(name, reference.shift_hours) != reference.shift_hours:
                raise ValueError(
                    f"the references called {name} differ in shift_hours. Give each its own name"
                )
        return self

    def hierarchy(self) -> Hierarchy:
        """The criteria of the sites, and their weights."""
        return build_hierarchy(self.ranking, self._map_criteria(), projects=self.projects is not None)

    def map_hierarchy(self) -> Hierarchy:
        """The same for the map's cells. They have no cost, so a project study scores them by the defaults."""
        return build_hierarchy(Ranking() if self.projects else self.ranking, self._map_criteria())

    def _map_criteria(self) -> dict[str, str]:
        return {criterion.name: criterion.prefer for criterion in (self.map.criteria if self.map else [])}

    @property
    def costs(self) -> Costs:
        """The study's costs, or else the world figures."""
        return self.energy.costs or Costs()

    @property
    def file(self) -> Path:
        """The study file itself."""
        return self._file

    @property
    def folder(self) -> Path:
        """The folder that the study's paths are relative to."""
        return self._file.parent

    def relative(self, path: Path) -> str:
        """A path as the study would write it."""
        return Path(os.path.relpath(path, self.folder)).as_posix()

    def without_weights(self) -> Self:
        """With default weights and no name: all that its projects may depend on."""
        return self.model_copy(update={"name": "", "output": Path(), "ranking": Ranking()})

    def without_economics(self) -> Self:
        """With default costs and target too: all that its land and its wind may depend on."""
        energy, projects = self.energy.model_copy(update={"costs": None}), self.projects and Projects()
        return self.without_weights().model_copy(update={"energy": energy, "projects": projects})

    @property
    def parents(self) -> list[Path]:
        """The study files that it extends."""
        return self._parents

    def settings(self) -> dict[str, Any]:
        """Every setting that can change a result, defaults included, as plain values."""
        settings = self.model_dump(exclude={"output", "wait_seconds"}, by_alias=True)
        return json.loads(json.dumps(settings, default=self.relative))

    def supporting_files(self) -> list[Path]:
        """Every file that the study names apart from its records: lists, layers, the studies that it extends."""
        named = {path for key, value in self if key != "output" for path in _paths(value)}
        return sorted(named.union(self._parents))

    def map_files(self) -> list[Path]:
        """Those of them that are map layers."""
        return sorted(set(_paths([self.map, self.projects, self.assessment.land_cover])))


def _paths(value: object) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, BaseModel):
        yield from _paths([item for _, item in value])
    elif isinstance(value, dict):
        yield from _paths(list(value.values()))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _paths(item)
