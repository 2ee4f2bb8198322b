"""The one writer of the ``store`` tables.

Its statements carry literals, not parameters: DuckDB imports pandas to bind a parameter, which would be
most of the cost of a run in which nothing changed.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from typing import TYPE_CHECKING

import duckdb

from windsite.readers.layout import Note
from windsite.readers.results import FileReport, Outcome, Series
from windsite.sql import script
from windsite.tasks.ingest.inventory import FileEntry, FileFindings
from windsite.warehouse.limits import limited
from windsite.warehouse.migrations import literal

if TYPE_CHECKING:
    import pyarrow as pa

_OF_A_FILE = ("readings", "file_series", "rejected", "station_details", "files")
_MEMORY_WHILE_LOADING = "200MB"
_ROWS_PER_INSERT = 1_200_000
_PUBLISHED = {"frequency_table": "frequency_classes", "weibull": "published_weibull"}


def _ids(entries: list[FileEntry]) -> str:
    return ", ".join(str(entry.file_id) for entry in entries) or "NULL"


class Store:
    """Adds and removes files, with everything that was read from them."""

    def __init__(self, con: duckdb.DuckDBPyConnection) -> None:
        self._con = con
        self._last_file_id = con.execute("SELECT coalesce(max(file_id), 0) FROM store.files").fetchall()[0][0]
        query = f"SELECT series_id, role, dataset, {', '.join(Series._fields)} FROM store.series"
        self._series = {(row[1], row[2], Series(*row[3:])): row[0] for row in con.execute(query).fetchall()}
        self._last_series_id = max(self._series.values(), default=0)
        self._has_changed = False
        self._signatures: dict[int, str] = {}

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All of a load, or none of it.

        DuckDB's cache is kept small meanwhile, as little is read back. It gets one thread, which writes
        fuller blocks for less work, and leaves the other cores to the readers. Trying run-length coding on
        every column would take a sixth of its time, and bit packing does as well. A row group is written as
        soon as it is full, so that the next uses the same memory.
        """
        with limited(
            self._con,
            memory_limit=_MEMORY_WHILE_LOADING,
            threads=1,
            write_buffer_row_group_count=1,
            disabled_compression_methods="rle",
        ):
            self._con.begin()
            try:
                yield
            except BaseException:
                with suppress(duckdb.Error):
                    self._con.rollback()
                raise
            self._con.commit()

    def entries(self, role: str) -> dict[tuple[str, str], FileEntry]:
        """The stored files, by path and source."""
        rows = self._con.execute(
            "SELECT file_id, path, role, source_hash, signature, sha256, format, rows_stored, rows_rejected, "
            f"error, findings FROM store.files WHERE role = {literal(role)}"
        ).fetchall()
        entries = [FileEntry(*row[:-1]) for row in rows]
        for entry, row in zip(entries, rows, strict=True):
            entry.findings = FileFindings.from_json(row[-1])
        return {(entry.path, entry.source_hash): entry for entry in entries}

    def new_file_id(self) -> int:
        """A number that no stored file has."""
        self._last_file_id += 1
        return self._last_file_id

    def note_signature(self, entry: FileEntry, signature: str | None) -> None:
        """For a file that was touched or copied but not changed. It is written by ``finish``."""
        if signature:
            self._signatures[entry.file_id] = signature

    def remove(self, entries: list[FileEntry]) -> None:
        """Take files away, with their rows."""
        if entries:
            self._has_changed = True
            for table in (*_OF_A_FILE, *_PUBLISHED.values()):
                self._con.execute(f"DELETE FROM store.{table} WHERE file_id IN ({_ids(entries)})")

    def cut_back(self, reports: list[FileReport]) -> None:
        """Of files that were read on from a bookmark, or anew, take away what the new reading replaces."""
        if cuts := ", ".join(f"({report.file_id}, {report.resumed_at})" for report in reports):
            self._con.execute(script("load/cut_back").format(cuts=cuts))

    def add(self, outcome: Outcome, entries: list[FileEntry], role: str, dataset: str) -> None:
        """Store a batch that was read."""
        import pyarrow as pa
        import pyarrow.compute as pc

        from windsite.arrow import take

        self._has_changed = True
        failed = pa.array([report.file_id for report in outcome.reports if report.error], pa.int32())

        def sound(table: pa.Table) -> pa.Table:
            return table.filter(pc.invert(pc.is_in(table["file_id"], failed))) if len(failed) else table

        numbers = pa.array(self._series_ids(list(outcome.series), role, dataset), pa.int32())
        while outcome.readings:
            tables: list[pa.Table] = []
            while outcome.readings and sum(map(len, tables)) < _ROWS_PER_INSERT:
                table = sound(take(outcome.readings.pop(0)))
                tables.append(table.set_column(0, "series_id", numbers.take(table["series_id"])))
            self._run_on(pa.concat_tables(tables), "INSERT INTO store.readings BY NAME FROM new_rows")
            self._run_on(
                pa.concat_tables(map(_sums, tables)), "INSERT INTO store.file_series BY NAME FROM new_rows"
            )
        for path in outcome.rejected:
            self._run_on(sound(take(path)), "INSERT INTO store.rejected FROM new_rows")
        self._insert("files", [_file_row(entry) for entry in entries])
        self._add_details(outcome.reports)

    def _add_details(self, reports: list[FileReport]) -> None:
        details = [
            {"file_id": r.file_id, **asdict(station)} for r in reports for station in r.stations.values()
        ]
        self._insert("station_details", [{"station_key": row.pop("key"), **row} for row in details])
        for kind, table in _PUBLISHED.items():
            self._insert(
                table,
                [{"file_id": r.file_id, **row} for r in reports if r.format == kind for row in r.entries],
            )

    def _series_ids(self, series: list[Series], role: str, dataset: str) -> list[int]:
        new = []
        for one in series:
            if (role, dataset, one) not in self._series:
                self._last_series_id += 1
                self._series[role, dataset, one] = self._last_series_id
                new.append(
                    {"series_id": self._last_series_id, "role": role, "dataset": dataset, **one._asdict()}
                )
        self._insert("series", new)
        return [self._series[role, dataset, one] for one in series]

    def _insert(self, table: str, rows: list[dict[str, object]]) -> None:
        import pyarrow as pa

        if rows:
            self._run_on(pa.Table.from_pylist(rows), f"INSERT INTO store.{table} BY NAME FROM new_rows")

    def _run_on(self, table: pa.Table, statement: str) -> None:
        """A transaction holds on to all that was ever registered, so it is given a stream, which runs dry."""
        import pyarrow as pa

        stream = (batch for batch in table.to_batches())
        self._con.register("new_rows", pa.RecordBatchReader.from_batches(table.schema, stream))
        self._con.execute(statement)
        self._con.unregister("new_rows")

    def mean_speeds(self, entries: list[FileEntry]) -> list[tuple[str, float, bool, int, float | None]]:
        """For each station key and height in some files: whether maxima, the count of speeds, their mean."""
        return self._con.execute(script("load/mean_speeds").format(file_ids=_ids(entries))).fetchall()

    def note_assumptions(self, run_id: str, source: str, files: dict[Note, list[str]]) -> None:
        """List what was taken for granted in a source, given the files that have each note."""
        rows = [
            (run_id, source, n.key, n.value, n.message, len(f), min(f)) for n, f in files.items() if n.key
        ]
        if values := ", ".join(f"({', '.join(map(literal, row))})" for row in rows):
            self._con.execute(script("load/assumptions").format(rows=values))

    def finish(self, run_id: str) -> None:
        """Tidy up, and list the files as the run's inputs."""
        if self._has_changed:
            self._con.execute(script("load/tidy"))
        if self._signatures:
            pairs = ", ".join(f"({file_id}, {literal(text)})" for file_id, text in self._signatures.items())
            self._con.execute(
                f"UPDATE store.files SET signature = now.text FROM (VALUES {pairs}) AS now (id, text) "
                f"WHERE file_id = now.id"
            )
        self._con.execute(script("load/run_inputs").format(run_id=literal(run_id)))


def _sums(readings: pa.Table) -> pa.Table:
    """Rows of ``store.file_series`` for some new readings. A large file has several, which tidy.sql joins."""
    import numpy as np
    import pyarrow as pa

    from windsite.arrow import with_nans
    from windsite.models.tallies import Stretches

    keys = {name: readings[name].to_numpy() for name in ("file_id", "series_id")}
    own, speed_ms = Stretches.of(*keys.values()), with_nans(readings["speed_ms"])
    possible = (speed_ms >= 0) & (speed_ms <= 120)
    sums = {"speeds": own.total(possible), "speed_sum_ms": own.total(np.where(possible, speed_ms, 0))}
    return pa.table({name: key[own.starts] for name, key in keys.items()} | {"readings": own.lengths} | sums)


def _file_row(entry: FileEntry) -> dict[str, object]:
    return vars(entry) | {
        "settings_hash": entry.settings_hash,
        "rows_read": entry.rows_stored + entry.rows_rejected,
        "findings": entry.findings.to_json(),
    }
