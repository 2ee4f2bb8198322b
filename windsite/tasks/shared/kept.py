"""A stage whose inputs are unchanged keeps its results.

Results wait in the output folder, under a hash of the code, the study's files and the stage's arguments. Loading
a pickle can run code, and output folders are passed around, so each is signed with a secret of its user's.
"""

import hashlib
import hmac
import io
import json
import pickle
import secrets
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, is_dataclass
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO

from pydantic import BaseModel

from windsite._version import code_hash
from windsite.user_folders import cache_folder
from windsite.warehouse import WORK_FOLDER

_FOLDER = Path(WORK_FOLDER, "kept")
_SECRET_BYTES = 32


class KeptResults:
    """Reads from several output folders, such as a scenario's and its parent's, and writes to the first."""

    def __init__(
        self, outputs: Sequence[Path], file_hashes: Mapping[Path, str | None], scratch: Path
    ) -> None:
        self.output = outputs[0]
        self._folders, self._scratch = [output / _FOLDER for output in outputs], scratch
        self._files = json.dumps(sorted((str(path), digest) for path, digest in file_hashes.items()))
        self._in_use: dict[str, Any] = {}

    def key(self, name: str, arguments: Sequence[object]) -> str:
        """A result that is handed on stands for the key that it was made under."""
        digest = hashlib.sha256((sys.version + code_hash() + self._files).encode())
        for part in self._parts(list(arguments)):
            digest.update(hashlib.sha256(part).digest())
        return f"{name}-{digest.hexdigest()[:40]}"

    def find(self, key: str) -> Any:
        """None where there is no such result, or where it is damaged or someone else's."""
        import pyarrow as pa

        for path in (path for folder in self._folders for path in folder.glob(f"{key}.*")):
            with suppress(OSError), path.open("rb") as file:
                if path.name == self._signed_name(key, file):
                    file.seek(0)
                    self._in_use[key] = pickle.load(io.BufferedReader(pa.CompressedInputStream(file, "lz4")))
                    return self._in_use[key]
        return None

    def keep(self, key: str, result: object) -> None:
        """It only saves time, so a result that cannot be written is not kept."""
        import cloudpickle
        import pyarrow as pa

        self._in_use[key], path = result, self._scratch / key
        with suppress(OSError):
            with pa.CompressedOutputStream(path.open("wb"), "lz4") as stream:
                cloudpickle.dump(result, stream)
            with path.open("rb") as file:
                name = self._signed_name(key, file)
            self._folders[0].mkdir(exist_ok=True)
            for damaged in self._folders[0].glob(f"{key}.*"):
                damaged.unlink()
            path.replace(self._folders[0] / name)
        path.unlink(missing_ok=True)

    def drop_others(self) -> None:
        """Removes the results that this run's have replaced, or all if it has none, and lets go of its own."""
        replaced = tuple({key.partition("-")[0] for key in self._in_use}) or ""
        for path in self._folders[0].glob("*"):
            if path.name.startswith(replaced) and path.stem not in self._in_use:
                path.unlink()
        self._in_use.clear()

    def _signed_name(self, key: str, file: BinaryIO) -> str:
        signature = hmac.new(self._secret, key.encode(), "sha256")
        while block := file.read(2**20):
            signature.update(block)
        return f"{key}.{signature.hexdigest()}"

    @cached_property
    def _secret(self) -> bytes:
        path = cache_folder() / "signing-secret"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(0o600)
        secret = path.read_bytes()
        if len(secret) < _SECRET_BYTES:
            secret = secrets.token_bytes(_SECRET_BYTES)
            path.write_bytes(secret)
        return secret

    def _parts(self, value: object) -> Iterator[bytes]:
        """A value as bytes that are the same in every run."""
        import numpy as np
        import pandas as pd
        import shapely

        known = next((key for key, result in self._in_use.items() if result is value), None)
        yield type(value).__name__.encode()
        if known:
            yield known.encode()
        elif isinstance(value, pd.DataFrame | pd.Series):
            yield value.to_csv().encode()
        elif isinstance(value, np.ndarray) and value.dtype != object:
            yield from (f"{value.dtype}{value.shape}".encode(), value.tobytes())
        elif isinstance(value, shapely.Geometry):
            yield value.wkb
        elif isinstance(value, BaseModel):
            yield from self._parts(dict(value))
        elif is_dataclass(value):
            yield from self._parts([getattr(value, field.name) for field in fields(value)])
        elif isinstance(value, Mapping):
            yield from self._parts(list(value.items()))
        elif isinstance(value, list | tuple | set | np.ndarray):
            yield str(len(value)).encode()
            for item in sorted(value) if isinstance(value, set) else value:
                yield from self._parts(item)
        elif isinstance(value, Path):
            yield b"" if value == self._scratch else bytes(value.resolve())
        elif value is None or isinstance(value, str | int | float | np.generic | date | timedelta):
            yield repr(value).encode()
        else:
            raise TypeError(f"A {type(value).__name__} cannot be an input of a stage that keeps its results")
