"""A segment on its way through the models: its sentences, their words, and what is kept out.

Tokenisers, parsers and decoders read lines of text. `Sentence.cased` and `Sentence.pieces` write
the words for them, in the notation of `language.constraints`.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from smtflow.base.io.files import split_tokens
from smtflow.language.constraints import PLACEHOLDER, constrained, placeholder
from smtflow.language.segments import Code
from smtflow.language.tokens import pieces

_PLAIN = re.compile(r"[^\W_][\w .,'’-]{0,40}")


@dataclass(frozen=True)
class Kept:
    """A protected span, which comes out as it went in."""

    text: str
    series: str = ""
    """The spans of one series come out in the order in which they went in."""
    joins_left: bool = False
    joins_right: bool = False
    codes: tuple[Code, ...] = ()
    """The segment's codes whose stand-ins are in its text."""
    role: str = ""
    """One of those that `spans` names, if it is more than a word that stays."""

    @property
    def is_argument(self) -> bool:
        return self.role in ("s", "d")


Token = str | int
"""A token, or the number of a protected span among those that its cell keeps."""


def kept_token(text: str, kept: list[Kept]) -> int:
    kept.append(Kept(text))
    return len(kept) - 1


def tokens_of(line: str, kept: list[Kept]) -> list[Token]:
    """Reads a tokeniser's output. Where nothing is kept, a placeholder is ordinary text."""
    return [
        int(token[1:-1]) if kept and PLACEHOLDER.fullmatch(token) else token
        for token in split_tokens(line)
    ]


def spelt(token: Token) -> str:
    return token if isinstance(token, str) else placeholder(token)


class Word(NamedTuple):
    written: tuple[Token, ...]
    """Its tokens in the source, with their case. A price or a glossary's term has several."""
    token: Token
    """What the models look up."""
    choices: tuple[tuple[Token, ...], ...] = ()
    """Its translation must hold one of these. The first is used where the model has none."""
    term: int | None = None
    """The kept text that takes the place of its only choice: a glossary's term, or an argument."""
    roles: tuple[str, ...] = ()

    @property
    def cased(self) -> str:
        # The closing mark keeps a term from passing for a name that could lend its capitals.
        return "⎵".join(map(spelt, self.written)) + "⎵" * (self.term is not None)

    @property
    def for_decoder(self) -> str:
        choices = [" ".join(map(spelt, choice)) for choice in self.choices]
        token = spelt(self.token)
        return constrained(token, choices, self.roles) if choices or self.roles else token

    def for_network(self, kept: Sequence[Kept], keeps_case: bool) -> str:
        """The word as it is written, with only the constraints of spans, terms and numbers."""
        choices = [" ".join(map(spelt, choice)) for choice in self.choices]
        if isinstance(self.token, int):
            choices = choices or [spelt(self.token)]
        if self.term is None and not any(map(str.isdigit, "".join(choices[:1]))):
            return spelt(self.written[0] if keeps_case else self.token)
        return constrained(" ".join(_shown(token, kept) for token in self.written), choices)


def _shown(token: Token, kept: Sequence[Kept]) -> str:
    """A name or a number tells a network something. An address or a tag does not."""
    if isinstance(token, str):
        return token
    span = kept[token]
    is_plain = _PLAIN.fullmatch(span.text) and not (span.series or span.codes or span.is_argument)
    return span.text if is_plain else placeholder(token)


@dataclass(frozen=True)
class Sentence:
    words: list[Word]
    in_capitals: bool = False
    starts_small: bool = False

    @cached_property
    def cased(self) -> str:
        """Its tokens, with their case and no constraints."""
        return " ".join(word.cased for word in self.words)

    @cached_property
    def pieces(self) -> list[str]:
        """The lines that the decoders get. Only a very long sentence has more than one."""
        return [" ".join(piece) for piece in pieces.cut([word.for_decoder for word in self.words])]


@dataclass(frozen=True)
class Cell:
    """Text between tabs or other breaks. `before` and `after` are not translated."""

    sentences: list[Sentence]
    before: str = ""
    after: str = ""
    kept: list[Kept] = field(default_factory=list)
    codes_before: tuple[Code, ...] = ()
    codes_after: tuple[Code, ...] = ()
    ending: str | None = None
    """The mark that ends its text, which is empty after a word. None leaves that to the model."""
    accelerator: str = ""
    """A label's accelerator mark, and the letter that it stood before."""


Line = list[Cell]


class Piece(str):
    """A line for the decoders, which can also give the form that pretrained networks read."""

    origin: tuple[Sentence, list[Kept], int]
    """Its sentence, that sentence's kept spans, and the place of its first word."""

    @property
    def cased(self) -> str:
        sentence, kept, start = self.origin
        words = sentence.words[start : start + len(split_tokens(self))]
        return " ".join(word.for_network(kept, not sentence.in_capitals) for word in words)


def cased_of(piece: str) -> str:
    return piece.cased if isinstance(piece, Piece) else piece


def pieces_of(line: Line) -> list[str]:
    return [e for cell in line for sentence in cell.sentences for e in _pieces(sentence, cell.kept)]


def _pieces(sentence: Sentence, kept: list[Kept]) -> Iterator[Piece]:
    start = 0
    for piece in map(Piece, sentence.pieces):
        piece.origin = sentence, kept, start
        start += piece.count(" ") + 1
        yield piece
