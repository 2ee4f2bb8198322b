"""Fans the stations that changed out in batches, and carries the others' results over."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import pandas as pd
import pyarrow as pa
from threadpoolctl import threadpool_limits

from windsite import console
from windsite.models.turbines import Turbine
from windsite.sql import script
from windsite.study import Study
from windsite.tasks.shared.rows import Rows, Warnings
from windsite.tasks.shared.run import Result, Run, Step, announce
from windsite.warehouse.limits import limited

STORED_BY = {
    "quality": (
        *("store.flags", "store.direction_flags", "flag_counts", "flags_by_month", "excluded_periods"),
        *(
            "frozen_vanes",
            "tower_shadows",
            "gaps",
            "coverage_by_year",
            "coverage_by_month",
            "coverage_by_hour",
        ),
    ),
    "long_term": (
        "reanalysis_validation",
        "reanalysis_validation_by_month",
        "reanalysis_scatter",
        "long_term_corrections",
    ),
    "frequencies": (
        *("speed_frequencies", "wind_statistics", "wind_roses", "direction_frequencies", "daily_cycle"),
        *("extreme_winds", "turbulence", "measured_shear"),
    ),
    "weibull": ("weibull_fits", "sector_fits", "daily_weibull_fits"),
    "hub_height": ("wind_by_height", "duration_curves", "weibull_fits", "lulls", "store.counted_years"),
    "thresholds": ("secondary_rules", "station_quality", "site_uncertainty", "record_changes"),
    "energy": ("energy_yields", "site_assessments"),
}
"""The tables of each stage for stations. An unchanged station's rows of them are carried over."""
_ALL_TABLES = sorted({table for tables in STORED_BY.values() for table in tables})
_MADE_ANEW = {*STORED_BY["quality"], *STORED_BY["long_term"], "station_quality", "turbulence", "lulls"}
"""For a station that is spared, as ``frequencies/unchanged_years.py`` describes."""

STATIONS_PER_BATCH = 150
_ROWS_PER_WRITE = 25_000
"""A table with this many rows waiting is stored while other batches are at work."""
_READINGS_UNDER_WAY = 9_000_000
_READINGS_PER_CHUNK = 500_000
"""Memory for arrays of this length is used again, where longer ones are mapped anew, page by page."""
OPTIONAL_MEASURES = ("direction_deg", "speed_sd_ms", "gust_ms", "temperature_c", "pressure_hpa")
_MEMORY_WHILE_ASSESSING = "200MB"
"""Where files hold days and not stations, each batch scans all the readings, and would fill any cache."""
_AMONG = "IN (SELECT unnest($kept::VARCHAR[]))"


@dataclass(frozen=True)
class Network:
    """What is known of some stations before their readings are looked at."""

    study: Study
    turbines: Sequence[Turbine]
    stations: pd.DataFrame
    """By station_id: each one's name, position, origin, ground and clock."""
    series: pd.DataFrame
    pairings: pd.DataFrame
    """The references that serve each station."""
    files: pd.DataFrame
    exclusions: pd.DataFrame
    frequency_classes: pd.DataFrame
    published_weibull: pd.DataFrame
    counted_years: pd.DataFrame
    """What the last run's counts were made from."""


@dataclass(frozen=True)
class Batch(Network):
    """Some of the stations, with their readings and those of their references."""

    readings: pa.Table
    """Without those of ``OPTIONAL_MEASURES`` that none of them has."""


@dataclass
class BatchRun:
    """Runs one batch's stages under their names, and gathers what they give. A worker sends it back."""

    step: Step
    rows: Rows = field(default_factory=Rows)
    seconds: dict[str, float] = field(default_factory=dict)
    spared: list[str] = field(default_factory=list)

    def compute(self, name: str, work: Callable[[], Result]) -> Result:
        console.show_progress(f"{name} of a batch of stations")
        began = time.perf_counter()
        result = self.step(name, work)
        self.seconds[name] = time.perf_counter() - began
        if undeclared := result.rows.tables.keys() - set(STORED_BY[name]):
            raise KeyError(f"The stage {name} gave tables that STORED_BY does not list: {sorted(undeclared)}")
        self.rows.extend(result.rows)
        return result

    def spare(self, station_ids: list[str], rows: Rows) -> None:
        """Takes the rows that are made anew for some stations. Their others and their warnings are carried over."""
        self.spared += station_ids
        self.rows.extend(rows)


Chain = Callable[[BatchRun, Batch, Warnings], None]


