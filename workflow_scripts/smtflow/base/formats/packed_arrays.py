"""A binary model with its arrays quantised and compressed; see native/support/model_file.hpp."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.formats.model_file import binary_kind, read_model
from smtflow.base.io.compression import zstd

MOST_BYTES = 128 << 20
"""A larger array stays as it is, so that it can still be mapped and opens at once."""
_LEAST_BYTES, _SAMPLE_BYTES, _LEAST_GAIN = 4096, 1 << 18, 0.1
_ANY_VERSION = 2**16 - 1
_PARSER_WEIGHTS = ("embeddings", "weights", "heads")
_NETWORKS = ("rnnlm", "joint-model", "preorder")
# Each word has a row of its own in these, so their rounding errors do not add up along a sentence.
_WORD_VECTORS = ("array.word_input", "array.word_output", "array.context_input")
_LARGEST_RECORD = 64


def pack_arrays(path: Path, vector_bits: int = 8) -> None:
    """Replaces the file, if it is a binary model that becomes smaller."""
    if not (kind := binary_kind(path)):
        return
    reader, weights = _native.support.ModelReader(path, kind, _ANY_VERSION), _weights(path, kind)
    if reader.is_packed:
        return
    arrays = list(_packed(reader, weights, vector_bits))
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


def _packed(reader: Any, weights: list[str], vector_bits: int) -> Iterator[tuple[str, Any]]:
    for name in reader.names:
        data = reader.bytes(name)
        if name in weights:
            steps = 2 ** ((vector_bits if name in _WORD_VECTORS else 8) - 1) - 1
            name, data = f"{name}.q8", _native.support.quantise(data.view(np.float32), steps)
        data = np.frombuffer(data, np.uint8)
        if _LEAST_BYTES <= len(data) < MOST_BYTES - _LEAST_BYTES:
            ending, data = _compressed(data)
            name += ending
        yield name, data


def _compressed(data: NDArray[np.uint8]) -> tuple[str, NDArray[np.uint8]]:
    """Also returns the ending that its name gets."""
    sample = data[max(0, len(data) // 2 - _SAMPLE_BYTES) :][:_SAMPLE_BYTES]
    sizes = {size: len(zstd.compress(_planes(sample, size))) for size in _record_sizes(sample)}
    best, plain = min(sizes, key=sizes.__getitem__), len(zstd.compress(sample.data))
    if min(sizes[best], plain) > (1 - _LEAST_GAIN) * len(sample):
        return "", data
    has_planes = sizes[best] < 0.95 * plain
    level = 15 if len(data) < 4 << 20 else 7
    small = zstd.compress(_planes(data, best) if has_planes else data.data, level)
    return ".planes" * has_planes + ".zst", np.frombuffer(small, np.uint8)


def _record_sizes(sample: NDArray[np.uint8]) -> list[int]:
    """The likeliest ones are the distances at which bytes are most often equal."""

    def repeats(size: int) -> int:
        return int(np.count_nonzero(sample[size:] == sample[:-size]))

    return [4, *sorted(range(2, _LARGEST_RECORD + 1), key=repeats)[-3:]]


def _planes(data: NDArray[np.uint8], size: int) -> bytes:
    """See native/support/planes.hpp."""
    whole = len(data) - len(data) % size
    parts = [bytes([size])]
    for plane in map(np.ascontiguousarray, data[:whole].reshape(-1, size).T):
        choices = plane, np.diff(plane, prepend=np.uint8(0))
        plain, differences = (len(zstd.compress(each[: 1 << 16].data, 1)) for each in choices)
        parts += [bytes([differences < plain]), choices[differences < plain].tobytes()]
    return b"".join([*parts, data[whole:].tobytes()])


def decompressed(data: bytes) -> bytes | None:
    """The C++ core calls this. It gives None for an array that is damaged or too large."""
    decompressor = zstd.ZstdDecompressor()
    try:
        whole = decompressor.decompress(data, MOST_BYTES + 1)
    except zstd.ZstdError:
        return None
    return whole if decompressor.eof else None
