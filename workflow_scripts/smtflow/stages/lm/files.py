"""Reading and writing models as ARPA text or as the binary store."""

import codecs
import gzip
import logging
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from smtflow import _native
from smtflow.base.errors import InputError
from smtflow.base.formats.model_file import binary_kind
from smtflow.base.io.archives import entries, explain_damage
from smtflow.base.io.decoding import LONGEST_LINE, endless_line
from smtflow.base.io.files import atomic_output, remove
from smtflow.base.running.memory import Memory

logger = logging.getLogger(__name__)

NgramTrie = Any
"""The C++ core's form of a whole model, in memory or in temporary files."""

_BLOCK_BYTES = 1 << 20


def read_blocks(path: Path) -> Iterator[bytes]:
    """A UTF-8 file, plain or compressed, as blocks of whole lines with no word changed."""
    for entry in entries(path, None, str(path)):
        lines = 0
        with explain_damage(entry.origin):
            while block := entry.stream.read(_BLOCK_BYTES) + entry.stream.readline(LONGEST_LINE):
                if lines == 0:
                    block = block.removeprefix(codecs.BOM_UTF8)
                    block = block if b"\n" in block else block.replace(b"\r", b"\n")
                if len(block) - block.rfind(b"\n") > LONGEST_LINE:
                    raise endless_line(str(path), lines + block.count(b"\n") + 1)
                _require_utf8(block, path, lines + 1)
                lines += block.count(b"\n")
                yield block


def _require_utf8(block: bytes, path: Path, first_line: int) -> None:
    try:
        block.decode()
    except UnicodeDecodeError as error:
        line = first_line + block.count(b"\n", 0, error.start)
        raise InputError("is not UTF-8", "Convert the file to UTF-8.", path, line) from None


def read_sentences(path: Path) -> Iterator[str]:
    """The lines of a tokenised text, read as training reads them."""
    for block in read_blocks(path):
        yield from block.decode().removesuffix("\n").split("\n")


def read_ngrams(path: Path, threads: int = 1, memory: Memory | None = None) -> NgramTrie:
    """Load a binary store or an ARPA file, which may be compressed."""
    workspace = (memory or Memory(None)).workspace()
    if binary_kind(path) is not None:
        return _native.lm.read_store(_native.lm.LanguageModel(path), workspace, threads)
    reader = _native.lm.ArpaReader(path, workspace, threads)
    for block in read_blocks(path):
        reader.add_lines(block)
    has_unknown_word = reader.has_unknown_word
    if reader.rounded_to_one:
        logger.warning(
            "%s: %d log10 probabilities just above 0 are read as 0", path, reader.rounded_to_one
        )
    ngrams = reader.finish()
    if not has_unknown_word:
        logger.warning("%s: has no <unk>; unknown words get a log10 probability of -100", path)
    return ngrams


def write_ngrams(ngrams: NgramTrie, path: Path, threads: int = 1, packed: bool = False) -> None:
    """Write ARPA where the name ends in .arpa or .arpa.gz, and the binary store otherwise."""
    if path.is_char_device() or path.is_fifo():
        raise InputError("is not a regular file", "Give a file name for the model.", path)
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.name.endswith(".arpa"):
        ngrams.write_arpa(path, threads)
    elif path.name.endswith(".arpa.gz"):
        _write_compressed_arpa(ngrams, path, threads)
    elif packed:
        ngrams.write_packed_store(path, threads)
    else:
        ngrams.write_store(path, threads)


def _write_compressed_arpa(ngrams: NgramTrie, path: Path, threads: int) -> None:
    with atomic_output(path) as partial:
        plain = partial.with_suffix("")
        try:
            ngrams.write_arpa(plain, threads)
            with (
                plain.open("rb") as source,
                partial.open("wb") as file,
                gzip.GzipFile("", "wb", compresslevel=3, fileobj=file, mtime=0) as target,
            ):
                shutil.copyfileobj(source, target)
        finally:
            remove(plain)
