"""Cutting a line's tokens into sentences."""

from collections.abc import Container, Iterator

import regex

from smtflow.language.constraints import PLACEHOLDER
from smtflow.language.tokens.spacing import JOIN, SPACE

_STOP = regex.compile(rf"{JOIN}?\p{{Sentence_Terminal}}")
_CLOSER = regex.compile(rf"{JOIN}?[\p{{Sentence_Terminal}}\p{{Pe}}]|{JOIN}[\"']|{SPACE}")
_OPENER = regex.compile(rf"[\p{{Ps}}\"'¿¡]{JOIN}?|{PLACEHOLDER.pattern}")
_LONGEST_ABBREVIATION = 4


def split_sentences(
    tokens: list[str], knows_abbreviations: bool, trailing: Container[str] = ()
) -> Iterator[list[str]]:
    """Where the tokeniser knows none, a short word with a capital may be one, as in `Dr .`.

    A `trailing` token that follows a stop stays with that sentence, as a closing bracket does.
    """
    start, in_quote, has_stopped = 0, False, False
    for at, token in enumerate(tokens):
        closes = _CLOSER.fullmatch(token) or (token == '"' and in_quote) or token in trailing
        in_quote ^= token == '"'
        if has_stopped and not closes:
            has_stopped = False
            if _starts_sentence(tokens[at : at + 3]):
                yield tokens[start:at]
                start = at
        if _STOP.fullmatch(token) and at > start:
            word = tokens[at - 1]
            is_short = word[0].isdigit() or len(word) == 1 or word[0].isupper()
            doubtful = token == "." and is_short and len(word) <= _LONGEST_ABBREVIATION
            has_stopped |= knows_abbreviations or not doubtful
    yield tokens[start:]


def _starts_sentence(tokens: list[str]) -> bool:
    first = next((token[0] for token in tokens if not _OPENER.fullmatch(token)), "")
    return first.isalpha() and not first.islower()
