"""A model's own translation memory and its user's corrections, as one."""

from collections.abc import Sequence
from dataclasses import dataclass

from smtflow.base.config.learning import LearntWeights
from smtflow.base.errors import InputError
from smtflow.files.memory.store import Pair, normal
from smtflow.language.protect.messages import as_models_see_it
from smtflow.runtime.memory.bank import LONGEST_TEXT, Bank, Tokenising
from smtflow.runtime.memory.exact import best_exact
from smtflow.runtime.memory.recall import Recall
from smtflow.runtime.results import Match
from smtflow.stages.memory.lexicon import Lexicon


@dataclass
class Memory:
    tokenising: Tokenising
    lexicon: Lexicon
    weights: LearntWeights
    own: Bank | None = None
    corrections: Bank | None = None

    @property
    def _banks(self) -> list[Bank]:
        return [bank for bank in (self.corrections, self.own) if bank]

    def exact(self, text: str, context: str) -> tuple[Match, float] | None:
        if len(text) > LONGEST_TEXT or not self._banks:
            return None
        corrections, known = (
            [each.pair for each in bank.with_source(text)] if bank else []
            for bank in (self.corrections, self.own)
        )
        return best_exact(text, context, corrections, known)

    def recall(self, lines: Sequence[str]) -> list[Recall] | None:
        """Gives None while there is nothing to remember."""
        indexes = [(bank.index(), bank is self.corrections) for bank in self._banks]
        indexes = [(index, is_theirs) for index, is_theirs in indexes if index.ids]
        return (
            [Recall.of(line, self.lexicon, indexes, self.weights) for line in lines]
            if indexes
            else None
        )

    def match(self, recall: Recall) -> Match | None:
        if not (nearest := recall.nearest()):
            return None
        found, place, similarity = nearest
        bank = self.corrections if found.are_corrections else self.own
        entry = bank.store.entry(found.index.ids[place]) if bank else None
        return Match.of(entry.pair, round(similarity, 3), found.are_corrections) if entry else None

    def learn(self, pairs: Sequence[Pair]) -> int:
        if self.corrections is None:
            remedy = "Name a file for them: --memory FILE, or smtflow.load(model, memory=FILE)."
            raise InputError("has no place for corrections", remedy, "the translator")
        for number, pair in enumerate(pairs, 1):
            if problem := _fault(pair):
                place = pair.origin or "the correction", number if len(pairs) > 1 else None
                raise InputError(problem, "Give a sentence and its translation.", *place)
        rows = list(zip(pairs, self.tokenising(pairs), strict=True))
        return self.corrections.store.add(rows, self.tokenising.languages)

    def concordance(self, source: str, target: str, limit: int) -> list[Pair]:
        if not self._banks:
            remedy = "Train it with `learning: {memory: true}`, or name a --memory."
            raise InputError("has no translation memory to search", remedy, "the model")
        sides = zip((self.tokenising.source, self.tokenising.target), (source, target), strict=True)
        phrases = [next(side.lowercased([as_models_see_it(normal(text))])) for side, text in sides]
        found: dict[tuple[str, str], Pair] = {}
        for bank in self._banks if any(phrases) else ():
            index = bank.index()
            for place in index.bitext.holding(*phrases, 20 * limit):
                if entry := bank.store.entry(index.ids[place]):
                    found.setdefault((entry.pair.source, entry.pair.target), entry.pair)
        return list(found.values())[:limit]


def _fault(pair: Pair) -> str | None:
    if not (normal(pair.source) and normal(pair.target)):
        return "has an empty side"
    if max(map(len, vars(pair).values())) > LONGEST_TEXT:
        return f"has a text of over {LONGEST_TEXT:,} characters"
    return "holds a NUL character" if "\0" in pair.source + pair.target else None
