"""The bytes of a user's file, which may be compressed or a member of an archive.

Containers are recognised by their content, not their name. Members are only ever read as
streams, and links are skipped, so an archive cannot make us write or read anywhere else.
"""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import IO, Any

from smtflow.base.errors import InputError
from smtflow.base.io import compression

_MAX_LAYERS = 4
_ARCHIVE_NAME = re.compile(r"\.(zip|tar|t[gbx]z2?|tar\.\w+)$", re.IGNORECASE)
# An office document is a zip file too.
_DOCUMENT_PARTS = frozenset(["[Content_Types].xml", "mimetype"])
_LARGEST_BUFFERED = 64 << 20
_DAMAGE = (
    EOFError,
    zlib.error,
    lzma.LZMAError,
    compression.ZstdError,
    tarfile.TarError,
    zipfile.BadZipFile,
)


@dataclass(frozen=True)
class Entry:
    """One file's decompressed bytes. The stream can be rewound."""

    name: str
    """The member's name in its archive, or else the file's."""
    origin: str
    """How messages name it."""
    stream: IO[bytes]


def entries(source: Path | bytes, pattern: str | None, origin: str) -> Iterator[Entry]:
    """The archive's members that match `pattern`, in stored order, or else the file itself.

    The pattern is a glob on the end of the member's path, so `const/*.ptb` also finds
    `release-2/const/a.ptb`. Unless it begins with `*`, deeper copies (`release-2/old/const/a.ptb`)
    are then left out. An entry's stream is valid until the next entry is taken.
    """
    with ExitStack() as stack, explain_damage(origin):
        stream = _decompress(_open(source, stack), stack)
        yield from _within(Entry(PurePosixPath(origin).name, origin, stream), pattern, _MAX_LAYERS)


def _within(file: Entry, pattern: str | None, depth: int) -> Iterator[Entry]:
    """A pattern that no member matches may name one of an inner archive: `de-en.tgz/train.de`."""
    with ExitStack() as stack:
        members = _list_members(file.stream, stack)
        if members is None:
            yield file
            return
        if depth == 0:
            problem = f"has archives more than {_MAX_LAYERS} deep"
            raise InputError(problem, "Unpack the outer ones.", file.origin)
        names = [name for name in members if not _is_finder_litter(name)]
        inner = _inner_archives(names, pattern)
        for name in inner or _select(names, pattern, file.origin):
            with ExitStack() as opened:
                stream = _decompress(opened.enter_context(members[name]()), opened)
                member = Entry(name, f"{file.origin}:{name}", stream)
                rest = inner.get(name, "*" if pattern == "*" else None)
                yield from _within(member, rest, depth - 1)


def _inner_archives(names: list[str], pattern: str | None) -> dict[str, str]:
    """The members to look into, each with what is left of the pattern."""
    if pattern is None or any(_matches(name, pattern) for name in names):
        return {}
    archives = [name for name in names if _ARCHIVE_NAME.search(name)]
    for joint in re.finditer("[/:]", pattern):
        if named := [name for name in archives if _matches(name, pattern[: joint.start()])]:
            return dict.fromkeys(named, pattern[joint.end() :])
    if len(archives) > 1:  # Each may have such a member, of another language pair.
        return {}
    return dict.fromkeys(archives, pattern)


@contextmanager
def explain_damage(origin: str) -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, OSError) as error:
        # gzip and bz2 report bad data as an OSError without a number.
        if isinstance(error, OSError) and error.errno is not None:
            raise
        raise InputError(
            f"is truncated or damaged ({error})", "Download or copy it again.", origin
        ) from None


def _open(source: Path | bytes, stack: ExitStack) -> IO[bytes]:
    if isinstance(source, bytes):
        return io.BytesIO(source)
    file = stack.enter_context(source.open("rb"))
    return file if file.seekable() else io.BytesIO(file.read())


def _peek(stream: IO[bytes], size: int) -> bytes:
    head = stream.read(size)
    stream.seek(0)
    return head


