"""Witten-Bell models from n-gram counts laid out as in the Web 1T corpora."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from smtflow import _native
from smtflow.base.config.lm import Web1tSettings
from smtflow.base.errors import InputError
from smtflow.base.running.memory import Memory
from smtflow.stages.lm.files import read_blocks, read_sentences, write_ngrams

_MARKERS = ("<S>", "</S>", "<UNK>")
_BYTES_PER_SPELLING = 250
_UNIGRAM = re.compile(r"([^ \t\r]+)[ \t]+([0-9]{1,19})[ \t\r]*")


def train_from_counts(
    folder: Path,
    output: Path,
    settings: Web1tSettings,
    threads: int = 1,
    memory_mb: int | None = None,
    packed: bool = False,
) -> dict[str, Any]:
    """Write the model, and return what was counted."""
    files = [_count_files(folder, order) for order in range(1, settings.order + 1)]
    memory = Memory(output, memory_mb, threads)
    lines = sum(block.count(b"\n") for block in read_blocks(files[0][0]))
    memory.require(_BYTES_PER_SPELLING * lines)
    workspace = memory.workspace("raise `min_word_count`")
    estimator = _native.lm.WittenBell(settings.order, settings.min_ngram_count, workspace, threads)
    for spelling, word in _choose_words(files[0][0], settings):
        estimator.add_word(spelling, word)
    for order, paths in enumerate(files, 1):
        for path in paths:
            estimator.begin_file(path, order)
            for block in read_blocks(path):
                estimator.add_lines(block)
    ngrams = estimator.estimate()
    write_ngrams(ngrams, output, threads, packed)
    return {"files": sum(map(len, files)), "ngrams": ngrams.counts}


def _count_files(folder: Path, order: int) -> list[Path]:
    """Leaves out the indexes, totals and re-sorted vocabulary that lie beside the counts."""
    stem = "vocab" if order == 1 else rf"{order}gm-\d+"
    pattern = re.compile(rf"({stem})(\.gz|\.bz2|\.xz)?")
    # A file that was unpacked beside its original counts once.
    found = {
        match[1]: path
        for path in sorted((folder / f"{order}gms").glob("*"), reverse=True)
        if (match := pattern.fullmatch(path.name))
    }
    if not found:
        expected = "1gms/vocab" if order == 1 else f"{order}gms/{order}gm-0000"
        raise InputError(
            f"has no {order}-gram counts",
            f"Give the folder that holds {expected}, plain or compressed"
            + ("." if order == 1 else ", or lower the order."),
            folder,
        )
    return sorted(found.values())


def _read_unigrams(path: Path, lowercase: bool) -> Iterator[tuple[str, str, int]]:
    """Each spelling, the word that it counts as, and its count."""
    for number, line in enumerate(read_sentences(path), 1):
        if match := _UNIGRAM.fullmatch(line):
            if match[1] not in _MARKERS:
                yield match[1], match[1].lower() if lowercase else match[1], int(match[2])
        elif line.strip():
            raise InputError(
                "is not a word and its count", "Give counts in the Web 1T format.", path, number
            )


def _choose_words(path: Path, settings: Web1tSettings) -> Iterator[tuple[str, str]]:
    totals: Counter[str] = Counter()
    for _, word, count in _read_unigrams(path, settings.lowercase):
        totals[word] += count
    if max(totals.values(), default=0) < settings.min_word_count:
        raise InputError(
            f"has no word with a count of {settings.min_word_count} or more",
            "Lower `min_word_count`.",
            path,
        )
    for spelling, word, _ in _read_unigrams(path, settings.lowercase):
        if totals[word] >= settings.min_word_count:
            yield spelling, word
