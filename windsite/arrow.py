"""Arrow tables as the readers and the stages pass them on: built from NumPy, and kept in memory or on disk."""

import uuid
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


def with_nulls(values: np.ndarray) -> pa.Array:
    """NaN becomes null. A mask packed by NumPy is several times faster than ``pa.array``'s own."""
    if values.dtype.kind != "f":
        return pa.array(values)
    buffers = np.packbits(~np.isnan(values), bitorder="little"), np.ascontiguousarray(values)
    kind = pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(kind, len(values), [*map(pa.py_buffer, buffers)])


def with_nans(column: pa.Array | pa.ChunkedArray) -> np.ndarray:
    """Null becomes NaN, several times faster than in ``to_numpy`` alone. The array may be read-only."""
    return (pc.fill_null(column, np.nan) if column.null_count else column).to_numpy()


def save(table: pa.Table, folder: Path) -> Path:
    """Write a table under a new name, so that a piece of work that runs twice does not meet itself."""
    path = folder / f"{uuid.uuid4().hex}.arrow"
    with path.open("wb") as file, pa.ipc.new_file(file, table.schema) as writer:
        writer.write_table(table)
    return path


def take(held: Path | pa.Table) -> pa.Table:
    """A table, wherever it is held. If it was saved, its file is removed."""
    if not isinstance(held, Path):
        return held
    with pa.OSFile(str(held)) as file:
        table = pa.ipc.open_file(file).read_all()
    held.unlink()
    return table
