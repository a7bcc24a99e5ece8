"""Turns the text tables into Moses2's ProbingPT, which it maps and need not parse."""

import math
import operator
from collections.abc import Iterable, Iterator
from itertools import groupby, takewhile

from smtflow.base.formats.features import REORDERING_FEATURES, TRANSLATION_FEATURES
from smtflow.stages.engines.moses.table import PROBING, REORDERING_TABLE, TABLE, TableDescription
from smtflow.stages.engines.moses.work import Workshop

_PROGRAM = "CreateProbingPT"
_SLOTS_PER_SOURCE = 1.2  # Its hash table has this many.
_HIGHEST_LOAD = 0.95
# Moses2 scores the translations of this many frequent source sides once, at the start of a run.
_CACHED_SOURCES = 2000


def create_probing_table(work: Workshop, description: TableDescription) -> None:
    table = TABLE
    options: list[object] = ["--num-scores", len(TRANSLATION_FEATURES), "--log-prob"]
    if description.reordering != "none":
        table = _merge_reordering(work)
        options += ["--num-lex-scores", len(REORDERING_FEATURES)]
    with (work / table).open("rb") as lines:
        sources, prefixes = count_sources(lines)
    if description.decoder == "hiero":
        options.append("--scfg")
        sources += _pad(work, padding(sources, prefixes))
    options += ["--max-cache-size", _CACHED_SOURCES]
    work.run(_PROGRAM, "--input-pt", table, "--output-dir", PROBING, *options)
    work.require_equal(_PROGRAM, {"the text": sources, "its result": _stored_sources(work)})


def count_sources(lines: Iterable[bytes]) -> tuple[int, int]:
    """The distinct source sides of a sorted table, and their distinct prefixes, whole ones too."""
    sources = prefixes = 0
    previous: list[bytes] = []
    for source, _ in groupby(line.partition(b" ||| ")[0] for line in lines):
        symbols = source.removesuffix(b" [X]").split(b" ")
        sources += 1
        shared = sum(takewhile(bool, map(operator.eq, previous, symbols)))
        prefixes += len(symbols) - shared
        previous = symbols
    return sources, prefixes


def padding(sources: int, prefixes: int) -> int:
    """How many unused source sides make room for a grammar's prefixes.

    CreateProbingPT sizes its hash table by the source sides, but also stores their prefixes. It
    aborts if they do not fit.
    """
    usable = _SLOTS_PER_SOURCE * _HIGHEST_LOAD
    return max(0, math.ceil((prefixes + 2 - usable * sources) / (usable - 1)))


def _pad(work: Workshop, count: int) -> int:
    """No escaped input holds these words, and CreateProbingPT sorts a grammar itself."""
    with (work / TABLE).open("ab") as table:
        table.writelines(
            b"<unused%d> [X] ||| <unused> [X] ||| 1 1 1 1 ||| 0-0 ||| 0 0 0 ||| |||\n" % number
            for number in range(count)
        )
    return count


def _merge_reordering(work: Workshop) -> str:
    """Moses2 finds the reordering scores in a property of each phrase pair."""

    def merged(phrases: Iterable[bytes], reorderings: Iterable[bytes]) -> Iterator[bytes]:
        for phrase, reordering in zip(phrases, reorderings, strict=True):
            pair, separator, scores = reordering.rpartition(b"|||")
            if not phrase.startswith(pair + separator):
                raise work.failure("lexical-reordering-score", "scored other pairs than `score`")
            yield b"%s {{LexRO %s}}\n" % (phrase.rstrip(), scores.strip())

    with (
        (work / TABLE).open("rb") as phrases,
        (work / REORDERING_TABLE).open("rb") as reorderings,
        (work / "merged").open("wb") as output,
    ):
        output.writelines(merged(phrases, reorderings))
    return "merged"


def _stored_sources(work: Workshop) -> int:
    """CreateProbingPT does not check that its own call of `sort` succeeds."""
    config = work / PROBING / "config"
    fields = config.read_text().split() if config.is_file() else []
    return int(dict(zip(fields[::2], fields[1::2], strict=False)).get("uniq_entries", 0))
