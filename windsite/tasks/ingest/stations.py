"""Matches the names in the files to stations, and works out what each station's assessment depends on."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from windsite._version import code_hash
from windsite.errors import InputError, Warn, unheard
from windsite.models.arrays import HOURS_PER_YEAR
from windsite.models.turbines import Turbine
from windsite.readers.files.file_names import station_from
from windsite.readers.lists.exclusion_log import read_periods
from windsite.readers.lists.station_list import read_station_list
from windsite.sql import script
from windsite.study import Study
from windsite.tasks.ingest.exclusions import list_exclusions
from windsite.tasks.ingest.ground import describe_ground, local_clocks
from windsite.tasks.ingest.inventory import digest
from windsite.tasks.ingest.matching import match_file_names, match_keys, pair_references
from windsite.tasks.shared.batches import Network
from windsite.tasks.shared.run import Run

_DETAILS = ["name", "latitude", "longitude", "elevation_m"]
_GROUND = ["roughness_m", "roughness_source", "water_share", "patches_m"]
_NOT_ASSESSMENT = (
    *("name", "simulated", "language", "stations", "stations_encoding"),
    *("sources", "ranking", "map", "projects", "overdue_days"),
)


def station_list(study: Study, warn: Warn = unheard) -> pd.DataFrame:
    """The study's station list by station_id; empty if it has none."""
    criteria = [leaf.name for leaf in study.hierarchy().leaves]
    table = (
        read_station_list(study.stations, study.stations_encoding, warn, criteria)
        if study.stations
        else pd.DataFrame(columns=["station_id", *_DETAILS])
    )
    return table.set_index("station_id")


def find_stations(run: Run, turbines: Sequence[Turbine], earlier_run_id: str | None) -> Network:
    """Writes ``stations``, their numeric attributes, and the keys that lead from readings to them."""
    listed = station_list(run.study, partial(run.warn, "stations"))
    holdings = run.con.execute(script("stations/holdings")).df()
    details = run.con.execute(script("stations/details")).df()
    own = holdings[holdings["role"] == "source"]
    ids = match_keys(sorted(set(own["station_key"])), listed, run.study.stations)
    ids |= _known_by_file_name(run, ids, listed)
    own = own.assign(station_id=own["station_key"].map(ids))
    _refuse_mixtures(own, run.study)

    from_files = details[details["role"] == "source"].assign(
        station_id=lambda rows: rows["station_key"].map(ids)
    )
    stations = listed[_DETAILS].reindex(sorted({*listed.index, *ids.values()})).rename_axis("station_id")
    stations = stations.astype(dict.fromkeys(_DETAILS[1:], float) | {"name": object})
    stations["name"] = stations["name"].mask(stations["name"] == stations.index)
    stations = stations.fillna(from_files.groupby("station_id")[_DETAILS].first())
    stations = stations.assign(
        name=stations["name"].fillna(stations.index.to_series()),
        origin=own.groupby("station_id")["origin"].first(),
        listed=stations.index.isin(listed.index),
        readings=own.groupby("station_id")["readings"].sum(),
    ).fillna({"origin": "measured", "readings": 0})
    stations = stations.join(
        [describe_ground(run.study, stations, listed), local_clocks(run.study, stations)]
    )
    references = holdings[holdings["role"] == "reference"]
    pairings = pair_references(stations, references, details[details["role"] == "reference"])
    series = _stored(run, "series", ids)
    series["station_id"] = series["station_id"].where(series["role"] == "source")
    exclusions = list_exclusions(run.study, stations, series)
    stations["settings_fingerprint"] = _settings_fingerprints(run.study, stations)
    stations["fingerprint"] = _fingerprints(stations, own, references.merge(pairings), exclusions)

    run.con.execute("DELETE FROM store.station_keys")
    run.append("store.station_keys", pd.DataFrame(list(ids.items()), columns=["station_key", "station_id"]))
    run.append(
        "history.stations",
        stations.drop(columns=["readings", "settings_fingerprint", *_GROUND]).reset_index(),
    )
    _write_attributes(run, listed, stations)
    _warn(run, stations, set(references["dataset"]) - set(pairings["dataset"]))

    classes = _stored(run, "frequency_classes", ids)
    _refuse_overfull_tables(classes, run.study)
    files = run.con.execute("SELECT file_id, path FROM store.files").df()
    return Network(
        study=run.study,
        turbines=turbines,
        stations=stations,
        series=series,
        pairings=pairings,
        files=files,
        exclusions=exclusions,
        frequency_classes=classes,
        published_weibull=_stored(run, "published_weibull", ids),
        counted_years=run.con.execute(script("stations/counted_years"), [earlier_run_id]).df(),
    )


