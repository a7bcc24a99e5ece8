"""One file of pairs, with an index of its tokens that follows the file as it changes."""

import threading
from collections.abc import Callable, Container, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from smtflow import _native
from smtflow.base.io.files import atomic_output
from smtflow.files.memory.store import Entry, Pair, Store, Tokens, normal
from smtflow.files.reading.languages import is_variant_of
from smtflow.language.protect.messages import as_models_see_it
from smtflow.language.tokens.tokenisers import Tokeniser
from smtflow.stages.memory.lexicon import Lexicon

LONGEST_TEXT = 20_000
_ROWS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Tokenising:
    """Turns pairs into aligned tokens, as one model sees them."""

    source: Tokeniser
    target: Tokeniser
    lexicon_for: Callable[[str], Lexicon]
    """Gives the counts with which to align this line of source tokens."""

    @property
    def languages(self) -> tuple[str, str]:
        return self.source.language, self.target.language

    @property
    def name(self) -> str:
        """Stored tokens serve any model with the same name. Raise its number if they change."""
        sides = self.source, self.target
        return "1 " + " ".join(side.settings.method[0] + "1" * side.is_version_1 for side in sides)

    def __call__(self, pairs: Sequence[Pair]) -> list[Tokens]:
        sources = self.source.lowercased(_seen(pair.source) for pair in pairs)
        targets = self.target.cased(_seen(pair.target) for pair in pairs)
        lower, name = self.target.casing.lower, self.name
        return [
            Tokens(name, one, other, self.lexicon_for(one).native.align(one, lower(other)))
            for one, other in zip(sources, targets, strict=True)
        ]


def _seen(text: str) -> str:
    return as_models_see_it(normal(text))


@dataclass
class Index:
    """It only ever grows, so a pair's place in it holds."""

    removals: int = -1
    last_id: int = 0
    bitext: Any = field(default_factory=_native.memory.Bitext)
    ids: list[int] = field(default_factory=list)
    tokens: list[Tokens] = field(default_factory=list)
    _caches: dict[Any, Any] = field(default_factory=dict)

    def add(self, number: int, tokens: Tokens, lower: Callable[[str], str]) -> None:
        self.ids.append(number)
        self.tokens.append(tokens)
        self.bitext.add(tokens.source, lower(tokens.target), tokens.links)
        self._caches = {}

    def cache(self, lexicon: Lexicon, splitter: Any) -> Any:
        """The hints that reward its newest target n-grams, in the tokens of this splitter."""
        if (hints := self._caches.get(splitter)) is None:
            hints = _native.memory.Hints([0] * len(_native.memory.hint_names()), None)
            hints.add_cache(lexicon.native, self.bitext, splitter)
            self._caches[splitter] = hints
        return hints


def write_memory(path: Path, pairs: Iterable[Pair], tokenising: Tokenising) -> int:
    """Writes a model's own memory, and returns the number of its pairs."""
    remaining = (pair for pair in pairs if max(len(pair.source), len(pair.target)) <= LONGEST_TEXT)
    batches = iter(lambda: list(islice(remaining, _ROWS_AT_ONCE)), [])
    rows = (row for batch in batches for row in zip(batch, tokenising(batch), strict=True))
    with atomic_output(path) as partial, closing(Store(partial)) as store:
        return store.add(rows, tokenising.languages, is_log=True)


class Bank:
    def __init__(self, store: Store, tokenising: Tokenising, left_out: Container[str] = ()) -> None:
        """The index does without the pairs whose source tokens are `left_out`."""
        self.store, self._tokenising, self._left_out = store, tokenising, left_out
        self._index, self._lock = Index(), threading.Lock()
        self._is_ours = cache(lambda codes: all(map(is_variant_of, codes, tokenising.languages)))

    def with_source(self, source: str) -> list[Entry]:
        return [each for each in self.store.with_source(source) if self._is_ours(each.languages)]

    def index(self) -> Index:
        """Takes in what any process has added. After a removal, it reads the whole file again."""
        with self._lock:
            removals, last_id = self.store.state()
            index = self._index if removals == self._index.removals else Index(removals)
            while index.last_id < last_id:
                rows = self.store.tokens(index.last_id, _ROWS_AT_ONCE)
                self._add(index, {n: tokens for n, codes, tokens in rows if self._is_ours(codes)})
                index.last_id = rows[-1][0] if rows else last_id
            self._index = index
            return index

    def _add(self, index: Index, rows: dict[int, Tokens]) -> None:
        name, lower = self._tokenising.name, self._tokenising.target.casing.lower
        foreign = (self.store.entry(n) for n, tokens in rows.items() if tokens.tokeniser != name)
        if entries := list(filter(None, foreign)):
            fresh = self._tokenising([each.pair for each in entries])
            rows |= zip((each.id for each in entries), fresh, strict=True)
        for number, tokens in rows.items():
            if tokens.source not in self._left_out:
                index.add(number, tokens, lower)
