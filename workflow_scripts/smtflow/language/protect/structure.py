"""Which words of a sentence must stay together or in order: brackets, tags and arguments."""

import re
from collections.abc import Sequence

from smtflow.language.constraints import CLOSE, KEPT, OPEN, ORDERED, WALL
from smtflow.language.protect.lines import Kept, Word
from smtflow.language.protect.spans import TAGS
from smtflow.language.tokens.spacing import JOIN, unmarked

_CLOSING = dict(zip("([{（【「『", ")]}）】」』", strict=True))
_OPENING_TAG = re.compile(r"<([\w:.-]+)[^<>]*(?<!/)>|\\\+?([a-z]+\d?) ?")
_CLOSING_TAG = re.compile(r"</([\w:.-]+)\s*>|\\\+?([a-z]+\d?)\*")


def with_structure(words: list[Word], kept: Sequence[Kept]) -> list[Word]:
    """Gives each word its roles. A bracket or tag that has no partner is a wall."""
    spans = [_span_of(word, kept) for word in words]
    roles: list[list[str]] = [[] for _ in words]
    marks = [unmarked(word.token) if isinstance(word.token, str) else "" for word in words]
    quotes = [at for at, mark in enumerate(marks) if mark == '"']
    waiting: list[tuple[int, str]] = []
    for at, (opens, closes) in enumerate(map(_sides, words, marks, spans)):
        if marks[at] == '"' and len(quotes) % 2 and words[at].token == '"':
            continue  # Nothing tells which of them open.
        if waiting and closes == waiting[-1][1]:
            roles[waiting.pop()[0]], roles[at] = [OPEN], [CLOSE]
        elif opens:
            waiting.append((at, opens))
    has_arguments = any(span and span.is_argument for span in spans)
    for at, (mark, span) in enumerate(zip(marks, spans, strict=True)):
        if span:
            is_unlearnt = span.is_argument and isinstance(words[at].token, int)
            is_wall = span.role == WALL or is_unlearnt or (span.series == TAGS and not roles[at])
            roles[at] += [ORDERED] * bool(span.series) + [WALL] * is_wall
            roles[at] += [KEPT] * (span.is_argument and not roles[at])
        elif not roles[at] and (_is_bracket(mark) or (mark == ":" and has_arguments)):
            roles[at] = [WALL]
    for at in quotes if any(roles) else ():
        roles[at] = roles[at] or [KEPT]
    return [
        word._replace(roles=tuple(own)) if own else word
        for word, own in zip(words, roles, strict=True)
    ]


def _span_of(word: Word, kept: Sequence[Kept]) -> Kept | None:
    first, *rest = word.written
    return kept[first] if isinstance(first, int) and not rest else None


def _is_bracket(mark: str) -> bool:
    return mark in _CLOSING or mark in _CLOSING.values()


def _sides(word: Word, mark: str, span: Kept | None) -> tuple[str, str]:
    """Names the pair that the word may open, and the one that it may close."""
    if span:
        found = (pattern.fullmatch(span.text) for pattern in (_OPENING_TAG, _CLOSING_TAG))
        opens, closes = (f"<{match[1] or match[2]}" if match else "" for match in found)
        return (opens, closes) if span.series else ("", "")
    if mark == '"':
        return mark * (word.token != JOIN + mark), mark * (word.token != mark + JOIN)
    return _CLOSING.get(mark, ""), mark


def trails(span: Kept) -> bool:
    """Whether the span belongs to the sentence before it, even after that one's stop."""
    return span.role == WALL or (span.series == TAGS and bool(_CLOSING_TAG.fullmatch(span.text)))
