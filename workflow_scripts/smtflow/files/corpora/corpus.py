"""From a corpus's files to raw, tokenised and lowercased lines, all kept in place."""

import logging
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import permutations
from pathlib import Path
from typing import Any

from smtflow.base.config.corpora import CorpusSpec, FileSpec, TextState, side_name
from smtflow.base.config.text import Tokenisers
from smtflow.base.errors import InputError
from smtflow.base.io.compression import SUFFIX, writing_bytes
from smtflow.base.io.files import atomic_output, read_lines
from smtflow.files.corpora.check import Side, check_corpus
from smtflow.files.corpora.contractions import join_contractions
from smtflow.files.corpora.origins import origins
from smtflow.files.corpora.references import with_all_references
from smtflow.files.reading.languages import looks_more_like, words_of
from smtflow.files.reading.readers import Source, read_rows, string_names
from smtflow.language.protect.messages import as_models_see_it
from smtflow.language.tokens import tokenise
from smtflow.language.tokens.casing import Casing
from smtflow.language.tokens.tokenisers import Tokeniser

logger = logging.getLogger(__name__)

_SAMPLE_LINES = 500
_FEW_LINES, _FEW_SHARE = 3, 0.01


@dataclass
class _Side:
    """One text of the corpus, and what is learnt about it while reading."""

    language: str
    reference: int
    origin: str = ""
    lines: int = 0
    empty_lines: int = 0
    repaired_lines: int = 0
    first_empty_line: int | None = None
    sample: list[str] = field(default_factory=list)

    def name(self, kind: str) -> str:
        return side_name(kind, self.language, self.reference)

    def note(self, line: str) -> None:
        self.lines += 1
        if not line:
            self.empty_lines += 1
            self.first_empty_line = self.first_empty_line or self.lines
        elif len(self.sample) < _SAMPLE_LINES:
            self.sample.append(line)


def tokeniser(state: TextState, language: str) -> Callable[[str], str]:
    """What makes cased tokens of text in that state."""
    if not state.tokenised:
        return partial(tokenise.tokenise, language=language)
    if state.retokenise:
        return partial(tokenise.retokenise, language=language)
    return tokenise.adopt_tokens


def cased_tokens(
    state: TextState, method: Tokeniser, lines: Iterable[str], threads: int, protect: bool = False
) -> Iterator[str]:
    if not state.tokenised:
        return method.cased(map(as_models_see_it, lines) if protect else lines, threads)
    tokens = tokenise.map_lines(tokeniser(state, method.language), lines, threads)
    return map(tokenise.mark_quotes, tokens) if method.is_reversible else tokens


def read_corpus(
    spec: CorpusSpec,
    paths: Sequence[Path],
    folder: Path,
    threads: int = 1,
    raw_only: bool = False,
    tokenisers: Tokenisers | None = None,
    for_training: bool = False,
    compress: bool = False,
) -> dict[str, Any]:
    """Write raw.*, cased.* and tokens.* into `folder`. `paths` follow `spec.all_files()`.

    In text `for_training`, a few lines that cannot be decoded are left empty. With
    `compress`, the names end in .zst.
    """
    files = spec.all_files()
    if len(paths) != len(files):
        raise InputError(
            f"the corpus has {len(files)} files, but {len(paths)} are given",
            "Give one path for each, with the languages in alphabetical order.",
        )
    spec, paths = with_all_references(spec, paths)
    sides, undecodable = _list_sides(spec), 0
    with ExitStack() as outputs:

        def reserve(kind: str, side: _Side) -> Path:
            return outputs.enter_context(
                atomic_output(folder / (side.name(kind) + SUFFIX * compress))
            )

        raw = [reserve("raw", side) for side in sides]
        with ExitStack() as stack:
            writers = [stack.enter_context(writing_bytes(path)) for path in raw]
            for source, held in sources_of(spec, paths, for_training):
                before = sides[held][0].lines
                _write_raw(source, sides[held], writers[held], spec.join_contractions)
                undecodable += _count_undecodable(source, sides[held][0].lines - before)
        for side in sides if spec.more_files else ():
            side.origin = origins(spec)[side.name("tokens")]
        _check(sides, spec.check_languages)
        firsts = [
            Side(side.language, side.origin, path)
            for side, path in zip(sides, raw, strict=True)
            if side.reference == 1
        ]
        warnings = list(check_corpus(firsts, spec.check_languages))
        for warning in warnings:
            logger.warning("warning: %s", warning)
        counts = {}
        for side, path in zip(sides, raw, strict=True):
            total = 0
            if not raw_only:
                files_out = reserve("cased", side), reserve("tokens", side)
                chosen = tokenisers or Tokenisers()
                method = Tokeniser(side.language, chosen.of(side.language))
                lines = cased_tokens(spec, method, read_lines(path), threads, chosen.protect)
                total = write_cased(lines, *files_out, method.casing)
            counts[side.name("tokens")] = {"tokens": total, "empty_lines": side.empty_lines}
    return {
        "lines": sides[0].lines,
        "cased": spec.cased,
        "files": counts,
        "origins": origins(spec),
        "undecodable": undecodable,
        "repaired_lines": sum(side.repaired_lines for side in sides),
        "warnings": warnings,
    }


