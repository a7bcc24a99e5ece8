"""Treebanks in CoNLL-U, converted to constituents."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, groupby
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.formats.trees import ROOT, Tree
from smtflow.stages.treebank import penn_shapes, tiger_shapes
from smtflow.stages.treebank.crossing import make_continuous, phrase
from smtflow.stages.treebank.dependencies import Word
from smtflow.stages.treebank.sentence import Sentence

_REMEDY = "Mend it as the CoNLL-U format asks, or set the treebank's `format`."
_ID = re.compile(r"([0-9]{1,9})(?:([-.])([0-9]{1,9}))?")
_NUMBER = re.compile("[0-9]{1,9}")
_TAG_SPELLINGS = {"PAV": "PROAV", "PIDAT": "PIAT", "-LRB-": "(", "-RRB-": ")"}

_Rows = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class _Style:
    build_phrase: Callable[[Word], Tree]
    tags: re.Pattern[str] | None = None
    """The language-specific tags that it keeps. Other words get their universal tag."""


_PENN = _Style(
    penn_shapes.build_phrase,
    re.compile(
        r"NNP?S?|VB[DGNPZ]?|(JJ|RB)[RS]?|(PRP|WP)\$?|W?DT|PDT|WRB|CC|CD|EX|FW|IN|LS|MD|POS|RP|SYM"
        r"|TO|UH|HYPH|NFP|ADD|AFX|GW|XX|[.,:$#()]|``|''"
    ),
)
_TIGER = _Style(
    tiger_shapes.build_phrase,
    re.compile(
        r"N[NE]|ART|ADJ[AD]|ADV|APP(R|RART|O)|APZR|CARD|FM|ITJ|KO(UI|US|N|KOM)|TRUNC|XY|\$[.,(]"
        r"|P(D|I|POS|REL|W)(S|AT)|PPER|PRF|PWAV|PROAV|PTK(ZU|NEG|VZ|ANT|A)|V[AMV](FIN|IMP|INF|IZU|PP)"
    ),
)
_GENERIC = _Style(penn_shapes.build_phrase)


def read_conllu(lines: Iterable[str], path: Path) -> Iterator[Sentence]:
    sentences = [_read_words(rows, path) for rows in _blocks(lines, path)]
    style = _choose_style([word.tag for words in sentences for word in words])
    for words in sentences:
        if words:
            yield _convert(words, style)


def _blocks(lines: Iterable[str], path: Path) -> Iterator[_Rows]:
    numbered = ((number, line) for number, line in enumerate(lines, 1) if not line.startswith("#"))
    for has_text, block in groupby(numbered, key=lambda item: bool(item[1].strip())):
        if has_text:
            rows = [(number, line.split("\t")) for number, line in block]
            for number, columns in rows:
                if len(columns) != 10:
                    raise InputError(f"has {len(columns)} columns, not 10", _REMEDY, path, number)
            yield rows


def _read_words(rows: _Rows, path: Path) -> list[Word]:
    """The empty nodes of enhanced dependencies are skipped."""
    words: list[Word] = []
    multiword: list[tuple[int, int, str]] = []
    glued: set[int] = set()
    for number, (name, form, _, upos, xpos, _, governor, relation, _, notes) in rows:
        match = _ID.fullmatch(name)
        if match and match[2] == ".":
            continue
        if not match or int(match[1]) != len(words) + 1:
            raise InputError(f"has the id {name!r} out of order", _REMEDY, path, number)
        last = int(match[3] or match[1])
        if "SpaceAfter=No" in notes:
            glued.add(last + 1)
        if match[2]:
            multiword.append((int(match[1]), last, form))
            continue
        if not _NUMBER.fullmatch(governor):
            raise InputError(f"has {governor!r} for a head", _REMEDY, path, number)
        relation = relation.partition(":")[0] if int(governor) else "root"
        upos, tag = "_".join(upos.split()) or "X", _TAG_SPELLINGS.get(xpos, xpos)
        words.append(Word(last, form, upos, tag, int(governor), relation, last in glued))
    if len(_top_down(words)) < len(words):
        raise InputError("begins a sentence whose heads form no tree", _REMEDY, path, rows[0][0])
    for first, last, form in multiword:
        words = _join_multiword(words, first, last, form)
    return words


def _top_down(words: list[Word]) -> list[Word]:
    """The words that a root reaches, each after its governor."""
    governed: dict[int, list[Word]] = {}
    for word in words:
        governed.setdefault(word.governor, []).append(word)
    order = list(governed.get(0, []))
    for word in order:
        order.extend(governed.get(word.position, []))
    return order


def _join_multiword(words: list[Word], first: int, last: int, form: str) -> list[Word]:
    """`do n't` spells its token, so its parts stay. `zu dem` does not, and becomes one word."""
    parts = [word for word in words if first <= word.position <= last]
    if len(parts) < 2 or "".join(part.form for part in parts).lower() == form.lower():
        for part in parts[1:]:
            part.glued = True
        return words
    depths = {0: 0}
    for word in _top_down(words):
        depths[word.position] = depths[word.governor] + 1
    kept = min(parts, key=lambda part: depths[part.position])
    if [part.tag for part in parts] == ["APPR", "ART"]:
        kept.tag = "APPRART"
    kept.form, kept.glued = form, parts[0].glued
    for word in words:
        if first <= word.governor <= last:
            word.governor = kept.position
    return [word for word in words if word is kept or word not in parts]


def _choose_style(tags: list[str]) -> _Style:
    for style in (_PENN, _TIGER):
        if style.tags and sum(bool(style.tags.fullmatch(tag)) for tag in tags) > 0.9 * len(tags):
            return style
    return _GENERIC


def _convert(words: list[Word], style: _Style) -> Sentence:
    by_position = {word.position: word for word in words}
    governors = {word.governor for word in words}
    roots: list[Word] = []
    for word in words:
        if not (style.tags and style.tags.fullmatch(word.tag)):
            word.tag = word.upos
        word.leaf = Tree(word.tag, word=word.form)
        if word.upos != "PUNCT" or word.position in governors:
            (by_position[word.governor].dependents if word.governor else roots).append(word)
    for word in reversed(_top_down(words)):
        word.phrase = style.build_phrase(word)
    tops, leaves = [root.phrase for root in roots], [word.leaf for word in words]
    tree = make_continuous(tops, leaves, bare_words=style is _TIGER)
    if style is not _TIGER:
        tree = _lower_punctuation(tree)
    return Sentence(tree, {at for at, word in enumerate(words) if word.glued})


def _lower_punctuation(root: Tree) -> Tree:
    """Moves the marks at the sentence's edges into its one phrase."""
    phrases = [child for child in root.children if child.children]
    if len(phrases) != 1:
        return root
    top = phrases[0]
    children = chain.from_iterable(child.children or [child] for child in root.children)
    return Tree(ROOT, [phrase(top.label, list(children), top.children[top.head or 0])])
