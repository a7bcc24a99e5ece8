"""Tokens that remember the spaces between them.

Most gaps are as expected: none before a comma or after an opening bracket, none beside a Chinese
character, and one space elsewhere. Only another gap is marked, at the edge of the token that is
less like a word. So the tokens of ordinary text are those of any tokeniser, but for its quotes:

    "Bonjour !", km/h   ->   "￭ Bonjour ␣! ￭" , km ￭/￭ h
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import regex

from smtflow.base.codes import base_language
from smtflow.language.tokens.caching import cached_by_word

JOIN = "￭"
SPACE = "␣"
"""Also a token of its own, in scripts such as Thai, where a space is punctuation."""
_GAPS = {JOIN: "", SPACE: " ", "⍽": "\xa0", "⏘": "\u202f"}
MARKS = "".join(_GAPS)
_MARK_OF = {gap: mark for mark, gap in _GAPS.items()}
_ESCAPED = f"␛{MARKS}"
_ESCAPES = str.maketrans({mark: f"␛{number}" for number, mark in enumerate(_ESCAPED)})
_ESCAPE = re.compile(f"␛([0-{len(_ESCAPED) - 1}])")

APOSTROPHES = "'’‘´"
# The treebanks of these languages split a word at its apostrophe: `it 's`, `l' homme`.
ENCLITIC = frozenset(["en", "de"])
PROCLITIC = frozenset(["fr", "it", "ca"])

SOUTH_EAST_ASIAN = r"\p{Line_Break=Complex_Context}"
UNSPACED = rf"\p{{Han}}\p{{Hiragana}}\p{{Katakana}}ーｰ{SOUTH_EAST_ASIAN}"
_UNSPACED = regex.compile(f"[{UNSPACED}\u3001-\u303f\u30fb\uff01-\uff65]")
_SOUTH_EAST_ASIAN = regex.compile(SOUTH_EAST_ASIAN)
_CLOSING = regex.compile(r"[\p{Terminal_Punctuation}\p{Pe}…%]+")
_OPENING = regex.compile(r"[\p{Ps}¿¡]")
_QUOTE = regex.compile(r"[\"'„“”‟«»‚‘’‛‹›]")
_CURRENCY = regex.compile(r"\p{Sc}")
_WORD = regex.compile(r"[\p{L}\p{N}]")


class _Shape(NamedTuple):
    wordiness: int
    """Quotes have 0, other symbols 1 and words 2."""
    closes: bool
    opens: bool
    unspaced: bool
    currency: bool


@cached_by_word(1 << 16)
def _shape(token: str, language: str) -> _Shape:
    unspaced = bool(_UNSPACED.match(token))
    if _WORD.search(token):
        closes = language in ENCLITIC and token[0] in APOSTROPHES
        return _Shape(
            2, closes, language in PROCLITIC and token[-1] in APOSTROPHES, unspaced, False
        )
    if _QUOTE.fullmatch(token):
        return _Shape(0, False, False, False, False)
    closes, opens = bool(_CLOSING.fullmatch(token)), bool(_OPENING.fullmatch(token))
    return _Shape(1, closes, opens, unspaced, bool(_CURRENCY.fullmatch(token)))


def _expected_gaps(tokens: Sequence[str], shapes: Sequence[_Shape]) -> list[str]:
    """Before each token but the first."""
    # A Chinese word in an English line is spaced, and an English word in a Chinese line is not.
    unspaced = sum(shape.unspaced for shape in shapes)
    needed = 1 if 2 * unspaced > sum(shape.wordiness == 2 for shape in shapes) else 2
    gaps = []
    for at in range(1, len(tokens)):
        left, right = shapes[at - 1], shapes[at]
        price = left.currency and tokens[at][0].isdigit()
        price = price and not (at > 1 and tokens[at - 2][-1].isdigit())
        tight = right.closes or left.opens or price or left.unspaced + right.unspaced >= needed
        gaps.append("" if tight else " ")
    return gaps


def mark(tokens: Sequence[str], gaps: Sequence[str], language: str) -> str:
    """`gaps` are those between the tokens: nothing, or one space, which may be non-breaking."""
    language = base_language(language)
    shapes = [_shape(token, language) for token in tokens]
    marked = [token if token.isascii() else token.translate(_ESCAPES) for token in tokens]
    for at, (gap, expected) in enumerate(zip(gaps, _expected_gaps(tokens, shapes), strict=True)):
        if gap == expected:
            continue
        left, right = shapes[at], shapes[at + 1]
        pause = gap == " " and not right.closes and not left.opens
        if pause and any(_SOUTH_EAST_ASIAN.match(token) for token in tokens[at : at + 2]):
            marked[at] += f" {SPACE}"
        elif left.wordiness < right.wordiness:
            marked[at] += _MARK_OF[gap]
        else:
            marked[at + 1] = _MARK_OF[gap] + marked[at + 1]
    return " ".join(marked)


def join(line: str, language: str) -> str:
    """The text of marked tokens."""
    tokens: list[str] = []
    given: dict[int, str] = {}
    for token in filter(None, line.split(" ")):
        if token[0] in _GAPS:
            given[len(tokens)] = _GAPS[token[0]]
        if core := token.strip(MARKS):
            tokens.append(_ESCAPE.sub(lambda match: _ESCAPED[int(match[1])], core))
            if token[-1] in _GAPS:
                given[len(tokens)] = _GAPS[token[-1]]
    language = base_language(language)
    gaps = _expected_gaps(tokens, [_shape(token, language) for token in tokens])
    rest = (given.get(at, gap) + tokens[at] for at, gap in enumerate(gaps, 1))
    return "".join([*tokens[:1], *rest])


def unmarked(token: str) -> str:
    return token.strip(MARKS) or token


def is_unspaced(token: str) -> bool:
    return bool(_UNSPACED.match(token))
