"""Pre-ordering by greedy tree transductions (ILLC section 3.2).

A model's metadata are its `variant`, `lm_weight`, `threshold` and the keys of its `maxents`. The
arrays are `<key>.<field>` for the fields of each MaxEnt, and the bytes of the binary `lm`.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow.base.formats.model_file import embedded_files, is_score, require
from smtflow.base.io.files import split_tokens
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.preorder.corpus import Sentences
from smtflow.stages.preorder.maxent import MaxEnt
from smtflow.stages.preorder.nodes import describe_nodes, transduce
from smtflow.stages.preorder.order import Permutation, unchanged

LOWEST_LOG_ODDS = -3.0
"""Permutations that are less likely than this are not shown to the LM."""


@dataclass(frozen=True, slots=True)
class Transduction:
    category: str
    bounds: list[int]
    children: Sequence[int]
    log_odds: float


@dataclass(frozen=True, slots=True)
class Proposal:
    """A sentence and the transductions that the MaxEnt models find plausible in it."""

    words: list[str]
    transductions: list[Transduction]

    def text(self, order: Permutation) -> str:
        return " ".join([self.words[position] for position in order])


class TreeTransducer:
    needs_trees = True

    def __init__(self, metadata: dict[str, Any], arrays: dict[str, NDArray[Any]]) -> None:
        self._variant = metadata["variant"]
        self._lm_weight = metadata["lm_weight"]
        self._threshold = metadata["threshold"]
        self._maxents = {
            key: MaxEnt(**{field.name: arrays[f"{key}.{field.name}"] for field in fields(MaxEnt)})
            for key in metadata["maxents"]
        }
        require(self._variant in ("primary", "secondary") and is_score(self._threshold))
        require(isinstance(self._lm_weight, int | float) and math.isfinite(self._lm_weight))
        for key, maxent in self._maxents.items():
            maxent.check(children=int(key.rpartition(" ")[2]))
        with embedded_files(arrays["lm"]) as (path,):
            self.lm = LanguageModel(path)

    def permute(
        self, sentences: Sentences, applications: Counter[str], threads: int
    ) -> list[Permutation]:
        proposals = self.propose(sentences)
        return search_greedily(proposals, self.lm, self._lm_weight, self._threshold, applications)

    def propose(self, sentences: Sentences) -> list[Proposal]:
        """No feature depends on how other nodes are permuted, so each node is scored once."""
        proposals = [Proposal(split_tokens(line), []) for line in sentences.lines]
        categories = {key.rpartition(" ")[0] for key in self._maxents}
        groups, _ = describe_nodes(sentences, self._variant, primary=categories)
        for key, maxent in self._maxents.items():
            if (nodes := groups.get(key)) is None:
                continue
            log_odds = maxent.log_odds(nodes.features)
            rows, columns = np.nonzero(log_odds > LOWEST_LOG_ODDS)
            transductions = map(
                Transduction,
                nodes.categories[rows],
                nodes.bounds[rows].tolist(),
                maxent.orders[columns].tolist(),
                log_odds[rows, columns].tolist(),
            )
            for sentence, transduction in zip(nodes.sentences[rows], transductions, strict=True):
                proposals[sentence].transductions.append(transduction)
        return proposals


def search_greedily(
    proposals: Sequence[Proposal],
    lm: LanguageModel,
    lm_weight: float,
    threshold: float,
    applications: Counter[str],
) -> list[Permutation]:
    """Applies each sentence's best transduction, again and again, while it passes `threshold`.

    The score is the natural log of equation 4 over that of leaving the node alone, with the ratio
    of the new string's probability to the previous one's raised to `lm_weight`.
    """
    orders = [unchanged(len(proposal.words)) for proposal in proposals]
    remaining = {at: each.transductions for at, each in enumerate(proposals) if each.transductions}
    while remaining:
        results = {
            at: [transduce(orders[at], move.bounds, move.children) for move in moves]
            for at, moves in remaining.items()
        }
        texts = (proposals[at].text(each) for at in results for each in (orders[at], *results[at]))
        lm_scores = iter((lm.sentence_scores(texts) * (lm_weight * math.log(10))).tolist())
        previous, remaining = remaining, {}
        for at, moves in previous.items():
            before = next(lm_scores)
            gains = [move.log_odds + next(lm_scores) - before for move in moves]
            best = gains.index(max(gains))
            if gains[best] <= threshold:
                continue
            orders[at] = results[at][best]
            applications[moves[best].category] += 1
            if others := [move for move in moves if move.bounds != moves[best].bounds]:
                remaining[at] = others
    return orders
