"""Where a word has a capital because of its place."""

from collections.abc import Iterator, Sequence

from smtflow.language.tokens.casing import Casing
from smtflow.language.tokens.spacing import unmarked

_SENTENCE_ENDS = frozenset(".!?")
_CLAUSE_MARKS = frozenset(",;")
_BEFORE_SPEECH = frozenset(":,")


def capitalise(word: str) -> str:
    return Casing().capitalise(word)


def initial_positions(tokens: Sequence[str]) -> Iterator[int]:
    """The words that start the line, a later sentence, or speech quoted after a colon or comma."""
    at_start = True
    in_quote = False
    for position, token in enumerate(tokens):
        if token.isalpha() or any(map(str.isalnum, token)):
            if at_start:
                yield position
            at_start = False
        elif unmarked(token) == '"':
            in_quote = not in_quote
            at_start |= in_quote and position > 0 and tokens[position - 1] in _BEFORE_SPEECH
        elif token in _SENTENCE_ENDS:
            at_start = True
        elif token in _CLAUSE_MARKS:
            at_start = False
