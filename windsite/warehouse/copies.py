"""Private copies of a warehouse, which are the only ones that windsite writes to.

They have DuckDB's storage version v1.0.0, which the older clients inside desktop tools can open. A file cannot
be moved to an earlier storage version in place, so one of a later version is copied table by table.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from windsite import console
from windsite.disk_space import is_full_disk
from windsite.errors import InputError
from windsite.sql import script
from windsite.warehouse import WAREHOUSE
from windsite.warehouse.disk import clone
from windsite.warehouse.empty import copy_cached, keep_in_cache
from windsite.warehouse.locking import attach_for_reading
from windsite.warehouse.migrations import literal, migrate

STORAGE_VERSION = "v1.0.0"
_MEMORY = "700MB"
Signature = list[list[int] | None]


def log_of(path: Path) -> Path:
    """Where DuckDB keeps the changes that a writer has not yet put into the file."""
    return path.with_name(f"{path.name}.wal")


def signature(path: Path) -> Signature:
    """Of a warehouse and of its log. It changes whenever someone writes to either."""
    states = [file.stat() if file.exists() else None for file in (path, log_of(path))]
    return [[state.st_ino, state.st_size, state.st_mtime_ns] if state else None for state in states]


def copy_warehouse(source: Path, copy: Path, wait_seconds: float, *, to_publish: bool = True) -> Signature:
    """Copies a warehouse while no one writes to it, with any log that a crashed writer left beside it.

    A copy that is not ``to_publish`` keeps its storage version.
    """
    while source.exists():
        with attach_for_reading(source, wait_seconds) as con:
            before = signature(source)
            _remove(copy)
            if not (to_publish and _has_later_storage(con) and _copy_by_tables(con, source, copy)):
                _remove(copy)
                for original, duplicate in ((source, copy), (log_of(source), log_of(copy))):
                    if original.exists():
                        clone(original, duplicate)
            shutil.copymode(source, copy)
        # Closing the file after copying drops this process's lock on it, so a writer may have slipped in.
        if signature(source) == before:
            return before
    return [None, None]


def start_empty(path: Path, folder: Path) -> None:
    """Makes the first warehouse of an output folder."""
    if not copy_cached(path):
        with writing(path, folder):
            pass
        keep_in_cache(path)


@contextmanager
def writing(path: Path, folder: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection to a private copy of ``folder``'s warehouse, or to a new file, in the current format."""
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as con:
        _attach(con, path, "windsite")
        con.execute("USE windsite; SET TimeZone = 'UTC'")
        try:
            migrate(con)
        except duckdb.CatalogException as error:
            raise InputError(
                f"{folder / WAREHOUSE} has a table of its own under a name that windsite needs, and was left "
                f"untouched. Rename that table, or use another output folder. {str(error).splitlines()[0]}"
            ) from None
        yield con
        con.execute("CHECKPOINT windsite")


def _attach(con: duckdb.DuckDBPyConnection, path: Path, name: str) -> None:
    con.execute(f"SET temp_directory = {literal(path.parent / 'scratch' / 'spill')}")
    con.execute(f"SET memory_limit = '{_MEMORY}'; SET enable_progress_bar = false")
    con.execute("SET checkpoint_threshold = '1TB'")
    version = "" if path.exists() else f", STORAGE_VERSION '{STORAGE_VERSION}'"
    # A copy that is left unfinished is thrown away, so a log of its changes would never be read.
    con.execute(f"ATTACH {literal(path)} AS {name} (RECOVERY_MODE no_wal_writes{version})")


def _remove(copy: Path) -> None:
    for file in (copy, log_of(copy)):
        file.unlink(missing_ok=True)


def _has_later_storage(con: duckdb.DuckDBPyConnection) -> bool:
    query = "SELECT tags['storage_version'] FROM duckdb_databases() WHERE database_name = 'windsite'"
    return not con.execute(query).fetchall()[0][0].startswith(STORAGE_VERSION)


def _copy_by_tables(con: duckdb.DuckDBPyConnection, source: Path, copy: Path) -> bool:
    """False if the earlier storage version cannot hold all that an analyst has put into the file."""
    try:
        _attach(con, copy, "converted")
        con.execute("COPY FROM DATABASE windsite TO converted; CHECKPOINT converted; DETACH converted")
        con.execute(f"ATTACH {literal(copy)} AS converted (READ_ONLY)")
        lost = [name for (name,) in con.execute(script("warehouse/lost_in_copying")).fetchall()]
        obstacle = lost and f"{', '.join(lost)} would be altered"
    except duckdb.Error as error:
        if is_full_disk(error):
            raise
        obstacle = str(error).splitlines()[0]
    con.execute("DETACH DATABASE IF EXISTS converted")
    if obstacle:
        console.warn(
            f"{source} keeps its storage version, so older DuckDB clients cannot open it. To change that, "
            f"move what storage version {STORAGE_VERSION} cannot hold to a file of your own: {obstacle}"
        )
    return not obstacle
