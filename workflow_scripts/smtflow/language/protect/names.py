"""Names and foreign words, which stay as they are written although they look like words."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files

import regex

from smtflow.base.codes import base_language
from smtflow.language.vocabulary import Vocabulary

_NAME = r"\p{Lu}[\p{Ll}\p{M}]++(?:-\p{Lu}[\p{Ll}\p{M}]++)?(?![\w'’]|-\w)"
_CAPITALISED = regex.compile(rf"(?<![\w'’-])(?:{_NAME}|[OD]['’]{_NAME})")
_OTHER_SCRIPT = r"[\p{L}--[\p{Latin}\p{Common}]][[\p{L}\p{M}]--\p{Latin}]*+"
_OTHER_WORDS = regex.compile(
    rf"(?<!\w){_OTHER_SCRIPT}(?:[ ،]{{1,2}}{_OTHER_SCRIPT})*+(?!\w)", regex.V1
)
_QUOTATION = regex.compile(r"""(?<=(?<!\w)["„“«»])\w[^"„“”«»⟪]{1,1000}+(?=["“”«»])""")
_WORD_BEFORE = regex.compile(r"(?r)(?<!\w)(\w{1,20}+)\.? $")
_TITLES = [
    {"de": "herr herrn", "en": "mr mr.", "fr": "monsieur m.", "es": "señor sr."},
    {"de": "frau", "en": "ms mrs ms. mrs. miss", "fr": "madame mme", "es": "señora sra."},
]


@cache
def _lists() -> dict[str, frozenset[str]]:
    text = files(__package__).joinpath("names.txt").read_text("utf-8")
    sections = (part.split() for part in regex.sub("#.*", "", text).split("[")[1:])
    return {name.rstrip("]"): frozenset(words) for name, *words in sections}


def title_in(language: str, title: str) -> list[str]:
    """Translates a title before a name, where a model would take `Frau` for any woman."""
    own = next(
        (row for row in _TITLES if any(title in words.split() for words in row.values())), {}
    )
    return own.get(base_language(language), "").split()


def well_known_acronyms() -> frozenset[str]:
    return _lists()["acronyms"]


@dataclass(frozen=True)
class Names:
    language: str
    source: Vocabulary
    target: Vocabulary
    capitalises_nouns: bool

    @cached_property
    def _is_latin(self) -> bool:
        if self.source:
            return {"a", "e", "n"} <= self.source.letters and len(self.source.letters) < 55
        from babel.core import get_global

        return "_Latn" in get_global("likely_subtags").get(base_language(self.language), "")

    def is_translated_already(self, text: str) -> bool:
        return self.target.is_language_of(text, self.source, 3)

    def foreign(self, text: str) -> Iterator[tuple[int, int]]:
        """Finds quotations in the target language, and words in another script."""
        end = 0
        for match in _QUOTATION.finditer(text):
            if self.target.is_language_of(match[0], self.source, 2):
                yield from self._in_other_script(text, end, match.start())
                end = match.start() + len(match[0].rstrip(".,;:!? "))
                yield match.start(), end
        yield from self._in_other_script(text, end, len(text))

    def _in_other_script(self, text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
        for match in () if text.isascii() else _OTHER_WORDS.finditer(text, start, end):
            if self._is_latin and not self.source.knows(match[0]):
                yield match.span()

    def people(self, text: str) -> Iterator[tuple[int, int]]:
        """Finds names by their letters, or by the title or given name before them."""
        last: tuple[int, int] | None = None
        for match in _CAPITALISED.finditer(text):
            if self._has_foreign_letters(match[0]) or self._follows_its_cue(text, match):
                is_next = last is not None and text[last[1] : match.start()] == " "
                if last and not is_next:
                    yield last
                last = (last[0] if last and is_next else match.start()), match.end()
        if last:
            yield last

    def _has_foreign_letters(self, word: str) -> bool:
        if word[1] in "'’":
            return base_language(self.language) in ("de", "en", "nl") or word[0] == "O"
        if word.isascii() or not self._is_latin or self.source.knows(word):
            return False
        if not self.source:
            return len(word.lower()) != len(word)
        return any(not c.isascii() and c not in self.source.letters for c in word.lower())

    def _follows_its_cue(self, text: str, match: regex.Match[str]) -> bool:
        start, word, lists = match.start(), match[0], _lists()
        if not (cue := _WORD_BEFORE.search(text, max(0, start - 25), start)):
            return False
        if word in lists["titles"] or word.lower().endswith(tuple(lists["offices"])):
            return False
        earlier = _WORD_BEFORE.search(text, max(0, cue.start() - 25), cue.start())
        if cue[1] in lists["titles"]:
            is_noun = earlier and earlier[1].lower() in lists["determiners"]
            return word in lists["surnames"] or not (is_noun or self._ends_sentence(cue))
        if cue[1].lower() in ("in", "nach", "aus") and word in lists["places"]:
            return base_language(self.language) == "de"
        if cue[1] not in lists["given"] or cue[0].endswith(". "):
            return False
        # After a given name, a German noun may as well be the verb's object.
        return word in lists["surnames"] or not self.capitalises_nouns or earlier is None

    @staticmethod
    def _ends_sentence(cue: regex.Match[str]) -> bool:
        return cue[0].endswith(". ") and cue[1] not in _lists()["abbreviated"]
