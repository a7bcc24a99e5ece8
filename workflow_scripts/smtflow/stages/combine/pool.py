"""One sentence's hypotheses from all systems, and their risks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.errors import InputError
from smtflow.base.formats.nbest import NBestList, read_nbest
from smtflow.base.io.files import split_tokens
from smtflow.stages.evaluate.bleu import MATCHES, TOTALS, bleu, bleu_statistics

SUB_LOSSES = ("1-gram", "2-gram", "3-gram", "4-gram", "brevity")


@dataclass(frozen=True)
class Hypothesis:
    text: str
    system: int
    rank: int
    """Its place in the system's list. Both count from 0."""


def pool_lists(lists: Sequence[Sequence[str]], top_k: int) -> list[Hypothesis]:
    """Ordered by rank, then system: that breaks ties, and a smaller k gives a prefix.

    A text that several systems offer stays in the pool several times, and so weighs more.
    """
    return [
        Hypothesis(texts[rank], system, rank)
        for rank in range(min(top_k, max(map(len, lists))))
        for system, texts in enumerate(lists)
        if rank < len(texts)
    ]


def expected_sub_losses(texts: Sequence[str], shares: Sequence[float] = ()) -> NDArray[np.float64]:
    """The inner sums of NTT-NAIST's Eq. 5, as means: a row for each text, in `SUB_LOSSES` order.

    Each text's posterior is proportional to its share. Without shares it is uniform.
    """
    return _native.combine.expected_sub_losses(texts, shares)


def with_scorer(
    sub_losses: NDArray[np.float64], texts: Sequence[str], values: Sequence[float]
) -> NDArray[np.float64]:
    """Puts one more sub-loss before brevity: minus a scorer's log probability of each text.

    It is divided by the pool's mean length, since the other sub-losses are shares of a sentence.
    """
    words = max(1.0, sum(len(split_tokens(text)) for text in texts) / len(texts))
    return np.insert(sub_losses, -1, -np.array(values, np.float64) / words, axis=1)


def gmbr_risks(
    sub_losses: NDArray[np.float64], weights: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Eq. 5. Not a BLAS product, which can give equal rows different last digits."""
    risks = np.zeros(sub_losses.shape[:-1])
    for column, weight in enumerate(weights):
        risks += weight * sub_losses[..., column]
    return risks


def pairwise_losses(texts: Sequence[str]) -> NDArray[np.float64]:
    """Eq. 3's loss, one minus sentence BLEU, with a column for each text as the reference."""
    statistics = np.stack([bleu_statistics(texts, [reference]) for reference in texts], axis=1)
    return 1 - smoothed_bleu(statistics) / 100


def smoothed_bleu(statistics: NDArray[Any]) -> NDArray[np.float64]:
    """Adds one to the matches and totals beyond unigrams (Lin and Och 2004)."""
    smoothed = statistics.astype(np.float64)
    smoothed[..., MATCHES][..., 1:] += 1
    smoothed[..., TOTALS][..., 1:] += 1
    return bleu(smoothed)


def read_ranked(paths: Sequence[Path], top_k: int) -> Iterator[list[tuple[list[str], list[float]]]]:
    """Yields, for each sentence, the first texts of every file's list and their scores."""
    for lists in read_entries(paths, top_k):
        yield [(entries.texts, entries.scores.tolist()) for entries in lists]


def read_entries(paths: Sequence[Path], top_k: int | None) -> Iterator[Sequence[NBestList]]:
    for count, lists in enumerate(zip_longest(*(read_nbest(path, top_k) for path in paths))):
        ended = [entries is None for entries in lists]
        if any(ended):
            raise InputError(
                f"has {count} sentences, but {paths[ended.index(False)]} has more",
                "Give n-best lists of the same text.",
                paths[ended.index(True)],
            )
        yield lists
