"""Finding a treebank's documents and their format."""

import logging
import re
from collections import Counter
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from smtflow.base.config.treebanks import TreebankSpec
from smtflow.base.errors import InputError
from smtflow.base.formats.trees import Tree
from smtflow.base.io.archives import entries
from smtflow.base.io.decoding import entry_lines
from smtflow.stages.treebank.conllu import read_conllu
from smtflow.stages.treebank.penn import read_penn
from smtflow.stages.treebank.sentence import Sentence, retokenise
from smtflow.stages.treebank.tiger import read_tiger

logger = logging.getLogger(__name__)

_TREEBANK_NAME = re.compile(
    r".*\.(ptb|mrg|penn|trees?|parse|xml|tiger|conllu)(\.(gz|bz2|xz))?", re.IGNORECASE
)


def read_treebank(
    paths: list[Path], language: str, spec: TreebankSpec, counts: Counter[str]
) -> Iterator[Tree]:
    """Lowercased trees in our tokenisation, with heads. `paths` stand for `spec.files`, if any."""
    if spec.files and len(spec.files) != len(paths):
        raise InputError(
            f"names {len(spec.files)} files, but {len(paths)} were given",
            "Give one path for each of `files`, in their order.",
            "--settings",
        )
    members = [file.member for file in spec.files] or [None] * len(paths)
    for path, member in zip(paths, members, strict=True):
        trees_before = counts["trees"]
        for origin, lines in sorted(_documents(path, member, spec)):
            counts["documents"] += 1
            for sentence in _sentences(lines, Path(origin), spec):
                if _is_masked(sentence):
                    counts["masked"] += 1
                    continue
                tree = retokenise(sentence, language)
                counts["trees"] += 1
                counts["words"] += len(tree.words())
                yield tree
        if counts["trees"] == trees_before:
            problem = (
                f"holds no trees but {counts['masked']} masked ones"
                if counts["masked"]
                else "holds no trees"
            )
            raise InputError(
                problem, "Check the path, and `member`, `include` and `exclude`.", path
            )
    if counts["masked"]:
        logger.warning("%s: skipped %d trees whose words are masked", paths[0], counts["masked"])


def _is_masked(sentence: Sentence) -> bool:
    """A treebank that may not publish some text has underscores in its place."""
    words = sentence.tree.words()
    return 2 * sum(not word.strip("_") for word in words) > len(words)


def _documents(
    path: Path, member: str | None, spec: TreebankSpec
) -> Iterator[tuple[str, list[str]]]:
    if path.is_dir():
        for file in path.rglob(member or "*"):
            if file.is_file() and (member or _TREEBANK_NAME.fullmatch(file.name)):
                yield from _documents(file, None, spec)
        return
    for entry in entries(path, member or "*", str(path)):
        name = PurePosixPath(entry.name).name
        was_named = member is not None or entry.origin == str(path)
        is_included = not spec.include or _matches(name, spec.include)
        is_wanted = is_included and not _matches(name, spec.exclude)
        if is_wanted and (was_named or _TREEBANK_NAME.fullmatch(name)):
            yield entry.origin, list(entry_lines(entry, spec.encoding))


def _matches(name: str, globs: list[str]) -> bool:
    return any(fnmatchcase(name, glob) or fnmatchcase(name, f"{glob}.*") for glob in globs)


def _sentences(lines: list[str], origin: Path, spec: TreebankSpec) -> Iterator[Sentence]:
    match _guess_format(lines, origin) if spec.format == "auto" else spec.format:
        case "tiger":
            return read_tiger("\n".join(lines), origin)
        case "conllu":
            return read_conllu(lines, origin)
        case _:
            return read_penn(lines, origin)


def _guess_format(lines: list[str], origin: Path) -> str:
    for number, line in enumerate(map(str.strip, lines), 1):
        if line.startswith("<"):
            return "tiger"
        if line.startswith("("):
            return "penn"
        if line[:1].isdigit():
            return "conllu"
        if line and not line.startswith(("#", "*", "%%")):
            raise InputError(
                "is in none of the treebank formats",
                "Give Penn brackets, TIGER-XML or CoNLL-U.",
                origin,
                number,
            )
    return "penn"
