"""What rescoring asks of a model, and the models that can answer."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from smtflow.base.errors import InputError
from smtflow.base.formats.model_file import binary_kind
from smtflow.base.running.workers import in_order

_GROUP = 600

Scores = NDArray[np.float64]
SourcedList = tuple[str, Sequence[str]]
"""A source sentence and its hypotheses, as lowercased whole tokens in their own order."""


class Scorer(Protocol):
    def score_lists(self, lists: Iterable[SourcedList], threads: int = 1) -> Iterator[Scores]:
        """One finite number for each hypothesis of each list."""


@dataclass(frozen=True)
class ByPairs:
    """Short lists go together, since a network is faster on more rows. Each group has a thread."""

    score: Callable[[list[str], list[str]], Scores]
    """It scores each hypothesis, given its source."""

    def score_lists(self, lists: Iterable[SourcedList], threads: int = 1) -> Iterator[Scores]:
        with ThreadPoolExecutor(threads) as pool:
            for scores in in_order(pool, self._score_group, groups_of(lists, _GROUP), 2 * threads):
                yield from scores

    def _score_group(self, group: list[SourcedList]) -> list[Scores]:
        sources = [source for source, texts in group for _ in texts]
        scores = self.score(sources, [text for _, texts in group for text in texts])
        return by_list(scores, group)


def groups_of(lists: Iterable[SourcedList], least_hypotheses: int) -> Iterator[list[SourcedList]]:
    group, size = [], 0
    for each in lists:
        group.append(each)
        if (size := size + len(each[1])) >= least_hypotheses:
            yield group
            group, size = [], 0
    if group:
        yield group


def by_list(scores: Scores, group: Sequence[SourcedList]) -> list[Scores]:
    return np.split(scores, list(accumulate(len(texts) for _, texts in group[:-1])))


def reads_source(path: Path) -> bool:
    return binary_kind(path) == "joint-model"


def open_scorer(path: Path, inverse: bool = False) -> Scorer:
    """Its scores are natural logs. With `inverse`, a joint model of the opposite direction gives
    the probability of the source."""
    if reads_source(path):
        from smtflow.stages.joint.model import JointModel

        model = JointModel.load(path)
        return ByPairs((lambda f, e: model.score_pairs(e, f)) if inverse else model.score_pairs)
    if inverse:
        raise InputError("is not a joint model", "Only such a model can be `inverse`.", path)
    if binary_kind(path) == "rnnlm":
        from smtflow.stages.rnnlm.model import RnnLanguageModel

        network = RnnLanguageModel(path)
        return ByPairs(lambda _, texts: network.score_nbest(texts))
    from smtflow.stages.lm.kenlm_binary import open_ngrams

    ngrams = open_ngrams(path)
    return ByPairs(lambda _, texts: ngrams.sentence_scores(texts) * math.log(10))


def write_in_int8(path: Path, output: Path) -> None:
    """Writes a network again, so that it scores in 8-bit integers. Other models are left out."""
    from smtflow.stages.joint.model import JointModel
    from smtflow.stages.rnnlm.network import read_network, write_network

    if reads_source(path):
        model = JointModel.load(path)
        replace(model, network=replace(model.network, int8=True)).save(output)
    elif binary_kind(path) == "rnnlm":
        write_network(output, replace(read_network(path), int8=True))
