"""The very long lines of the workflow's dev and test sets."""

import logging
from collections.abc import Iterator
from itertools import compress
from pathlib import Path

from smtflow.base.config.corpora import CorpusSpec, side_name
from smtflow.base.errors import InputError
from smtflow.base.formats.forests import format_forest, is_forest_line, parse_forest, tree_to_forest
from smtflow.base.formats.heads import add_missing_heads
from smtflow.base.formats.trees import Tree, format_tree, parse_tree
from smtflow.base.io.files import atomic_output, read_lines, write_lines
from smtflow.files.corpora.origins import origins
from smtflow.language.tokens import pieces

logger = logging.getLogger(__name__)


def write_pieces(spec: CorpusSpec, folder: Path, output: Path) -> dict[str, int]:
    """Cut each language's text as `smtflow translate` would, and count its pieces."""
    _refuse_endless_lines(spec, folder)
    counts = {}
    with atomic_output(output) as partial:
        for language in sorted(set(spec.sides())):
            for name in (side_name("cased", language), side_name("tokens", language)):
                count = write_lines(partial / name, pieces.cut_lines(read_lines(folder / name)))
            counts[name] = count
    return counts


def write_short_lines(spec: CorpusSpec, folder: Path, output: Path) -> dict[str, int]:
    """Drop the rows with a long line: pieces have no references that tuning could use."""
    _refuse_endless_lines(spec, folder)
    texts = {name: list(read_lines(folder / name)) for name in origins(spec)}
    is_short = list(map(pieces.are_whole, zip(*texts.values(), strict=True)))
    origin, dropped = next(iter(origins(spec).values())), is_short.count(False)
    if not all(any(compress(lines, is_short)) for lines in texts.values()):
        problem = f"has no line of at most {pieces.LONGEST_WHOLE} tokens to tune on"
        raise InputError(problem, "Put each sentence on a line of its own.", origin)
    if dropped:
        message = "%s: tuning leaves out %d lines of over %d tokens, the first at line %d"
        logger.warning(message, origin, dropped, pieces.LONGEST_WHOLE, is_short.index(False) + 1)
    with atomic_output(output) as partial:
        for name, lines in texts.items():
            cased = name.replace("tokens", "cased", 1)
            write_lines(partial / name, compress(lines, is_short))
            write_lines(partial / cased, compress(read_lines(folder / cased), is_short))
    return {"kept": len(is_short) - dropped, "too_long": dropped}


def _refuse_endless_lines(spec: CorpusSpec, folder: Path) -> None:
    for name, origin in origins(spec).items():
        pieces.refuse_endless_lines(read_lines(folder / name.replace("tokens", "raw", 1)), origin)


def cut_parses(path: Path) -> Iterator[str]:
    """Cuts the parses that the user made of whole lines. A long forest becomes its best tree."""
    for number, line in enumerate(read_lines(path), 1):
        forest = parse_forest(line, path, number) if is_forest_line(line) else None
        tree = forest.best_tree() if forest else parse_tree(line, path, number)
        if tree is None or len(words := tree.words()) <= pieces.LONGEST_WHOLE:
            yield line
            continue
        start = 0
        for piece in pieces.cut(words):
            part = add_missing_heads(_restricted(tree, range(start, start + len(piece))))
            yield format_forest(tree_to_forest(part)) if forest else format_tree(part)
            start += len(piece)


def _restricted(tree: Tree, span: range) -> Tree:
    """The tree without the words outside `span`, and the phrases that this leaves empty."""
    positions = iter(range(len(tree.words())))

    def rebuild(node: Tree, results: list[Tree | None]) -> Tree | None:
        if node.is_preterminal:
            return node if next(positions) in span else None
        children = [child for child in results if child]
        head = None
        if node.head is not None and results[node.head]:
            head = sum(child is not None for child in results[: node.head])
        return Tree(node.label, children, head=head) if children else None

    part = tree.fold(rebuild)
    assert part is not None
    return part
