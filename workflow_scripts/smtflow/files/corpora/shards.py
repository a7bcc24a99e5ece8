"""Tokenising a large corpus in parts, with the same result as `corpus.read_corpus`."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from smtflow.base.config.corpora import TextState
from smtflow.base.config.text import Tokenisers
from smtflow.base.io.compression import SUFFIX
from smtflow.base.io.files import (
    atomic_output,
    count_lines,
    read_json,
    read_lines,
    write_counts,
    write_lines,
)
from smtflow.base.io.folders import link_or_copy
from smtflow.base.io.gather import added, counts_path
from smtflow.base.io.lines import shard_range
from smtflow.files.corpora.corpus import cased_tokens, write_cased
from smtflow.language.tokens.tokenisers import Tokeniser


def tokenise_shard(
    raw: Path,
    output: Path,
    state: TextState,
    index: int,
    count: int,
    threads: int,
    tokenisers: Tokenisers | None = None,
) -> None:
    files, chosen = {}, tokenisers or Tokenisers()
    with atomic_output(output) as folder:
        folder.mkdir()
        for path in sorted(raw.glob("raw.*")):
            side = path.name.removeprefix("raw.")
            part = shard_range(count_lines(path), index, count)
            lines = islice(read_lines(path), part.start, part.stop)
            cased, tokens = folder / f"cased.{side}", folder / f"tokens.{side}"
            language = side.partition(".")[0]
            method = Tokeniser(language, chosen.of(language))
            split = cased_tokens(state, method, lines, threads, chosen.protect)
            total = write_cased(split, cased, tokens, method.casing)
            files[tokens.name.removesuffix(SUFFIX)] = {"tokens": total}
        write_counts(output, {"files": files})


def gather_corpus(raw: Path, parts: Sequence[Path], output: Path) -> None:
    counts = read_json(counts_path(raw))
    for part in parts:
        counts = added(counts, read_json(counts_path(part)))
    with atomic_output(output) as folder:
        link_or_copy(raw, folder)
        for name in sorted(path.name for path in parts[0].glob("[!.]*")):
            write_lines(folder / name, (line for part in parts for line in read_lines(part / name)))
        write_counts(output, counts)