def assess_stations(run: Run, chain: Chain, network: Network, earlier_run_id: str | None) -> int:
    """Stores the stages' tables for every station of the network, and returns how many had changed."""
    unchanged = run.con.execute(script("stations/unchanged"), [run.run_id, earlier_run_id]).fetchall()
    kept = [station_id for (station_id,) in unchanged]
    for table in (name for name in _ALL_TABLES if name.startswith("store.")):
        run.con.execute(f"DELETE FROM {table} WHERE station_id NOT {_AMONG}", {"kept": kept})
    _carry_over(run, earlier_run_id, _ALL_TABLES, kept)
    stale = network.stations.drop(kept)
    groups = list(_split(stale["readings"], run.runner.width))
    progress = console.Progress("quality to energy", len(groups))
    batches = (_batch(run, network, ids) for ids in groups)
    waiting, seconds, spared = Rows(), Counter[str](), list[str]()
    # The matrices are small, and BLAS's idle threads would spin on the cores that other batches need.
    # DuckDB's idle threads give the whole process's free memory back, which the next batch must then fault in.
    settings = {"memory_limit": _MEMORY_WHILE_ASSESSING, "threads": max(run.runner.width // 2, 1)}
    with threadpool_limits(1, "blas"), limited(run.con, **settings):
        for done in run.runner.map("batch", partial(_pass_through, chain, run.runner.step), batches):
            waiting.extend(done.rows)
            seconds.update(done.seconds)
            spared += done.spared
            for table, frames in list(waiting.tables.items()):
                if sum(map(len, frames)) >= _ROWS_PER_WRITE:
                    run.store(Rows(tables={table: waiting.tables.pop(table)}))
            progress.advance()
    run.store(waiting)
    for name, total in seconds.items():
        announce(name, total)
    if spared:
        console.say(
            f"The accepted years of {len(spared)} changed station(s) are as they were, so their counts stand"
        )
        _carry_over(run, earlier_run_id, [name for name in _ALL_TABLES if name not in _MADE_ANEW], spared)
    return len(stale)


def _pass_through(chain: Chain, step: Step, batch: Batch) -> BatchRun:
    """This is what a worker runs."""
    threadpool_limits(1, "blas")  # On a cluster too, since the count of threads moves a sum's last digit.
    done, warnings = BatchRun(step), Warnings()
    chain(done, batch, warnings)
    done.rows.warnings += [warning for warning in warnings if warning[0] not in done.spared]
    return done


def _carry_over(run: Run, earlier_run_id: str | None, tables: Sequence[str], kept: list[str]) -> None:
    """Copies some stations' rows of the ``history`` tables among ``tables``, and their warnings."""
    if not (earlier_run_id and kept):
        return
    for table in (name for name in tables if not name.startswith("store.")):
        key = "station_id" if "station_id" in run.columns(f"history.{table}") else "site_id"
        run.carry_over(earlier_run_id, [table], f"{key} {_AMONG}", kept=kept)
    run.carry_over(earlier_run_id, ["warnings"], f"step = 'assess' AND site_id {_AMONG}", kept=kept)


def _split(readings: pd.Series, width: int) -> Iterator[list[str]]:
    """Whole stations, in batches as large as memory allows, since each batch has a fixed cost.

    A width over 5 means a cluster, whose workers have memory of their own.
    """
    limit = _READINGS_UNDER_WAY // min(max(width, 3), 5)
    ids: list[str] = []
    size = 0
    for station_id, count in readings.items():
        if ids and (size + count > limit or len(ids) == STATIONS_PER_BATCH):
            yield ids
            ids, size = [], 0
        ids.append(station_id)
        size += count
    if ids:
        yield ids


def _batch(run: Run, network: Network, ids: list[str]) -> Batch:
    def own(rows: pd.DataFrame) -> pd.DataFrame:
        return rows[rows["station_id"].isin(ids)]

    references = network.series[network.series["role"] == "reference"]
    references = references.merge(own(network.pairings)[["dataset", "station_key"]].drop_duplicates())
    series = pd.concat([own(network.series), references], ignore_index=True)
    return Batch(
        study=network.study,
        turbines=network.turbines,
        stations=network.stations.loc[ids],
        series=series,
        pairings=own(network.pairings),
        files=network.files,
        exclusions=own(network.exclusions),
        frequency_classes=own(network.frequency_classes),
        published_weibull=own(network.published_weibull),
        counted_years=own(network.counted_years),
        readings=_readings(run, series["series_id"]),
    )


def _readings(run: Run, series_ids: pd.Series) -> pa.Table:
    # Written into the query, so that DuckDB can skip the row groups of other series.
    rows = f"FROM store.readings WHERE series_id IN ({', '.join(map(str, series_ids)) or 'NULL'})"
    absent = [
        name
        for name in OPTIONAL_MEASURES
        if not run.con.sql(f"{rows} AND {name} IS NOT NULL LIMIT 1").fetchall()
    ]
    columns = ", ".join(name for name in run.columns("store.readings") if name not in absent)
    return run.con.sql(f"SELECT {columns} {rows} AND speed_ms IS NOT NULL").to_arrow_table(
        _READINGS_PER_CHUNK
    )
