"""From raw lines to what the decoders get, and what the finishing needs."""

import re
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import regex

from smtflow.base.codes import base_language
from smtflow.base.config.text import Spelling
from smtflow.base.io.files import split_tokens
from smtflow.language.constraints import PLACEHOLDER
from smtflow.language.protect import spans
from smtflow.language.protect.lines import Cell, Kept, Line, Sentence, Word, tokens_of
from smtflow.language.protect.messages import take_accelerator, with_accelerator
from smtflow.language.protect.names import Names
from smtflow.language.protect.numbers import Numbers
from smtflow.language.protect.respelling import respelt
from smtflow.language.protect.restore import codes_in, unmask
from smtflow.language.protect.sentences import split_sentences
from smtflow.language.protect.structure import trails
from smtflow.language.protect.words import Words
from smtflow.language.segments import Code, Segment
from smtflow.language.tokens.casing import Casing
from smtflow.language.tokens.moses_rules import WITH_ABBREVIATIONS
from smtflow.language.tokens.tokenisers import Tokeniser
from smtflow.language.tokens.typography import visible
from smtflow.language.vocabulary import Vocabulary

_LAYOUT = re.compile(r"\s*(?:(?:#{1,6}|>+|[-*+•◦▪–]|\d{1,3}[.)]|[a-z]\)|\[[ x]\])\s+)*")
_FIRST = re.compile(rf"({PLACEHOLDER.pattern})\s*")
_LAST = re.compile(rf" ?({PLACEHOLDER.pattern})(:|…|\.\.\.)?$")
_MENU_ARROW = regex.compile(r"(?<=[\w…]) (?:>|->|→|▸|►) (?=\p{Lu})|(?<=\S) \| (?=\S)")
_ENDING = regex.compile(
    r"(?:(?<=[\w⟫])|(?<=[\w⟫)\]] ?)(?:\.\.\.|[.,;:!?…。：！？]))$", regex.REVERSE
)
# These scripts end a sentence with no mark.
_WITHOUT_STOPS = ("th", "lo")


def unprotected(cased: str, casing: Casing, kept: Sequence[Kept] = ()) -> Line:
    """A line of tokens with their case, which is translated as it is."""
    tokens = (tokens_of(line, list(kept)) for line in (cased, casing.lower(cased)))
    words = [Word((written,), token) for written, token in zip(*tokens, strict=True)]
    return [Cell([Sentence(words)], kept=list(kept))]


def sentences_of(tokens: str, language: str, trailing: Container[str] = ()) -> Iterator[list[str]]:
    knows = base_language(language) in WITH_ABBREVIATIONS
    return split_sentences(split_tokens(tokens), knows, trailing) if tokens else iter(())


@dataclass(frozen=True)
class Protector:
    tokeniser: Tokeniser
    target_language: str
    spelling: Spelling
    target_spelling: Spelling = field(default_factory=Spelling)

    @cached_property
    def _words(self) -> Words:
        numbers = Numbers(self.tokeniser.language, self.target_language)
        return Words(numbers, self.tokeniser.casing, self.spelling)

    @cached_property
    def _names(self) -> Names:
        known = self._words.vocabulary, Vocabulary(self.target_spelling.common)
        return Names(self.tokeniser.language, *known, self.spelling.capitalises_nouns)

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
            before = "\t" * (index > 0) + re.sub(r"[^\S ]", " ", layout[0])
            rest = raw[layout.end() :]
            after, text = " " * (len(rest) - len(rest.rstrip(" "))), " ".join(visible(rest).split())
            cells = list(self._parts(text, codes))
            cells[0] = replace(cells[0][0], before=before + cells[0][0].before), cells[0][1]
            cells[-1] = replace(cells[-1][0], after=cells[-1][0].after + after), cells[-1][1]
            yield from cells

    def _parts(self, text: str, codes: Iterator[Code] | None) -> Iterator[tuple[Cell, str]]:
        """An escaped line end and the arrow of a menu path part texts as a tab does."""
        plain = respelt(text, self.tokeniser.language)
        plain, accelerator = take_accelerator(plain, self._words.vocabulary)
        if self._names.is_translated_already(plain) or not any(map(str.isalpha, plain)):
            plain, accelerator = text, ""
        kept: list[Kept] = []
        masked = spans.mask(plain, self._words.numbers, kept, codes)
        breaks = [each for each in PLACEHOLDER.finditer(masked) if _is(each[0], kept, spans.BREAK)]
        cuts = sorted(each.span() for each in (*breaks, *_MENU_ARROW.finditer(masked)))
        start = 0
        for end, following in [*cuts, (len(masked), len(masked))]:
            before, middle, after = self._peel(masked[start:end], kept)
            if self._names.is_translated_already(middle):
                before, middle = before + middle, ""
            after, start = after + masked[end:following], following
            cell = Cell([], unmask(before, kept), unmask(after, kept), kept)
            cell = replace(
                cell, codes_before=codes_in(before, kept), codes_after=codes_in(after, kept)
            )
            if middle:
                cell, accelerator = replace(cell, accelerator=accelerator), ""
            elif accelerator and following == len(masked):  # Its word turned out to be protected.
                cell = replace(
                    cell, before=with_accelerator(cell.before, accelerator) or cell.before
                )
            yield replace(cell, ending=self._ending(middle)), self._with_names_masked(middle, kept)

    def _peel(self, text: str, kept: list[Kept]) -> tuple[str, str, str]:
        """Tags at either end stay there, and text without a letter is not translated at all."""
        if not any(map(str.isalpha, text)):
            return self._words.numbers.convert(text), "", ""
        start, end = len(text) - len(text.lstrip()), len(text.rstrip())
        while (first := _FIRST.match(text, start)) and _is(first[1], kept, spans.TAGS):
            start = first.end()
        while last := _LAST.search(text, max(start, end - 16), end):
            if not _is(last[1], kept, spans.TAGS) or (
                last[2] and kept[int(last[1][1:-1])].text[0] != "("
            ):
                break
            end = last.start()
        return text[:start], text[start:end], text[end:]

    def _ending(self, text: str) -> str | None:
        found = _ENDING.search(text[-8:])
        if not found or base_language(self.tokeniser.language) in _WITHOUT_STOPS:
            return None
        return (
            "?" if found[0] == ";" and base_language(self.tokeniser.language) == "el" else found[0]
        )

    def _with_names_masked(self, text: str, kept: list[Kept]) -> str:
        for find in (self._names.foreign, self._names.people):
            found = [
                (start, end, Kept(text[start:end], role=spans.NAME)) for start, end in find(text)
            ]
            text = spans.mask_found(text, found, kept)
        return spans.set_apart(text)

    def _with_tokens(self, cell: Cell, tokens: str) -> Cell:
        trailing = {
            each for each in PLACEHOLDER.findall(tokens) if trails(cell.kept[int(each[1:-1])])
        }
        sentences = sentences_of(tokens, self.tokeniser.language, trailing)
        return replace(
            cell, sentences=[self._words.sentence(each, cell.kept) for each in sentences]
        )


def _is(token: str, kept: list[Kept], kind: str) -> bool:
    span = kept[int(token[1:-1])]
    return kind in (span.series, span.role)