def _count_undecodable(source: Source, lines: int) -> int:
    if not (faulty := source.faulty_lines):
        return 0
    if len(faulty) > max(_FEW_LINES, _FEW_SHARE * lines):
        problem = f"has {len(faulty):,} lines that cannot be decoded, this the first"
        raise InputError(problem, "Name the file's real `encoding`.", source.origin, faulty[0])
    message = "%s: %d lines cannot be decoded and are dropped, the first at line %d"
    logger.warning(message, source.origin, len(faulty), faulty[0])
    return len(faulty)


def _list_sides(spec: CorpusSpec) -> list[_Side]:
    seen: Counter[str] = Counter()
    sides = []
    for language in spec.sides():
        seen[language] += 1
        sides.append(_Side(language, seen[language]))
    return sides


def sources_of(
    spec: CorpusSpec, paths: Sequence[Path], for_training: bool
) -> Iterator[tuple[Source, slice]]:
    """Yields how to read each of the corpus's files, and which of `spec.sides()` that holds."""
    files, sides, names = spec.all_files(), spec.sides(), None
    for index, (file, path) in enumerate(zip(files, paths, strict=True)):
        held = slice(None) if spec.file else slice(index, index + 1)
        source = _source(spec, file, path, sides[held])
        names = names or string_names(source)
        # A file that is listed again gives its next reference.
        earlier = [] if spec.file else list(zip(files[:index], sides, strict=False))
        reference = 1 + earlier.count((file, sides[held][0]))
        faulty_lines: list[int] | None = [] if for_training else None
        yield replace(source, reference=reference, names=names, faulty_lines=faulty_lines), held


def _source(spec: CorpusSpec, file: FileSpec, path: Path, languages: list[str]) -> Source:
    # Name the user's own file, not the link to it that `smtflow download` made.
    origin = str(path.resolve() if path.is_symlink() and path.is_file() else path)
    kind = spec.format
    name = file.member or file.path or file.url or ""
    if kind == "auto" and spec.file and re.search(r"\.tsv\b[^/]*$", name):
        kind = "tsv"
    return Source(
        path, origin, languages, file.member, kind, spec.encoding, spec.columns, spec.header
    )


def _write_raw(source: Source, sides: list[_Side], files: Sequence[Any], repair: bool) -> None:
    for side in sides:
        side.origin = source.origin + (f" ({source.member})" if source.member else "")
    for row in read_rows(source):
        for side, file, line in zip(sides, files, row, strict=True):
            if repair and (joined := join_contractions(line, side.language)) != line:
                line, side.repaired_lines = joined, side.repaired_lines + 1
            side.note(line)
            file.write(f"{line}\n".encode())


def write_cased(lines: Iterable[str], cased: Path, tokens: Path, casing: Casing) -> int:
    """Returns the number of tokens."""
    total = 0
    with writing_bytes(cased) as cased_file, writing_bytes(tokens) as tokens_file:
        for line in lines:
            cased_file.write(f"{line}\n".encode())
            tokens_file.write(f"{casing.lower(line)}\n".encode())
            total += line.count(" ") + bool(line)
    return total


def _check(sides: list[_Side], check_languages: bool) -> None:
    for side in sides:
        if side.empty_lines == side.lines:
            raise InputError(
                f"has no text in {side.language}: the corpus or reference is empty",
                "Give a file with one sentence a line, or name its `format`.",
                side.origin,
            )
    for side in sides:
        if side.lines != sides[0].lines:
            raise InputError(
                f"has {sides[0].lines} lines, but {side.origin} has {side.lines}",
                "Give files that match line for line.",
                sides[0].origin,
            )
        if side.empty_lines:
            message = "%s: %d empty lines in %s, the first at line %d"
            logger.warning(
                message, side.origin, side.empty_lines, side.language, side.first_empty_line
            )
    if check_languages:
        _check_languages(sides)


def _check_languages(sides: list[_Side]) -> None:
    for side, other in permutations(sides, 2):
        if side.language != other.language and looks_more_like(
            other.language, words_of(side.sample), words_of(other.sample)
        ):
            raise InputError(
                f"is given as {side.language} but looks like {other.language}, and the "
                f"{other.language} text in {other.origin} does not: the languages look swapped",
                "Swap them, or set `check_languages: false` for this corpus.",
                side.origin,
            )