def _decompress(stream: Any, stack: ExitStack) -> IO[bytes]:
    for _ in range(_MAX_LAYERS):
        head = _peek(stream, 10)
        if head.startswith(b"\x1f\x8b"):
            stream = stack.enter_context(gzip.GzipFile(fileobj=stream, mode="rb"))
        elif head.startswith(b"BZh") and head[4:] in (b"1AY&SY", b"\x17rE8P\x90"):
            stream = stack.enter_context(bz2.BZ2File(stream))
        elif head.startswith(b"\xfd7zXZ\x00"):
            stream = stack.enter_context(lzma.LZMAFile(stream))  # noqa: SIM115
        elif head.startswith(compression.MAGIC):
            stream = stack.enter_context(compression.ZstdFile(stream))
        else:
            break
    return stream


def _list_members(stream: IO[bytes], stack: ExitStack) -> dict[str, Callable[[], Any]] | None:
    """What opens each regular file of an archive; None if the stream is no archive."""
    head = _peek(stream, 265)
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        try:
            zipped = stack.enter_context(zipfile.ZipFile(stream))
        except (NotImplementedError, ValueError) as error:
            raise zipfile.BadZipFile(error) from None
        if _DOCUMENT_PARTS & set(zipped.namelist()):
            stream.seek(0)
            return None
        return {
            _zip_name(info): _zip_opener(zipped, info)
            for info in zipped.infolist()
            if not info.filename.endswith("/")
        }
    if head[257:265] in (b"ustar\x0000", b"ustar  \x00"):
        tar = stack.enter_context(tarfile.TarFile(fileobj=stream))
        return {info.name: _tar_opener(tar, info) for info in tar if info.isfile()}
    return None


def _zip_name(info: zipfile.ZipInfo) -> str:
    """Many programs store names in UTF-8 without saying so, and Python then takes code page 437."""
    try:
        return info.filename.encode("cp437").decode()
    except UnicodeError:
        return info.filename


def _tar_opener(tar: tarfile.TarFile, info: tarfile.TarInfo) -> Callable[[], Any]:
    """Readers rewind their stream, which in a compressed tar means unpacking it from its start.

    So all but large members, of which there can be only few, are read into memory.
    """

    def open_member() -> Any:
        member: Any = tar.extractfile(info)
        return io.BytesIO(member.read()) if info.size <= _LARGEST_BUFFERED else member

    return open_member


def _zip_opener(zipped: zipfile.ZipFile, info: zipfile.ZipInfo) -> Callable[[], Any]:
    def open_member() -> IO[bytes]:
        try:
            return zipped.open(info)
        except (RuntimeError, ValueError) as error:  # Encrypted, or an unknown compression.
            raise zipfile.BadZipFile(error) from None

    return open_member


def _select(names: list[str], pattern: str | None, origin: str) -> list[str]:
    chosen = names if pattern is None else [name for name in names if _matches(name, pattern)]
    if not chosen or (pattern is None and len(chosen) > 1):
        listing = ", ".join(names[:6]) + (", ..." if len(names) > 6 else "")
        problem = f"holds {len(names)} files" if pattern is None else f"has no member {pattern!r}"
        nested = any(map(_ARCHIVE_NAME.search, names)) * "; or to ARCHIVE/MEMBER"
        raise InputError(problem, f"Set `member` to one of: {listing or '(none)'}{nested}", origin)
    nearest = min(map(_depth, chosen)) if pattern and not pattern.startswith("*") else None
    return [name for name in chosen if nearest in (None, _depth(name))]


def _depth(name: str) -> int:
    return len(PurePosixPath(name).parts)


def _matches(name: str, pattern: str) -> bool:
    name, pattern = unicodedata.normalize("NFC", name), unicodedata.normalize("NFC", pattern)
    return name == pattern or fnmatchcase(name, pattern) or fnmatchcase(name, f"*/{pattern}")


def _is_finder_litter(name: str) -> bool:
    path = PurePosixPath(name)
    return "__MACOSX" in path.parts or path.name.startswith("._") or path.name == ".DS_Store"
