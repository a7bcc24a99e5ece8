"""A pretrained translator as a decoder. It reads and writes tokens with their case."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from smtflow.base.config.neural import NeuralSearchSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.nbest import NBestList
from smtflow.base.io.files import split_tokens
from smtflow.stages.neural.masking import Masked
from smtflow.stages.neural.network import Hypothesis, Network
from smtflow.stages.neural.pieces import MOST_PIECES
from smtflow.stages.rescore.rerank import reranked


class NeuralDecoder:
    obeys_constraints = True
    fixed_features = frozenset[str]()

    def __init__(self, folder: Path, search: NeuralSearchSettings) -> None:
        self._network, self._beam = Network(folder), search.beam
        if not self._network.translates:
            raise InputError("is a language model", "Use it as a scorer.", folder)
        self.default_weights = {"network": 0.0, "network_by_piece": 1.0, "length": 0.0}
        self.feature_names = list(self.default_weights)
        self._last: tuple[list[str], list[NBestList]] = ([], [])
        """Weights only rank the beam, so the rounds of tuning share one search."""

    def decode(
        self,
        sentences: Sequence[str],
        weights: Mapping[str, float],
        nbest: int = 1,
        threads: int = 1,
    ) -> list[NBestList]:
        asked, lists = self._last
        if asked != list(sentences):
            parts = [list(self._parts(split_tokens(line))) for line in sentences]
            found = iter(self._search([part for own in parts for part in own], threads))
            lists = [_as_list(list(islice(found, len(own)))) for own in parts]
            self._last = list(sentences), lists
        ordered = {name: weights[name] for name in self.feature_names}
        return [reranked(entries, ordered, nbest) for entries in lists]

    def _parts(self, tokens: list[str]) -> Iterator[Masked]:
        """A sentence that is too long for the network is halved. An empty one has no parts."""
        network, half = self._network, len(tokens) // 2
        masked = Masked.of(
            " ".join(tokens), network.source, network.target, network.pieces.can_read
        )
        if len(network.pieces.source(masked.text)) <= MOST_PIECES:
            yield from [masked] * bool(tokens)
        elif half:
            yield from (*self._parts(tokens[:half]), *self._parts(tokens[half:]))
        else:
            yield Masked.of(tokens[0], network.source, network.target, lambda _: False)

    def _search(
        self, parts: list[Masked], threads: int, is_last_try: bool = False
    ) -> list[list[Hypothesis]]:
        """Gives each part the hypotheses that keep its protected words, as tokens."""
        beams = self._network.translate([part.text for part in parts], self._beam, threads)
        results, again = [], {}
        for at, (part, beam) in enumerate(zip(parts, beams, strict=True)):
            read = [part.read(each.text) for each in beam]
            faults = [(len(lacking), not part.keeps_order(tokens)) for tokens, lacking in read]
            best = [row for row, fault in enumerate(faults) if fault == min(faults)]
            if (lacking := read[best[0]][1]) and not is_last_try:
                again[at] = part.hiding(lacking)
            texts = (" ".join(part.with_inserted(*read[row])) for row in best)
            results.append([beam[r]._replace(text=e) for r, e in zip(best, texts, strict=True)])
        if again:
            retried = self._search(list(again.values()), threads, True)
            for at, hypotheses in zip(again, retried, strict=True):
                results[at] = hypotheses
        return results


def _as_list(parts: list[list[Hypothesis]]) -> NBestList:
    """Only a sentence of one part has alternatives."""
    if len(parts) != 1:
        firsts = [each[0] for each in parts]
        total, pieces = sum(e.log_probability for e in firsts), sum(e.pieces for e in firsts)
        parts = [[Hypothesis(" ".join(e.text for e in firsts), total, max(1, pieces))]]
    rows: dict[str, list[float]] = {}
    for text, total, pieces in parts[0]:
        rows.setdefault(text, [total, total / pieces, len(split_tokens(text))])
    return NBestList(
        list(rows), np.array(list(rows.values()), np.float32), np.zeros(len(rows), np.float32)
    )