def _known_by_file_name(run: Run, ids: dict[str, str], listed: pd.DataFrame) -> dict[str, str]:
    """Where the station list, or else an exclusion or a reference, names a file in place of its station."""
    study, known = run.study, listed[["name"]]
    if not study.stations:
        named = {period.station for period in read_periods(study)} | {r.station_id for r in study.references}
        names = sorted(filter(None, named))
        known = pd.DataFrame({"name": names}, names, dtype=object)
    if set(known.index) <= set(ids.values()):
        return {}
    declared = {source.station_id for source in study.sources}
    files = run.con.execute(script("stations/lone_files")).fetchall()
    files = [(station_from(study.folder / path), key) for path, key in files if key not in declared]
    matched = match_file_names(ids, files, known)
    for key, station_id in matched.items():
        message = (
            f'Its records name the station "{key}", which the study does not know, so they were matched by '
            "their file's name. To confirm that, give station_id in their source."
        )
        run.warn("stations", "station_from_file_name", message, station_id)
    return matched


def _stored(run: Run, table: str, ids: dict[str, str]) -> pd.DataFrame:
    rows = run.con.execute(f"FROM store.{table}").df()
    return rows.assign(station_id=rows["station_key"].map(ids).astype("str"))


def _refuse_mixtures(own: pd.DataFrame, study: Study) -> None:
    kinds = own.assign(kind=own["origin"] + " " + own["kind"]).groupby("station_id")["kind"].unique()
    for station_id, found in kinds[kinds.map(len) > 1].items():
        raise InputError(
            f"{study.file}: station {station_id} has both {found[0]} and {found[1]}, which cannot be pooled. "
            "Give one of the sources another station_id, or list a reanalysis under [[references]]."
        )
    published = own[own["kind"] != "records"]
    for row in published[
        (published["files"] > 1) | published.duplicated(["station_id", "height_m"])
    ].itertuples():
        raise InputError(
            f"{study.file}: station {row.station_id} has more than one of its {row.kind} at {row.height_m:g} m, "
            f"one of them in {row.path}. Keep one, or give them different station ids."
        )


def _refuse_overfull_tables(classes: pd.DataFrame, study: Study) -> None:
    for (station_id, _), rows in classes.groupby(["station_id", "height_m"]):
        slots = rows["years"].max() * HOURS_PER_YEAR / rows["interval_hours"].max()
        if rows["count"].sum() > 1.003 * slots:  # Leap years hold that many more.
            raise InputError(
                f"{study.file}: the frequency table of {station_id} counts {rows['count'].sum():,.0f} readings, "
                f"but its years and interval_hours leave room for {slots:,.0f}. Correct those two keys."
            )


def _settings_fingerprints(study: Study, stations: pd.DataFrame) -> list[str]:
    """Of all that each station's assessment depends on, but for its readings."""
    settings = {key: value for key, value in study.settings().items() if key not in _NOT_ASSESSMENT}
    del settings["quality"]["exclusions"]
    # Without prices by turbine, no price can change a station's best turbine.
    if not study.costs.capital_per_kw_by_turbine:
        del settings["energy"]["costs"]
    paths = [curve.path for curve in study.energy.power_curves if curve.path]
    curves = [hashlib.sha256(path.read_bytes()).hexdigest() for path in paths]
    shared = json.dumps([code_hash(), settings, curves], sort_keys=True)
    details = stations[[*_DETAILS, "origin", *_GROUND, "utc_offset_minutes"]]
    return [digest(shared, row) for row in details.itertuples(name=None)]


def _fingerprints(
    stations: pd.DataFrame, own: pd.DataFrame, paired: pd.DataFrame, exclusions: pd.DataFrame
) -> list[str]:
    data = defaultdict(list)
    for rows in (own, paired):
        for station_id, content in zip(rows["station_id"], rows["content"], strict=True):
            data[station_id].append(content)
    for period in exclusions.itertuples(index=False):
        data[period.station_id].append(repr(period))
    return [digest(shared, sorted(data[name])) for name, shared in stations["settings_fingerprint"].items()]


def _write_attributes(run: Run, listed: pd.DataFrame, stations: pd.DataFrame) -> None:
    """Every numeric column of the station list can be a criterion."""
    mapped = [criterion.name for criterion in run.study.map.criteria] if run.study.map else []
    further = listed.drop(columns=_DETAILS).select_dtypes("number")
    figures = stations[_DETAILS[1:]].join(further).drop(columns=mapped, errors="ignore")
    rows = figures.rename_axis(index="site_id", columns="attribute").stack().reset_index(name="value")
    run.write("site_attributes", rows[np.isfinite(rows["value"].astype(float))])


def _warn(run: Run, stations: pd.DataFrame, unpaired: set[str]) -> None:
    strangers = stations.index[~stations["listed"] & (stations["origin"] == "measured")]
    for station_id in strangers if run.study.stations else []:
        message = "It has records, but matches no identifier or name in the station list."
        run.warn("stations", "not_listed", message, station_id)
    if run.study.map and stations.empty:  # The references are there for the map's directions and seasons.
        return
    for dataset in sorted(unpaired):
        message = (
            f"The reference {dataset} matches no station by name, and lies near none. Set its station_id, "
            "or give the stations their positions."
        )
        if run.study.map:
            message += " If it has a position, it still gives the map directions and seasons."
        run.warn("stations", "reference_unused", message)
