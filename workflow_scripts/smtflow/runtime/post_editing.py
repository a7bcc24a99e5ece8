"""Fitting the hints' weights by simulated post-editing (Denkowski et al. 2014)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from smtflow.base.config.tuning import TuningSettings
from smtflow.base.formats.nbest import NBestList
from smtflow.files.memory.store import Tokens
from smtflow.runtime.member import MemberSystem
from smtflow.runtime.memory import hints
from smtflow.runtime.memory.bank import Index
from smtflow.runtime.memory.memory import Memory
from smtflow.runtime.memory.recall import Recall
from smtflow.stages.tune.loop import Tuner

_DECODER = "decoder"
_LEAST_DECODER_WEIGHT = 0.02
# References are no post-edits, and hardly ever show a term that was changed on purpose.
_FIXED = {"changed_term": hints.DEFAULT_WEIGHTS["changed_term"]}

Row = Sequence[str]
"""A dev sentence and its references, as lowercased tokens."""


@dataclass
class _PostEditing:
    """A decoder for tuning. The member's own score is one feature, so its weights stay as they are.

    It translates the dev set while learning each reference after its sentence. If the model has a
    memory of its own, it then translates the set again with only that.
    """

    member: MemberSystem
    memory: Memory
    rows: Sequence[Row]
    feature_names = (_DECODER, *(name for name in hints.NAMES if name not in _FIXED))
    fixed_features = frozenset[str]()

    def __post_init__(self) -> None:
        align = self.memory.tokenising.lexicon_for
        self._learnt = [
            Tokens("", source, target, align(source).native.align(source, target))
            for source, target, *_ in self.rows
        ]
        self._own = [(self.memory.own.index(), False)] if self.memory.own else []
        self.references = [row[1:] for row in self.rows] * (1 + len(self._own))
        self._source = self.member.source([row[0] for row in self.rows], 1)

    @property
    def default_weights(self) -> dict[str, float]:
        return {_DECODER: 1} | hints.DEFAULT_WEIGHTS

    def decode(
        self, sentences: Sequence[str], weights: Mapping[str, float], nbest: int, threads: int
    ) -> list[NBestList]:
        relative, lists = _relative(weights), []
        own = np.array(list(self.member.weights.values()), np.float32) / self.member.scale
        for learns in (True, False)[: 1 + len(self._own)]:
            recalled = self._recalled(learns)
            for each in self.member.hinted(self._source, recalled, nbest, threads, False, relative):
                fixed = (each.values * hints.as_vector(_FIXED)).sum(axis=1)
                score = (each.entries.features * own).sum(axis=1) + fixed
                tuned = [name not in _FIXED for name in hints.NAMES]
                features = np.column_stack([score, each.values[:, tuned]]).astype(np.float32)
                lists.append(replace(each.entries, features=features))
        return lists

    def _recalled(self, learns: bool) -> Iterator[Recall]:
        """Each sentence's hints are made before the generator goes on to learn its reference."""
        index = Index()
        for tokens in self._learnt:
            banks = [(index, True)] * learns + self._own
            yield Recall.of(tokens.source, self.memory.lexicon, banks, self.memory.weights)
            if learns:
                index.add(0, tokens, str)


def _relative(weights: Mapping[str, float]) -> dict[str, float]:
    unit = max(weights[_DECODER], _LEAST_DECODER_WEIGHT)
    return {name: round(weights[name] / unit, 5) for name in weights if name != _DECODER} | _FIXED


def tune_hints(
    member: MemberSystem,
    memory: Memory,
    rows: Sequence[Row],
    settings: TuningSettings,
    seed: int,
    threads: int,
) -> tuple[dict[str, float], list[float]]:
    """Returns the weights, and each round's score."""
    decoder = _PostEditing(member, memory, rows)
    tuner = Tuner(decoder, [], decoder.references, settings, seed, threads, member.join)  # type: ignore[arg-type]
    return _relative(tuner.run().weights), [each.score for each in tuner.rounds]
