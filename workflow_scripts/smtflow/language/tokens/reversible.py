"""A tokeniser for any language, whose tokens give the text back; `spacing.join` undoes it."""

import re
import unicodedata
from collections.abc import Iterator

import regex

from smtflow.base.codes import base_language
from smtflow.language.tokens import spacing
from smtflow.language.tokens.caching import cached_by_word
from smtflow.language.tokens.moses_rules import abbreviations
from smtflow.language.tokens.spacing import APOSTROPHES, UNSPACED
from smtflow.language.tokens.tokenise import UNBREAKABLE

_CHUNK = re.compile(r"(\s*)(\S+)")
_NON_BREAKING = ("\xa0", "\u202f")
# Invisible characters stay with their neighbour.
_LETTER = rf"[[\p{{L}}\p{{M}}\p{{N}}]--[{UNSPACED}]]"
_HIDDEN = r"[\p{M}\p{Cf}]"
# Many spellings have these as letters: Guarani ha'e, Wixarika p+h+k+.
_SIGN = f"[{APOSTROPHES}+]"
_PART = rf"{_SIGN}*+{_LETTER}(?:{_LETTER}|{_SIGN}|{_HIDDEN})*+"
_NUMBER = (
    rf"\p{{Nd}}++(?:[.,:-]\p{{Nd}}++)*+(?!{_LETTER}|{_HIDDEN}|-{_LETTER}|[{APOSTROPHES}]\p{{L}})"
)
_PIECE = regex.compile(
    rf"""\p{{Cf}}*+(?:
        (?P<unspaced>[{UNSPACED}](?:[{UNSPACED}]|{_HIDDEN})*+)
      | {_NUMBER}
      | (?!\+\d|{_SIGN}{{3}})(?P<word>{_PART}(?:(?:[-‐‑.·:*_`=^~&]|(?<=\d),(?=\d)){_PART})*+)
      | \.{{2,}} | -{{2,}} | \X
    )\p{{Cf}}*+ | \p{{Cf}}+""",
    regex.VERBOSE | regex.V1,
)
_OPENS_QUOTE = regex.compile(rf"(?<![\w{APOSTROPHES}+])[{APOSTROPHES}‚](?=\w)")
_CLOSES_QUOTE = regex.compile(rf"(?<=[\w.,!?])[{APOSTROPHES}](?![\w+])")
_BEFORE_CLITIC = {
    "en": regex.compile(rf"(?<=\w)(?=[{APOSTROPHES}]\p{{L}})"),
    "de": regex.compile(rf"(?<=\w)(?=[{APOSTROPHES}]s$)"),
    **dict.fromkeys(spacing.PROCLITIC, regex.compile(rf"(?<=\p{{L}}[{APOSTROPHES}])(?=\w)")),
}
_INITIALS = regex.compile(r"\p{L}{1,2}(?:\.\p{L}{1,2})+")


def tokenise(line: str, language: str) -> str:
    """Nothing is lost but runs of spaces, and the difference between composed letters and not."""
    language = base_language(language)
    line = unicodedata.normalize("NFC", line)
    quotes = language in _BEFORE_CLITIC or _has_single_quotes(line)
    chunks = _CHUNK.findall(line)
    tokens: list[str] = []
    gaps: list[str] = []
    for at, (gap, chunk) in enumerate(chunks, 1):
        pieces = (
            (chunk,) if chunk.isascii() and chunk.isalnum() else _split(chunk, language, quotes)
        )
        if pieces[-1] == "." and len(pieces) > 1 and at < len(chunks):
            known = abbreviations(language, before_number=chunks[at][1][0].isdigit()) or ()
            if pieces[-2] in known or _INITIALS.fullmatch(pieces[-2]):
                pieces = (*pieces[:-2], f"{pieces[-2]}.")
        tokens += pieces
        gaps += [gap if gap in _NON_BREAKING else " ", *[""] * (len(pieces) - 1)]
    return spacing.mark(tokens, gaps[1:], language)


def _has_single_quotes(line: str) -> bool:
    """An apostrophe at the edge of a word is a letter, unless one opens and a later one closes."""
    opening = _OPENS_QUOTE.search(line)
    return bool(opening and _CLOSES_QUOTE.search(line, opening.end()))


@cached_by_word(1 << 18)
def _split(chunk: str, language: str, quotes: bool) -> tuple[str, ...]:
    pieces: list[str] = []
    for index, part in enumerate(UNBREAKABLE.split(chunk)):
        if index % 2:
            pieces.append(part)
            continue
        for match in _PIECE.finditer(part):
            if match["unspaced"]:
                pieces += _dictionary_words(match[0])
            elif match["word"]:
                pieces += _at_apostrophes(match[0], language, quotes)
            else:
                pieces.append(match[0])
    return tuple(pieces)


def _at_apostrophes(word: str, language: str, quotes: bool) -> Iterator[str]:
    core = word.strip(APOSTROPHES) if quotes else word
    before, _, after = word.partition(core)
    clitic = _BEFORE_CLITIC.get(language)
    yield from (*before, *(clitic.split(core) if clitic else [core]), *after)


def _dictionary_words(text: str) -> list[str]:
    """ICU has dictionaries of Chinese, Japanese, Thai, Lao, Khmer and Burmese."""
    from icu4py.breakers import WordBreaker

    words: list[str] = []
    for word in WordBreaker(text, "und"):
        if words and not word[0].isprintable():
            words[-1] += word
        else:
            words.append(word)
    return words
