"""Moses's text tables and weights, in and out."""

import gzip
import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from smtflow import _native
from smtflow.base.config.phrase import ReorderingModel
from smtflow.base.errors import InputError
from smtflow.base.formats.features import REORDERING_FEATURES, TRANSLATION_FEATURES
from smtflow.base.io.decoding import read_user_lines
from smtflow.base.io.files import atomic_output
from smtflow.base.running.memory import Memory
from smtflow.stages.lm.files import read_blocks
from smtflow.stages.phrases.extract import DEFAULT_MEMORY_MB, describe_counts

_FEATURES = {
    "TranslationModel0": TRANSLATION_FEATURES,
    "LexicalReordering0": REORDERING_FEATURES,
    "WordPenalty0": ("word_penalty",),
    "PhrasePenalty0": ("phrase_penalty",),
    "UnknownWordPenalty0": ("unknown_word",),
    "Distortion0": ("distortion",),
}


def import_tables(
    phrase_table: Path,
    reordering_table: Path | None,
    output: Path,
    reordering: ReorderingModel = "word",
    unescape: bool = True,
    memory_mb: int = DEFAULT_MEMORY_MB,
) -> dict[str, int]:
    """Write the binary table of Moses's text tables, which may be compressed."""
    workspace = Memory(output, memory_mb).workspace()
    importer = _native.phrase.MosesImporter(output.absolute(), unescape, workspace)
    is_empty = True
    for block in read_blocks(phrase_table):
        importer.add_phrase_lines(block, phrase_table)
        is_empty = is_empty and block.isspace()
    if is_empty:
        raise InputError("holds no phrase pairs", "Give a Moses phrase table.", phrase_table)
    if reordering_table is None:
        return describe_counts(importer.commit("none"))
    for block in read_blocks(reordering_table):
        importer.add_reordering_lines(block, reordering_table)
    return describe_counts(importer.commit(reordering))


def export_tables(
    table: Path,
    phrase_table: Path,
    reordering_table: Path | None = None,
    escape: bool = True,
    sentences: Sequence[str] | None = None,
) -> dict[str, int]:
    """Write Moses's text tables; with `sentences`, only the pairs that can translate them."""
    exporter = _native.phrase.MosesExporter(table, escape, sentences)
    if reordering_table and not exporter.has_reordering:
        raise InputError("has no reordering model", "Export only the phrase table.", table)
    pairs = 0
    with ExitStack() as files:
        write_phrases = files.enter_context(_writer(phrase_table))
        write_reorderings = reordering_table and files.enter_context(_writer(reordering_table))
        for phrases, reorderings in iter(exporter.next_lines, (b"", b"")):
            pairs += phrases.count(b"\n")
            write_phrases(phrases)
            if write_reorderings:
                write_reorderings(reorderings)
    return {"phrase_pairs": pairs}


@contextmanager
def _writer(path: Path) -> Iterator[Callable[[bytes], int]]:
    with atomic_output(path) as partial, partial.open("wb") as file:
        if path.suffix != ".gz":
            yield file.write
            return
        with gzip.GzipFile("", "wb", compresslevel=1, fileobj=file, mtime=0) as compressed:
            yield compressed.write


def read_moses_weights(path: Path) -> dict[str, float]:
    """The [weight] section of a moses.ini, under the phrase-based decoder's feature names."""
    weights = {"unknown_word": 1.0}  # Moses's value where the file has none.
    section = ""
    found = False
    for number, raw_line in enumerate(read_user_lines(path), 1):
        line = raw_line.partition("#")[0].strip()
        if line.startswith("["):
            section = line
        elif line and section == "[weight]":
            weights |= _parse_weights(line, path, number)
            found = True
    if not found:
        raise InputError("has no weights in a [weight] section", "Give a moses.ini.", path)
    return weights


def _parse_weights(line: str, path: Path, number: int) -> dict[str, float]:
    name, _, numbers = (part.strip() for part in line.partition("="))
    features = (name.lower(),) if re.fullmatch("LM[0-9]+", name) else _FEATURES.get(name)
    if features is None:
        remedy = f"Keep to LM0, LM1 and so on, and {', '.join(_FEATURES)}."
        raise InputError(f"weights the unsupported feature {name!r}", remedy, path, number)
    try:
        values = [float(text) for text in numbers.split()]
    except ValueError:
        values = []
    if len(values) != len(features) or not all(map(math.isfinite, values)):
        problem = f"does not give {name} exactly {len(features)} finite weights"
        raise InputError(problem, "Correct the line.", path, number)
    return dict(zip(features, values, strict=True))
