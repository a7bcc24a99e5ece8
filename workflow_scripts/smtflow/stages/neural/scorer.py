"""A pretrained translator or language model as a scorer of hypotheses that have their case."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from smtflow.base.errors import InputError
from smtflow.stages.neural.masking import Masked
from smtflow.stages.neural.network import Network
from smtflow.stages.rescore.scorers import Scores, SourcedList, by_list, groups_of

_GROUP = 2000


class NeuralScorer:
    def __init__(self, folder: Path, inverse: bool) -> None:
        """An `inverse` network translates the other way, and gives the source's probability."""
        self._network, self._inverse = Network(folder), inverse
        if inverse and not self._network.translates:
            raise InputError("is a language model", "Only a translator can be `inverse`.", folder)

    def score_lists(self, lists: Iterable[SourcedList], threads: int = 1) -> Iterator[Scores]:
        network = self._network
        ours = (
            (network.target, network.source) if self._inverse else (network.source, network.target)
        )
        for group in groups_of(lists, _GROUP):
            sources, targets = list[str](), list[str]()
            for line, texts in group:
                masked = Masked.of(line, *ours, network.pieces.can_read)
                sources += [masked.text] * len(texts)
                targets += map(masked.written, texts)
            sides = (targets, sources) if self._inverse else (sources, targets)
            yield from by_list(np.array(network.score(*sides, threads), np.float64), group)
