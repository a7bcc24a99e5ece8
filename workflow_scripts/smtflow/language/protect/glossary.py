"""A user's terms, as constraints on the search."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import regex

from smtflow.base.io.files import split_tokens
from smtflow.language.constraints import PLACEHOLDER, RESERVED
from smtflow.language.protect.lines import Cell, Kept, Sentence, Word, kept_token, spelt
from smtflow.language.protect.restore import unmask
from smtflow.language.tokens.spacing import MARKS, UNSPACED
from smtflow.language.tokens.tokenisers import Tokeniser
from smtflow.language.tokens.typography import plain, visible

_LETTER = rf"[\w--[{UNSPACED}]]"
_IDLE = regex.compile(rf"(?<!{_LETTER}) | (?!{_LETTER})", regex.V1)
_NO_MARKS = str.maketrans("", "", MARKS)
# No tree or constraint can hold these.
_AWKWARD = re.compile(f"[(){RESERVED}]")


def _key(text: str) -> str:
    """The same for a term however it was tokenised."""
    return _IDLE.sub("", " ".join(plain(text).translate(_NO_MARKS).split()))


@dataclass(frozen=True)
class _Entry:
    source: str
    target: str
    tokens: str
    """The target's, lowercased."""


class Glossary:
    def __init__(self, terms: Mapping[str, str], source: Tokeniser, target: Tokeniser) -> None:
        self._lower = source.casing.lower
        self._entries: dict[str, list[_Entry]] = defaultdict(list)
        tokens = target.lowercased(list(terms.values()))
        for (term, translation), words in zip(terms.items(), tokens, strict=True):
            key = _key(visible(term))
            self._entries[self._folded(key)].append(_Entry(key, translation, words))
        self._starts = {key[:end] for key in self._entries for end in range(1, len(key) + 1)}

    def _folded(self, text: str) -> str:
        """`Straße` and `STRASSE` are one word."""
        return self._lower(text).casefold()

    def _with_compounds_split(self, sentence: Sentence) -> Sentence:
        """A term may be one part of a word such as `Rechner-Netz`."""
        words: list[Word] = []
        for word in sentence.words:
            parts = (
                word.cased.split("-") if isinstance(word.token, str) and not word.choices else []
            )
            is_split = all(parts) and self._folded(word.cased) not in self._starts
            if (
                len(parts) > 1
                and is_split
                and any(self._folded(each) in self._entries for each in parts)
            ):
                words += (Word((part,), self._lower(part), roles=word.roles) for part in parts)
            else:
                words.append(word)
        return replace(sentence, words=words)

    def apply(self, cell: Cell) -> Cell:
        cell = replace(cell, sentences=list(map(self._with_compounds_split, cell.sentences)))
        matches = [self._matches(sentence, cell.kept) for sentence in cell.sentences]
        if not any(matches):
            return cell
        kept = list(cell.kept)
        sentences = cell.sentences if kept else [_literal(each, kept) for each in cell.sentences]
        sentences = [_with_terms(*pair, kept) for pair in zip(sentences, matches, strict=True)]
        return replace(cell, sentences=sentences, kept=kept)

    def _matches(self, sentence: Sentence, kept: list[Kept]) -> dict[int, tuple[int, _Entry]]:
        """Each one's end and entry, by its start. Of two that overlap, the longer wins."""
        tokens = [unmask(word.cased, kept) for word in sentence.words]
        found = self._candidates(tokens, sentence.in_capitals)
        chosen, taken = {}, set[int]()
        for start, end, entry in sorted(found, key=lambda match: -len(match[2].source)):
            if taken.isdisjoint(range(start, end)):
                chosen[start] = end, entry
                taken.update(range(start, end))
        return chosen

    def _candidates(
        self, tokens: list[str], in_capitals: bool
    ) -> Iterator[tuple[int, int, _Entry]]:
        for start in range(len(tokens)):
            for end in range(start + 1, len(tokens) + 1):
                written = _key(" ".join(tokens[start:end]))
                if (key := self._folded(written)) not in self._starts:
                    break
                if entry := _fitting(self._entries.get(key, ()), written, in_capitals):
                    yield start, end, entry


def _fitting(entries: Sequence[_Entry], written: str, in_capitals: bool) -> _Entry | None:
    """`IT` is not `it`; other terms match in any case."""
    exact = (entry for entry in entries if entry.source == written)
    loose = (entry for entry in entries if in_capitals or not entry.source.isupper())
    return next(chain(exact, loose), None)


def _literal(sentence: Sentence, kept: list[Kept]) -> Sentence:
    """In text that is not protected, what looks like a placeholder stands for itself."""
    words = [
        word._replace(token=kept_token(word.cased, kept))
        if PLACEHOLDER.fullmatch(word.cased)
        else word
        for word in sentence.words
    ]
    return replace(sentence, words=words)


def _with_terms(
    sentence: Sentence, matches: Mapping[int, tuple[int, _Entry]], kept: list[Kept]
) -> Sentence:
    """A term becomes one word, its last, so that no parser, splitter or pre-orderer tears it."""
    words = list(sentence.words)
    for start, (end, entry) in sorted(matches.items(), reverse=True):
        written = tuple(token for word in words[start:end] for token in word.written)
        last, term = spelt(words[end - 1].token), kept_token(entry.target, kept)
        word = Word(written, term, term=term)
        if entry.tokens and not _AWKWARD.search(entry.tokens):
            choice = tuple(split_tokens(entry.tokens))
            word = Word(written, "¤" if _AWKWARD.search(last) else last, (choice,), term)
        words[start:end] = [word]
    return replace(sentence, words=words)
