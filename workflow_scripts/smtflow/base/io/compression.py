"""Zstandard for the large files that steps only ever read from start to end.

A file is compressed when its name ends in .zst, and is recognised by its first bytes when it is
read. After the text comes a frame that `zstd` skips, with the text's length in bytes. The planner
sizes jobs by it without unpacking the file.
"""

import io
import struct
import sys
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from smtflow.base.errors import InputError

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

SUFFIX = ".zst"
MAGIC = b"\x28\xb5\x2f\xfd"
ZstdFile, ZstdError = zstd.ZstdFile, zstd.ZstdError

_LENGTH_FRAME = struct.Struct("<8sQ")
_LENGTH_HEADER = struct.pack("<II", 0x184D2A5E, 8)
_BUFFER_BYTES = 1 << 20


@contextmanager
def reading_bytes(path: Path) -> Iterator[IO[bytes]]:
    """The file's bytes, unpacked if it is compressed. It may be a pipe."""
    with path.open("rb") as file:
        if not file.peek(len(MAGIC)).startswith(MAGIC):
            yield file
            return
        try:
            unpacked: Any = ZstdFile(file)
            with io.BufferedReader(unpacked, _BUFFER_BYTES) as buffered:
                yield buffered
        except (ZstdError, EOFError) as error:
            remedy = "Delete it, and run the step that made it again."
            raise InputError(f"is truncated or damaged ({error})", remedy, path) from None


def blocks(path: Path) -> Generator[bytes, int, None]:
    """The C++ core reads a compressed file through this. It sends the size of each next block."""
    with reading_bytes(path) as file:
        size = yield b""
        while True:
            size = yield file.read(size)


@contextmanager
def writing_bytes(path: Path, level: int = 3) -> Iterator[IO[bytes]]:
    """A new file, which is compressed if its name asks for that."""
    with path.open("wb") as file:
        if path.suffix != SUFFIX:
            yield file
            return
        parameter = zstd.CompressionParameter
        options: Any = {parameter.compression_level: level, parameter.checksum_flag: 1}
        packed: Any = ZstdFile(file, "wb", options=options)
        with io.BufferedWriter(packed, _BUFFER_BYTES) as buffered:
            yield buffered
            length = buffered.tell()
        if not length:  # The library then writes no frame, and so none of the first bytes.
            file.write(zstd.compress(b""))
        file.write(_LENGTH_FRAME.pack(_LENGTH_HEADER, length))


def unpacked_size(path: Path) -> int:
    """Returns bytes. A file that `writing_bytes` did not compress counts with its own size."""
    size = path.stat().st_size
    if path.suffix != SUFFIX or size < _LENGTH_FRAME.size:
        return size
    with path.open("rb") as file:
        file.seek(size - _LENGTH_FRAME.size)
        header, length = _LENGTH_FRAME.unpack(file.read())
    return length if header == _LENGTH_HEADER else size
