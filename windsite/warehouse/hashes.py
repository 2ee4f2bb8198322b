"""The hashes of a run's supporting files and of its outputs, by which the next run sees what has changed."""

from collections.abc import Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection

from windsite.warehouse.disk import clone, sha256_of, size_and_signature
from windsite.warehouse.migrations import literal


def hash_supporting_files(con: DuckDBPyConnection, files: dict[str, Path]) -> None:
    """Fills ``store.supporting_files`` with files by their names. Rasters are large, so few are hashed again."""
    stored = con.execute("FROM store.supporting_files WHERE signature IS NOT NULL").fetchall()
    known = {(name, signature): sha256 for name, signature, sha256 in stored}
    signatures = {name: size_and_signature(file)[1] for name, file in files.items()}
    con.execute("DELETE FROM store.supporting_files")
    rows = [(*key, known.get(key) or sha256_of(files[key[0]])) for key in signatures.items()]
    _insert(con, "store.supporting_files", rows)


def note_outputs(con: DuckDBPyConnection, files: Path) -> None:
    """Remembers everything in a draft's ``files``. A folder there replaces its namesake."""
    for entry in files.iterdir():
        con.execute(f"DELETE FROM store.outputs WHERE split_part(path, '/', 1) = {literal(entry.name)}")
    written = [file for file in sorted(files.rglob("*")) if file.is_file() and file.stat().st_size]
    _insert(con, "store.outputs", [(file.relative_to(files).as_posix(), sha256_of(file)) for file in written])


def written_outputs(con: DuckDBPyConnection, pattern: str = "*") -> dict[str, str]:
    """The hashes of the files that runs have put in the output folder, by those paths from there that fit a glob."""
    query = "SELECT path, sha256 FROM store.outputs WHERE path GLOB ? ORDER BY path"
    return dict(con.execute(query, [pattern]).fetchall())


def altered_outputs(con: DuckDBPyConnection, folder: Path, pattern: str = "*") -> list[str]:
    """The files in an output folder that have been edited or deleted since a run wrote them."""
    return [
        path for path, sha256 in written_outputs(con, pattern).items() if sha256_of(folder / path) != sha256
    ]


def take_over_outputs(con: DuckDBPyConnection, folder: Path, files: Path, pattern: str) -> bool:
    """Puts an output folder's files of one kind into a draft's ``files``; none, and False, if one has been altered."""
    written = written_outputs(con, pattern)
    if not written or altered_outputs(con, folder, pattern):
        return False
    for path in written:
        try:
            (files / path).hardlink_to(folder / path)
        except OSError:  # Not every file system has links.
            clone(folder / path, files / path)
    return True


def _insert(con: DuckDBPyConnection, table: str, rows: Sequence[Sequence[str | None]]) -> None:
    if rows:
        cells = (", ".join("NULL" if text is None else literal(text) for text in row) for row in rows)
        con.execute(f"INSERT INTO {table} VALUES ({'), ('.join(cells)})")
