"""From raw lines to what the decoders get, and what the finishing needs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from smtflow.base.codes import base_language
from smtflow.base.config.text import Spelling
from smtflow.base.io.files import split_tokens
from smtflow.language.constraints import PLACEHOLDER
from smtflow.language.protect import spans
from smtflow.language.protect.lines import Cell, Kept, Line, Sentence, Word, tokens_of
from smtflow.language.protect.numbers import Numbers
from smtflow.language.protect.restore import unmask
from smtflow.language.protect.sentences import split_sentences
from smtflow.language.protect.words import Words
from smtflow.language.segments import STAND_IN, Segment
from smtflow.language.tokens.casing import Casing
from smtflow.language.tokens.moses_rules import abbreviations
from smtflow.language.tokens.tokenisers import Tokeniser
from smtflow.language.tokens.typography import visible

_LAYOUT = re.compile(r"\s*(?:(?:#{1,6}|>+|[-*+•◦▪–]|\d{1,3}[.)]|[a-z]\)|\[[ x]\])\s+)*")
_FIRST = re.compile(rf"({PLACEHOLDER.pattern})\s*")
_LAST = re.compile(rf" ?({PLACEHOLDER.pattern})$")
# Lehrer*innen, Schüler:innen and LehrerInnen are Lehrerinnen.
_GERMAN_GENDER = re.compile(r"(?<=[a-zäöüß])(?:[*:_/]-?i(?=n(?:nen)?\b)|I(?=nnen\b))")


def unprotected(cased: str, casing: Casing, kept: Sequence[Kept] = ()) -> Line:
    """A line of tokens with their case, which is translated as it is."""
    tokens = (tokens_of(line, list(kept)) for line in (cased, casing.lower(cased)))
    words = [Word((written,), token) for written, token in zip(*tokens, strict=True)]
    return [Cell([Sentence(words)], kept=list(kept))]


def sentences_of(tokens: str, language: str) -> Iterator[list[str]]:
    knows = abbreviations(base_language(language)) is not None
    return split_sentences(split_tokens(tokens), knows) if tokens else iter(())


@dataclass(frozen=True)
class Protector:
    tokeniser: Tokeniser
    target_language: str
    spelling: Spelling

    @cached_property
    def _words(self) -> Words:
        numbers = Numbers(self.tokeniser.language, self.target_language)
        return Words(numbers, self.tokeniser.casing, self.spelling)

    def prepare(self, lines: Sequence[str | Segment]) -> list[Line]:
        masked = [list(self._cells(line)) for line in lines]
        tokens = self.tokeniser.cased(text for line in masked for _, text in line)
        return [[self._with_tokens(cell, next(tokens)) for cell, _ in line] for line in masked]

    def _cells(self, given: str | Segment) -> Iterator[tuple[Cell, str]]:
        """Yields each cell with its text to tokenise."""
        line = Segment(given) if isinstance(given, str) else given
        codes = iter(line.codes) if line.codes else None
        for index, raw in enumerate(line.text.split("\t") if line.text.strip(" ") else []):
            layout = _LAYOUT.match(raw)
            assert layout
            text = " ".join(visible(raw[layout.end() :]).split())
            if base_language(self.tokeniser.language) == "de":
                text = _GERMAN_GENDER.sub("i", text)
            kept: list[Kept] = []
            masked = spans.mask(text, self._words.numbers, kept, codes)
            before, text, after = self._peel(masked, kept)
            own = tuple(code for each in kept for code in each.codes)
            edges = own[: before.count(STAND_IN)], own[len(own) - after.count(STAND_IN) :]
            before = "\t" * (index > 0) + re.sub(r"[^\S ]", " ", layout[0]) + before
            yield Cell([], before, after, kept, *edges), spans.set_apart(text)

    def _peel(self, text: str, kept: list[Kept]) -> tuple[str, str, str]:
        """Tags at either end stay there, and text without a letter is not translated at all."""
        if not any(map(str.isalpha, text)):
            return unmask(self._words.numbers.convert(text), kept), "", ""
        start, end = 0, len(text)
        while (first := _FIRST.match(text, start)) and _is_tag(first[1], kept):
            start = first.end()
        while (last := _LAST.search(text, max(start, end - 12), end)) and _is_tag(last[1], kept):
            end = last.start()
        return unmask(text[:start], kept), text[start:end], unmask(text[end:], kept)

    def _with_tokens(self, cell: Cell, tokens: str) -> Cell:
        sentences = sentences_of(tokens, self.tokeniser.language)
        return replace(
            cell, sentences=[self._words.sentence(each, cell.kept) for each in sentences]
        )


def _is_tag(token: str, kept: list[Kept]) -> bool:
    return kept[int(token[1:-1])].series == spans.TAGS
