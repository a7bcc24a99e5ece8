"""Binary models that Python writes: arrays and JSON in the C++ core's container. No pickles."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from smtflow import _native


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
    sections = [(f"array.{name}", array.tobytes()) for name, array in arrays.items()]
    path.parent.mkdir(parents=True, exist_ok=True)
    _native.support.write_model(path, kind, version, [("header", header), *sections])


def read_model(path: Path, kind: str, newest_version: int) -> StoredModel:
    """Refuses a file of another kind or a newer version, and a truncated or damaged one."""
    reader = _native.support.ModelReader(path, kind, newest_version)
    header = json.loads(reader.bytes("header").tobytes())
    arrays = {
        name: reader.bytes(f"array.{name}").view(dtype).reshape(shape)
        for name, (dtype, shape) in header["arrays"].items()
    }
    return StoredModel(reader.version, header["metadata"], arrays)
