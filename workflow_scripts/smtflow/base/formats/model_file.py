"""Binary models that Python writes: arrays and JSON in the C++ core's container. No pickles."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from smtflow import _native
from smtflow.base.errors import InputError, ModelError
from smtflow.base.io.files import naming_a_full_disk, parse_json

LARGEST_SCORE = 1e7
"""No sum of stored numbers may overflow; native/support/checks.hpp has the same limit."""


@dataclass(frozen=True)
class StoredModel:
    version: int
    metadata: Any
    arrays: dict[str, NDArray[Any]]
    """Read-only views of the mapped file."""


def write_model(
    path: Path, kind: str, version: int, metadata: Any, arrays: Mapping[str, NDArray[Any]]
) -> None:
    layout = {name: [array.dtype.str, array.shape] for name, array in arrays.items()}
    header = json.dumps({"metadata": metadata, "arrays": layout}).encode()
    parts = {"header": header} | {f"array.{name}": each.tobytes() for name, each in arrays.items()}
    sections = [(name, np.frombuffer(data, np.uint8)) for name, data in parts.items()]
    path.parent.mkdir(parents=True, exist_ok=True)
    _native.support.write_model(path, kind, version, sections)


def binary_kind(path: Path) -> str | None:
    """The kind that a binary model's header names; None for any other file."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        magic, kind = file.read(8), file.read(20)
    return kind.rstrip(b"\0").decode(errors="replace") if magic == b"SMTFLOW\n" else None


def read_model(path: Path, kind: str, newest_version: int) -> StoredModel:
    """Refuses a file of another kind or a newer version, and a truncated or damaged one."""
    reader = _native.support.ModelReader(path, kind, newest_version)
    with interpreting(path):
        header = parse_json(reader.bytes("header").tobytes().decode())
        arrays = {
            name: reader.bytes(f"array.{name}").view(_plain_type(dtype)).reshape(shape)
            for name, (dtype, shape) in header["arrays"].items()
        }
        return StoredModel(reader.version, header["metadata"], arrays)


def _plain_type(name: str) -> np.dtype[Any]:
    """A number or a string of fixed width: never a pointer to an object."""
    require(name[0] in "<>|" and name[1] in "biufcSU" and name[2:].isdigit())
    return np.dtype(name)


@contextmanager
def interpreting(path: Path) -> Iterator[None]:
    """Reports the file as inconsistent if the block misses a key, or meets a wrong type or value.

    A right checksum says only that these are the bytes that were written. So a loader checks, in
    this block, all that later use takes for granted.
    """
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as fault:
        remedy = "Copy the model again, or train it again."
        raise ModelError("is not a consistent model", remedy, path) from fault


@contextmanager
def embedded_files(*contents: NDArray[Any]) -> Iterator[list[Path]]:
    """Models that are stored within another, to be mapped: a mapping outlives its file's name.

    For use within `interpreting`.
    """
    from tempfile import TemporaryDirectory

    with TemporaryDirectory() as folder:
        paths = [Path(folder, str(index)) for index in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            with naming_a_full_disk(path):
                path.write_bytes(content.data)
        try:
            yield paths
        except InputError as error:  # It names a file that the user never saw.
            raise ValueError(f"a model within it {error.problem}") from None


def require(invariant: object) -> None:
    """Fails a check within `interpreting`."""
    if not invariant:
        raise ValueError("the parts of the model do not fit together")


def is_score(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) <= LARGEST_SCORE


def checked(array: NDArray[Any], dtype: DTypeLike, dimensions: int = 1) -> NDArray[Any]:
    """The array, if it has this type and no NaN or huge number. For use within `interpreting`."""
    require(array.dtype == dtype and array.ndim == dimensions)
    if array.dtype.kind == "f" and array.size:
        require(is_score(float(array.min())) and is_score(float(array.max())))
    return array
