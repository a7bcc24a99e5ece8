"""From the decoders' lowercased tokens to ordinary text."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice, pairwise
from pathlib import Path

from smtflow.base.config.text import Spelling
from smtflow.base.io.files import split_tokens
from smtflow.language.constraints import placeholder
from smtflow.language.protect.lines import Cell, Kept, Line, Sentence, spelt
from smtflow.language.protect.messages import with_accelerator
from smtflow.language.protect.prepare import unprotected
from smtflow.language.protect.restore import restored
from smtflow.language.segments import Segment
from smtflow.language.spelling import has_inner_capitals, typeset
from smtflow.language.tokens.tokenisers import Tokeniser
from smtflow.runtime.endings import with_ending, without_strays
from smtflow.stages.recase.capitals import initial_positions
from smtflow.stages.recase.forms import Forms, merged, with_known_forms
from smtflow.stages.recase.recaser import Recaser
from smtflow.systems.components import recaser as recasing

_LONGEST_SYMBOL = 2
"""The most letters of a unit's symbol, such as nm."""


class Finisher:
    def __init__(
        self,
        language: str | Tokeniser,
        recaser: Path | None,
        spelling: Spelling | None = None,
        source_spelling: Spelling | None = None,
    ) -> None:
        """Without a recaser the text stays lowercased. With `source_spelling`, more of the
        source's case carries over than that of unknown names."""
        self._tokeniser = Tokeniser(language) if isinstance(language, str) else language
        self._casing = self._tokeniser.casing
        self._recaser = recasing.load(recaser)
        self._spelling, self._source_spelling = spelling, source_spelling

    def finish(
        self,
        lines: Sequence[str],
        sources: Sequence[str] | None = None,
        threads: int = 1,
        forms: Iterable[Forms] = (),
    ) -> list[str]:
        """`sources` are the tokenised source lines with their case."""
        cased = sources or [""] * len(lines)
        prepared = [unprotected(each, self._casing) for each in cased]
        known = list(islice(forms, len(lines)))
        return [each.text for each in self._finished(prepared, list(lines), threads, known)]

    def assemble(
        self,
        lines: Sequence[Line],
        translations: Iterable[str],
        threads: int = 1,
        forms: Iterable[Forms | None] = (),
    ) -> list[str]:
        """`translations` has one for each piece of the lines, and so may the memory's `forms`."""
        return [each.text for each in self.segments(lines, translations, threads, forms)]

    def segments(
        self,
        lines: Sequence[Line],
        translations: Iterable[str],
        threads: int = 1,
        forms: Iterable[Forms | None] = (),
    ) -> list[Segment]:
        """Does what `assemble` does, and gives each text its inline codes."""
        remaining, further = iter(translations), iter(forms)
        sizes = [len(each.pieces) for line in lines for cell in line for each in cell.sentences]
        texts = [" ".join(filter(None, islice(remaining, size))) for size in sizes]
        known = [merged(islice(further, size)) for size in sizes]
        return self._finished(lines, texts, threads, known)

    def _finished(
        self, lines: Sequence[Line], texts: list[str], threads: int, forms: Sequence[Forms] = ()
    ) -> list[Segment]:
        sentences = [each for line in lines for cell in line for each in cell.sentences]
        if self._recaser:
            capitals = self._spelling is None or self._spelling.capitalises_sentences
            starts = [capitals and not each.starts_small for each in sentences]
            texts = self._recaser.recase(texts, threads, starts, [each.cased for each in sentences])
        texts[: len(forms)] = map(
            partial(with_known_forms, self._recaser, self._casing), texts, forms
        )
        cased = map(self._with_terms, map(self._with_source_case, texts, sentences), sentences)
        written = ([self._written(cell, cased) for cell in line] for line in lines)
        return [
            Segment("".join(cell.text for cell in cells), [c for cell in cells for c in cell.codes])
            for cells in written
        ]

    def _written(self, cell: Cell, sentences: Iterator[str]) -> Segment:
        text = " ".join(filter(None, islice(sentences, len(cell.sentences))))
        tokens, is_protected = split_tokens(text), self._source_spelling is not None
        kept = self._with_capitalised_terms(text, cell)
        if is_protected:
            tokens = with_ending(
                without_strays(tokens, cell), cell.ending, self._tokeniser.language
            )
        # The source's own ellipsis is no matter of the target's spelling.
        ellipsis = (
            tokens.pop() if cell.ending in ("…", "...") and tokens[-1:] == [cell.ending] else ""
        )
        if self._spelling and self._tokeniser.is_reversible:
            tokens = typeset(tokens, self._spelling)
        text = self._tokeniser.detokenise(" ".join(tokens), is_protected) + ellipsis
        marked = with_accelerator(text, cell.accelerator) if cell.accelerator else text
        middle = restored(marked or text, kept)
        if marked is None:  # All its letters are protected.
            middle.text = with_accelerator(middle.text, cell.accelerator) or middle.text
        codes = [*cell.codes_before, *middle.codes, *cell.codes_after]
        return Segment(cell.before + middle.text + cell.after, codes)

    def _with_terms(self, line: str, source: Sentence) -> str:
        """The longest go first, since one may hold another. A stray subword may precede one."""
        terms = [
            (split_tokens(" ".join(map(spelt, word.choices[0])).casefold()), word.term)
            for word in source.words
            if word.term is not None and word.choices
        ]
        if not terms:
            return line
        tokens = split_tokens(line)
        words = [self._casing.lower(token).casefold() for token in tokens]
        places: dict[str, deque[int]] = defaultdict(deque)
        for at, word in enumerate(words):
            places[word].append(at)
        for (first, *rest), term in sorted(terms, key=lambda term: -len(" ".join(term[0]))):
            while places[first] and not words[places[first][0]]:
                places[first].popleft()
            glued = (at for at, word in enumerate(words) if word.endswith(first))
            for at in chain(places[first], glued):
                if words[at] and words[at + 1 : at + 1 + len(rest)] == rest:
                    stray = tokens[at][: -len(first)] + " " if words[at] != first else ""
                    tokens[at : at + 1 + len(rest)] = [stray + placeholder(term), *[""] * len(rest)]
                    words[at : at + 1 + len(rest)] = [""] * (1 + len(rest))
                    break
        return " ".join(filter(None, tokens))

    def _with_capitalised_terms(self, text: str, cell: Cell) -> list[Kept]:
        """A glossary's term takes a capital where it starts a sentence."""
        kept, tokens = cell.kept, split_tokens(text)
        terms = {
            placeholder(word.term): word.term
            for sentence in cell.sentences
            for word in sentence.words
            if word.term is not None and not sentence.starts_small
        }
        if self._spelling and not self._spelling.capitalises_sentences:
            return kept
        for at in initial_positions(tokens) if terms else ():
            term = terms.get(tokens[at])
            if term is not None and not kept[term].role and kept[term].text.split()[0].islower():
                kept = list(kept) if kept is cell.kept else kept
                kept[term] = replace(kept[term], text=self._casing.capitalise(kept[term].text))
        return kept

    def _with_source_case(self, line: str, source: Sentence) -> str:
        if source.in_capitals:
            return self._casing.upper(line)
        cased = source.cased
        if self._source_spelling:  # A word that was kept whole says nothing of its small twin.
            cased = " ".join(
                placeholder(word.token)
                if isinstance(word.token, int) and not word.choices
                else word.cased
                for word in source.words
            )
        if self._recaser:
            line = copy_names(line, cased, self._recaser)
        return self._with_capitals_of(line, cased) if self._source_spelling else line

    def _with_capitals_of(self, line: str, source: str) -> str:
        """A word that both sides have equally often is most likely one name or acronym."""
        assert self._source_spelling
        lower, words, tokens = self._casing.lower, split_tokens(source), split_tokens(line)
        plain = set(initial_positions(words))
        forms = {
            lower(word): word
            for at, word in enumerate(words)
            if has_inner_capitals(word)
            or (
                (len(word) != 2 and word != "I" and word[0].isupper() and at not in plain)
                and not self._source_spelling.capitalises_nouns
            )
        }
        ours, theirs = Counter(map(lower, tokens)), Counter(words)
        forms = {word: form for word, form in forms.items() if ours[word] == theirs[form]}
        forms |= {
            word: word
            for number, word in pairwise(words)
            if len(word) <= _LONGEST_SYMBOL and word.islower() and any(map(str.isdigit, number))
            if ours[word] == theirs[word] and word != lower(tokens[0])
        }
        return " ".join(forms.get(lower(token), token) for token in tokens)


def copy_names(line: str, source: str, recaser: Recaser) -> str:
    """A word that the recaser could only guess at takes the capitals that the source gave it."""
    words, lower = split_tokens(source), recaser.casing.lower
    initial = set(initial_positions(words))
    names = {
        lower(word): word
        for position, word in enumerate(words)
        if any(map(str.isupper, word[1:] if position in initial else word))
        and not recaser.knows(word)
    }
    return " ".join(names.get(lower(token), token) for token in split_tokens(line))
