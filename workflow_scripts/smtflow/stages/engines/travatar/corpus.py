"""Checks the training data and spells it for Travatar, whose extractor checks nothing."""

import re
from contextlib import ExitStack
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.formats.forests import is_forest_line
from smtflow.base.formats.trees import parse_tree
from smtflow.base.io.files import read_parallel, split_tokens
from smtflow.stages.engines.travatar.escapes import escape, escape_sentence, format_penn

FILES = ("trees", "source", "target", "links")
MAX_WORDS = 255  # As in the builtin extraction.

_LINK = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")


def write_corpus(trees: Path, target: Path, links: Path, folder: Path) -> dict[str, int]:
    """Write FILES, without the pairs that have no tree, no links or too many words."""
    pairs = kept = 0
    with ExitStack() as stack:
        files = [stack.enter_context((folder / name).open("wb")) for name in FILES]
        for pairs, lines in enumerate(read_parallel(trees, target, links), 1):
            if is_forest_line(lines[0]):
                remedy = "Train on the 1-best trees."
                raise InputError("holds a tab, as only a forest does", remedy, trees, pairs)
            if (tree := parse_tree(lines[0], trees, pairs)) is None:
                continue
            words = tree.words()
            lengths = len(words), len(split_tokens(lines[1]))
            checked = _checked_links(lines[2], lengths, links, pairs)
            if checked and max(lengths) <= MAX_WORDS:
                kept += 1
                source = escape(" ".join(words))
                spelt = format_penn(tree), source, escape_sentence(lines[1]), checked
                for file, line in zip(files, spelt, strict=True):
                    file.write(f"{line}\n".encode())
    if not kept:
        raise InputError("has no pair with a tree and links", "Give an aligned corpus.", trees)
    return {"sentence_pairs": pairs, "skipped": pairs - kept}


def _checked_links(line: str, lengths: tuple[int, int], path: Path, number: int) -> str:
    links = set()
    for item in line.split():
        link = _LINK.fullmatch(item)
        if not link or int(link[1]) >= lengths[0] or int(link[2]) >= lengths[1]:
            raise InputError(
                f"{item!r} is not a link between the tree and its translation",
                "Give the alignment of the trees' words as 0-0 1-2, source first, counting from 0.",
                path,
                number,
            )
        links.add((int(link[1]), int(link[2])))
    return " ".join(f"{source}-{target}" for source, target in sorted(links))
