"""The perplexity of a recurrent model, an n-gram model and their linear interpolation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from smtflow.base.errors import InputError
from smtflow.base.io.files import split_tokens
from smtflow.stages.lm.model import LanguageModel
from smtflow.stages.rnnlm.model import RnnLanguageModel


@dataclass(frozen=True)
class Comparison:
    """Perplexities over line ends and the words that both models know."""

    rnnlm: float
    ngram: float
    interpolated: float
    rnnlm_weight: float
    tokens: int
    skipped_words: int


def compare_with_ngram(
    rnnlm: RnnLanguageModel,
    ngram: LanguageModel,
    lines: Sequence[str],
    weight: float | None = None,
    threads: int = 1,
) -> Comparison:
    """Without a `weight` for the recurrent model, takes the best one for these lines."""
    if rnnlm.reverse:
        problem = "an RNNLM that reads from right to left cannot be mixed with an n-gram model"
        raise InputError(problem, "Leave out --ngram.")
    ngram_scores = ngram.text_scores(lines)
    known = [
        is_known
        for line in lines
        for is_known in (*(word in rnnlm.words for word in split_tokens(line)), True)
    ]
    common = np.array(known) & ~ngram_scores.unknown
    recurrent = np.exp(np.concatenate(rnnlm.score_words(lines, threads))[common], dtype=np.float64)
    counted = 10 ** ngram_scores.log10[common].astype(np.float64)

    def perplexity(share: float) -> float:
        return math.exp(-np.log(share * recurrent + (1 - share) * counted).mean())

    if weight is None:
        weight = float(minimize_scalar(perplexity, bounds=(0, 1)).x)
    return Comparison(
        perplexity(1),
        perplexity(0),
        perplexity(weight),
        weight,
        int(common.sum()),
        int((~common).sum()),
    )
