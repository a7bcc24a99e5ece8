"""Protected words for a network, whose search knows no constraints.

A network is first shown a name, a number or a glossary's term as it is written, since that tells it
most. What it cannot read, or has failed to keep, it is shown as a stand-in such as X1. Networks
copy those as they copy names. One that is lost even then is put in at about its old place.
"""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from itertools import count
from typing import Self

from smtflow.base.io.files import split_tokens
from smtflow.language.constraints import ARGUMENT, PLACEHOLDER, placeholder, split_constraint
from smtflow.language.protect.spans import set_apart
from smtflow.language.tokens.spacing import unmarked
from smtflow.language.tokens.tokenisers import Tokeniser

_KEPT = re.compile(f"{PLACEHOLDER.pattern}|{ARGUMENT.pattern}")
# This is above the placeholders of any line.
_FIRST = 1_000_000


@dataclass(frozen=True)
class _Word:
    shown: str
    choices: tuple[str, ...] = ()
    """The translation must hold one of these."""
    is_copied: bool = False
    """Where the network copies what it is shown, the first choice takes that place."""


@dataclass(frozen=True)
class Masked:
    words: list[_Word]
    source: Tokeniser
    target: Tokeniser

    @classmethod
    def of(
        cls, line: str, source: Tokeniser, target: Tokeniser, can_read: Callable[[str], bool]
    ) -> Self:
        """The line has tokens with their case, as `Piece.cased` writes them."""
        words, hidden = list[_Word](), []
        for shown, choices in map(split_constraint, split_tokens(line)):
            if _KEPT.search(shown) or not can_read(unmarked(shown)):
                hidden.append(len(words))
                choices = choices or (shown,)
            words.append(_Word(shown, choices, len(choices) == 1 and "⟪" in choices[0]))
        return cls(words, source, target).hiding(hidden)

    def hiding(self, places: Collection[int]) -> Self:
        used = set(re.findall(r"X\d+", " ".join(word.shown for word in self.words)))
        names = (name for number in count(1) if (name := f"X{number}") not in used)
        words = list(self.words)
        for at in sorted(places):
            words[at] = _Word(next(names), words[at].choices[:1], True)
        return replace(self, words=words)

    @property
    def text(self) -> str:
        return self.source.detokenise(" ".join(word.shown for word in self.words))

    def written(self, translation: str) -> str:
        """Gives the text that the network would write for a translation's cased tokens."""
        tokens, shown = split_tokens(translation), dict[str, list[str]]()
        for word in (word for word in self.words if word.is_copied):
            shown.setdefault(word.choices[0], []).append(word.shown)
        tokens = [shown[token].pop(0) if shown.get(token) else token for token in tokens]
        return self.target.detokenise(" ".join(tokens))

    def read(self, text: str) -> tuple[list[str], list[int]]:
        """Gives the tokens of the network's text, and the places of the words that it lacks."""
        text, copied = _KEPT.sub("", text), dict[str, str]()
        lacking = set[int]()
        by_length = sorted(enumerate(self.words), key=lambda pair: -len(pair[1].shown))
        for at, word in ((at, word) for at, word in by_length if word.is_copied):
            mark, shown = placeholder(_FIRST + at), re.escape(self.source.detokenise(word.shown))
            is_stand_in = bool(re.fullmatch(r"X\d+", shown))
            pattern = rf"{shown}(?!\d)" if is_stand_in else rf"(?<![\w⟪]){shown}(?![\w⟫])"
            text, found = re.subn(pattern, mark, text, count=1)
            if is_stand_in and sum(each.shown == shown for each in self.words) == 1:
                text = re.sub(pattern, "", text)
            copied[mark] = word.choices[0]
            lacking |= set() if found else {at}
        (line,) = self.target.cased([" ".join(set_apart(text).split())])
        tokens = split_tokens(" ".join(copied.get(token, token) for token in split_tokens(line)))
        for at, word in enumerate(self.words):
            if word.choices and not word.is_copied and not self._meets(word, tokens):
                lacking.add(at)
        return tokens, sorted(lacking)

    def _meets(self, word: _Word, tokens: list[str]) -> bool:
        """A number that was copied is written in the target's way. It may have another ending."""
        line = f" {self.target.casing.lower(' '.join(tokens))} "
        if any(f" {choice} " in line for choice in word.choices):
            return True
        if not (digits := re.sub(r"\D", "", word.shown)):
            return False
        if word.shown in tokens:
            at = tokens.index(word.shown)
            tokens[at : at + 1] = split_tokens(word.choices[0])
            return True
        # Its groups may be parted by spaces.
        joined = re.sub(r"(?<=\d) (?=\d{3}\b)", "", line)
        is_number = not re.search(r"[^\W\d]{3}", word.shown)
        return is_number and any(re.sub(r"\D", "", each) == digits for each in joined.split())

    def with_inserted(self, tokens: list[str], lacking: list[int]) -> list[str]:
        tokens, length = list(tokens), len(tokens)
        for at in reversed(lacking):
            place = round(at * length / max(1, len(self.words) - 1))
            tokens[place:place] = split_tokens(self.words[at].choices[0])
        return tokens

    def keeps_order(self, tokens: list[str]) -> bool:
        """Whether a message's arguments are in the source's order."""
        own = [word.choices[0] for word in self.words if word.is_copied]
        return list(filter(ARGUMENT.match, own)) == list(filter(ARGUMENT.match, tokens))
