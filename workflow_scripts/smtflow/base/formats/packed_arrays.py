"""A binary model with its arrays quantised and compressed; see native/support/model_file.hpp."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from smtflow import _native
from smtflow.base.formats.model_file import binary_kind, read_model
from smtflow.base.io.compression import zstd

MOST_BYTES = 32 << 20
"""A larger array stays as it is, so that it can still be mapped and opens at once."""
_LEAST_BYTES, _LEAST_GAIN, _LEVEL = 4096, 0.1, 15
_ANY_VERSION = 2**16 - 1
_PARSER_WEIGHTS = ("embeddings", "weights", "heads")
_NETWORKS = ("rnnlm", "joint-model", "preorder")


def pack_arrays(path: Path) -> None:
    """Replaces the file, if it is a binary model that becomes smaller."""
    if not (kind := binary_kind(path)):
        return
    reader, weights = _native.support.ModelReader(path, kind, _ANY_VERSION), _weights(path, kind)
    if reader.is_packed:
        return
    arrays = list(_packed(reader, weights))
    if any(name not in reader.names for name, _ in arrays):
        _native.support.write_model(path, kind, reader.version | _native.support.PACKED, arrays)


def _weights(path: Path, kind: str) -> list[str]:
    """Names the arrays to quantise. A single row holds biases, which lie too far apart for that."""
    if kind not in _NETWORKS:
        return list(_PARSER_WEIGHTS) * (kind == "parser")
    return [
        f"array.{name}"
        for name, array in read_model(path, kind, _ANY_VERSION).arrays.items()
        if array.dtype == np.float32 and (name == "weights" or (array.ndim == 2 and len(array) > 1))
    ]


def _packed(reader: Any, weights: list[str]) -> Iterator[tuple[str, Any]]:
    for name in reader.names:
        data = reader.bytes(name)
        if name in weights:
            name, data = f"{name}.q8", _native.support.quantise(data.view(np.float32))
        if _LEAST_BYTES <= len(data) <= MOST_BYTES:
            small = zstd.compress(data, _LEVEL)
            if len(small) < (1 - _LEAST_GAIN) * len(data):
                name, data = f"{name}.zst", small
        yield name, np.frombuffer(data, np.uint8)


def decompressed(data: bytes) -> bytes | None:
    """The C++ core calls this. It gives None for an array that is damaged or too large."""
    decompressor = zstd.ZstdDecompressor()
    try:
        whole = decompressor.decompress(data, MOST_BYTES + 1)
    except zstd.ZstdError:
        return None
    return whole if decompressor.eof else None
